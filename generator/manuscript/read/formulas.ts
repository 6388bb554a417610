// The statements of one display or one piece of inline mathematics, with their sides and labels.
import { splitWhere } from "../../syntax/latex/split.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Formula } from "../manuscript.js";
import { bodyOf, SINGLE_DISPLAYS } from "./environments.js";
import { bare, withoutMarks } from "./looks.js";
import { isSpace, type Node, type Nodes, print, spanOf, trimmed } from "./nodes.js";
import { rowsOf } from "./rows.js";
import { depthAfter, isOtherRelation, outermost, relationOf } from "./signs.js";
import { statementsOf } from "./statements.js";
import { Stream } from "./stream.js";

export type Statement = Pick<Formula, "sides" | "relations" | "span" | "label">;

/** Without the `\right.` and `\left.` that carry a bracket over the end of a line. */
function rejoined(nodes: Nodes): Nodes {
  let isBroken = false;
  let previous: Node | undefined;
  return nodes.filter((node) => {
    const isBreak = node.text === "\\right." && !previous?.environment;
    if (!isSpace(node)) previous = node;
    isBroken ||= isBreak;
    const isUnseen = /^\\[bB]igg?[lr]?\.$/.test(node.text);
    return !isBreak && !isUnseen && !(isBroken && node.text === "\\left.");
  });
}

/** `N \to N^* = A/\mu` holds the chain `N^* = A/\mu`. Without any chain, it stays one side. */
function chainsOf(nodes: Nodes): Omit<Statement, "label">[] {
  const outer = new Set(outermost(nodes));
  const isLink = (node: Node): boolean => outer.has(node) && !!relationOf(node);
  const parts = splitWhere(nodes, (node) => outer.has(node) && isOtherRelation(node));
  const isNegated = nodes.some(({ text }) => text === "\\not");
  const chains = isNegated ? [] : parts.filter((part) => part.some(isLink));
  if (chains.length === 0) return [{ sides: [print(nodes)], relations: [], span: spanOf(nodes) }];
  return chains.map((chain) => ({
    sides: splitWhere(chain, isLink).map(print),
    relations: chain.filter(isLink).map((node) => relationOf(node)!),
    span: spanOf(trimmed(chain)),
  }));
}

/** Whether the last bracket is the sentence's, as in `(where $S = N)$`. */
const closesAside = (nodes: Nodes): boolean =>
  nodes.at(-1)?.text === ")" && depthAfter(nodes.slice(0, -1)) === 0;

/** `numcases` takes its left side as an argument. */
function contentOf(math: Node): Nodes {
  if (!math.environment!.endsWith("numcases")) return bodyOf(math);
  const stream = new Stream(math.children!);
  return [...stream.argument(), { ...math, environment: "cases", children: stream.rest() }];
}

/** `outerLabel` is that of a `subequations` around it. */
export function statementsIn(
  math: Node,
  outerLabel: string | undefined,
  reporter: Reporter,
): Statement[] {
  const whole = trimmed(bare(contentOf(math), true));
  const content = math.environment === "math" && closesAside(whole) ? whole.slice(0, -1) : whole;
  const rows = rowsOf(content);
  const labels = rows.flatMap(({ label }) => label ?? []);
  const soleLabel = labels.length === 1 ? labels[0] : undefined;
  const isForAll = SINGLE_DISPLAYS.has(math.environment!) || content[0]?.text === "\\label";
  return statementsOf(rows, reporter).flatMap((statement) => {
    const own = statement.rows.find(({ label }) => label)?.label;
    const isNumbered = statement.rows.some((row) => row.isNumbered);
    const label = own ?? (isForAll || !isNumbered ? soleLabel : undefined) ?? outerLabel;
    const nodes = trimmed(rejoined(withoutMarks(statement.nodes)));
    return nodes.length === 0 ? [] : chainsOf(nodes).map((chain) => ({ ...chain, label }));
  });
}
