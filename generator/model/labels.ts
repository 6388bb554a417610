import { didYouMean, listed } from "../../runtime/core/suggest.js";
import { type Axis, type Expr, num } from "../algebra/expression.js";
import type { Index } from "../algebra/indices.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Span, textOf } from "../diagnostics/source.js";
import { labelKey } from "../syntax/labels.js";
import { referencesIn, type Syntax } from "../syntax/tree.js";

const positions = new WeakMap<readonly string[], Map<string, number>>();

/** The member of an index that has a label, however it was typed. */
function memberLabelled({ labels, first }: Axis, typed: string): number | undefined {
  if (!labels) return undefined;
  if (!positions.has(labels))
    positions.set(labels, new Map(labels.map((label, at) => [labelKey(label), at])));
  const position = positions.get(labels)!.get(labelKey(typed));
  return position === undefined ? undefined : first + position;
}

/** Whether a label such as `5` could be taken for a position, or a position for it. */
const hasNumberLabels = ({ labels = [] }: Axis): boolean =>
  labels.some((label) => /^-?[\d.]+$/.test(label));

const hasRangeLabels = ({ labels = [] }: Axis): boolean =>
  labels.some((label) => /^[<>=≤≥ ]*\d/.test(label));

/** Among labels made of numbers, `0-18` is a slip and not a difference, and 70 is no position. */
function isSlip(syntax: Syntax, axis: Axis): boolean {
  if (!hasRangeLabels(axis) || referencesIn(syntax).length > 0) return false;
  const position = Number(textOf(syntax.span));
  const isPosition = Number.isInteger(position) && position >= 1 && position <= axis.size;
  return !isPosition || hasNumberLabels(axis);
}

/** The member that a subscript names by its label. Undefined if the subscript is a formula. */
export function labelledMember(syntax: Syntax, axis: Axis): Expr | undefined {
  const typed = syntax.kind === "label" ? syntax.name : textOf(syntax.span);
  const isName = syntax.kind === "reference" && syntax.subscripts.length === 0;
  const member =
    (isName ? memberLabelled(axis, syntax.name) : undefined) ?? memberLabelled(axis, typed);
  if (member !== undefined) return num(member);
  if (syntax.kind !== "label" && !isSlip(syntax, axis)) return undefined;
  const { labels, first, size } = axis;
  const members = labels ? listed(labels) : `${first} to ${first + size - 1}`;
  const help = didYouMean(typed, labels ?? []) ?? `It runs over ${members}.`;
  return fail("bad-index", syntax.span, `\`${typed}\` is not a label of \`${axis.name}\``, help);
}

/** In a formula an index variable is a position, which labels such as 0, 5, 10 would belie. */
export function refuseAsNumber({ name, axis }: Index, span: Span): void {
  if (!hasNumberLabels(axis)) return;
  const readings = `its position, 1 to ${axis.size}, or its label, ${listed(axis.labels!, 3)}`;
  const help = `Put the numbers in a parameter, as in \`param x[${axis.name}] = […]\`.`;
  fail("ambiguous", span, `\`${name}\` as a number is ambiguous: ${readings}`, help);
}
