import { didYouMean } from "../../../runtime/core/suggest.js";
import type { Axis } from "../../algebra/expression.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import { type Diagnostic, fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Row } from "../rows.js";
import { cellOf, type Grid, isNumeric } from "./grid.js";
import { formOf, rises } from "./label-forms.js";
import { doubt, indexName, type Lines, membersAt, quoted } from "./layout.js";
import { labelAt, type Match, matchLabels } from "./match-labels.js";

export function refuseLacking(
  axis: Axis,
  match: Match,
  cells: readonly string[],
  span: Span,
): never {
  const lacking = match.lacking.map((member) => labelAt(axis, member));
  const others = [...new Set(cells)].filter((cell) => cell !== "" && !match.members.has(cell));
  if (lacking.length === 0) {
    const message = `the labels of \`${axis.name}\` do not single out each number`;
    fail("bad-table", span, message, "Label each row and each column once, or none.");
  }
  const instead = others.length > 0 ? `, and have ${quoted(others)}` : "";
  const help = didYouMean(lacking[0]!, others) ?? `Use the labels of the index \`${axis.name}\`.`;
  fail("bad-table", span, `the table's labels lack ${quoted(lacking)}${instead}`, help);
}

/** Refuses to read by position past a label that stands elsewhere than its position says. */
function checkHeads(
  grid: Grid,
  places: readonly number[],
  heads: readonly string[],
  span: Span,
): void {
  const axes = places.map((place) => grid.axes[place]!);
  const words = heads.map((head) => (isNumeric(head) ? "" : head));
  const agrees = (axis: Axis, at: number): boolean => {
    const { members, exact, lacking } = matchLabels(axis, words);
    const isInPlace = (word: string, offset: number): boolean =>
      !members.has(word) || members.get(word) === membersAt(axes, offset)[at];
    return members.size > 0 && !(exact > 0 && lacking.length > 0) && words.every(isInPlace);
  };
  if (!words.some(Boolean) || axes.some(agrees)) return;
  for (const axis of grid.axes.filter(({ labels }) => labels)) {
    const match = matchLabels(axis, words);
    const counts = match.exact > 0 || (match.members.size > 0 && axes.includes(axis));
    if (counts) refuseLacking(axis, match, words, span);
  }
}

const isBand = (label: string): boolean => /^\d+(?:-\d+|\+)$/.test(formOf(label));

/** Heads that are not the index's labels are doubted, unless they only count upwards. */
function headWarnings(axis: Axis, heads: readonly string[], span: Span): Diagnostic[] {
  const areLabels = heads.every(Boolean) && new Set(heads).size === heads.length;
  if (axis.size === 1 || !areLabels) return [];
  const areOtherBands = !!axis.labels?.every(isBand) && heads.some(isBand);
  const isFine = rises(heads)
    ? !areOtherBands
    : !axis.labels && !heads.every((head) => /\d/.test(head));
  if (isFine) return [];
  const members = heads.map((_, member) => labelAt(axis, member));
  const message =
    `${quoted(heads)} are not the labels of \`${axis.name}\`, ` +
    `and are read by position as ${quoted(members)}`;
  return [doubt(span, message, "Use the same labels in the spec and the table.")];
}

/** The words that stand beside these rows, column by column. */
export const sideHeads = (grid: Grid, rows: readonly Row[]): string[][] =>
  grid.columns
    .filter((at) => !grid.isBare || !grid.numeric.includes(at))
    .map((at) => rows.map((row) => cellOf(row, at)))
    .filter((cells) => cells.some((cell) => cell !== "" && !isNumeric(cell)));

export function rowsByPosition(
  grid: Grid,
  rows: readonly Row[],
  places: readonly number[],
): Lines<Row> | undefined {
  const axes = places.map((place) => grid.axes[place]!);
  if (rows.length !== sizeOfAxes(axes)) return undefined;
  if (places.length === 0) return { lines: rows, note: "", warnings: [] };
  const span = grid.spanOf(rows[0]!);
  const sides = sideHeads(grid, rows);
  for (const heads of sides) checkHeads(grid, places, heads, span);
  const doubts = axes.length === 1 ? sides.map((heads) => headWarnings(axes[0]!, heads, span)) : [];
  const isInOrder = sides.some((heads, at) => rises(heads) && !doubts[at]?.length);
  const names = places.map((place) => indexName(grid, place)).join(" and ");
  const order = places.length > 1 ? ", the last changing fastest" : "";
  const warnings = isInOrder ? [] : doubts.flat().slice(0, 1);
  return { lines: rows, note: `${names} down the rows by position${order}`, warnings };
}

/** Whether a column holds whole numbers that rise, as ages or the numbers of rows do. */
export function isRising(rows: readonly Row[], column: number): boolean {
  const cells = rows.toSorted((a, b) => a.line - b.line).map((row) => cellOf(row, column));
  return (
    cells.every((cell) => Number.isInteger(Number(cell)) && !cell.startsWith("-")) && rises(cells)
  );
}

/** `free` are the columns of numbers that label nothing. The first may number the rows. */
export function columnsByPosition(
  grid: Grid,
  rows: readonly Row[],
  free: readonly number[],
  header: Row | undefined,
  place: number,
): Lines<number> | undefined {
  const axis = grid.axes[place]!;
  const isHeaded =
    !!header && rows.length > 1 && free.length === axis.size + 1 && isRising(rows, free[0]!);
  const lines = isHeaded ? free.slice(1) : free;
  if (lines.length !== axis.size) return undefined;
  const note = `${indexName(grid, place)} across the columns by position`;
  if (!header) return { lines, note, warnings: [] };
  const all = grid.headsIn(header);
  const heads = lines.map((at) => all[at] ?? "");
  checkHeads(grid, [place], heads, grid.spanOf(header));
  return { lines, note, warnings: headWarnings(axis, heads, grid.spanOf(header)) };
}
