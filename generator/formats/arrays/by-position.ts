import { didYouMean } from "../../../runtime/core/suggest.js";
import type { Axis } from "../../algebra/expression.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import { type Diagnostic, fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Row } from "../rows.js";
import { cellOf, type Grid, isNumeric } from "./grid.js";
import { namesIndex } from "./index-heads.js";
import { countsPlaces, endOf, isBand, isPlainNumber, rises, startOf } from "./label-forms.js";
import { doubt, indexName, type Lines, membersAt, quoted } from "./layout.js";
import { hasBands, labelAt, type Match, matchLabels } from "./match-labels.js";

/** Ages in a table go no higher. */
const MAX_AGE = 120;

/** The cells that are bands within a band, if there are several. */
export function finerBands(label: string, cells: readonly string[]): string[] {
  const isWithin = (cell: string): boolean =>
    isBand(cell) && startOf(cell) >= startOf(label) && endOf(cell) <= endOf(label);
  const parts = isBand(label) ? [...new Set(cells)].filter(isWithin) : [];
  return parts.length > 1 ? parts : [];
}

function lackingHelp(axis: Axis, lacking: readonly string[], others: readonly string[]): string {
  for (const label of lacking) {
    const parts = finerBands(label, others);
    if (parts.length > 0)
      return (
        `The table splits \`${label}\` into ${quoted(parts)}. ` +
        `Add those up if they are counts, or give \`${axis.name}\` the table's bands.`
      );
  }
  // A band that is spelled almost alike is for other ages.
  const guess = isBand(lacking[0]!) ? undefined : didYouMean(lacking[0]!, others);
  return guess ?? `Use the labels of the index \`${axis.name}\`.`;
}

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
  const help = lackingHelp(axis, lacking, others);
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

function positionWarning(axis: Axis, heads: readonly string[], span: Span): Diagnostic {
  const members = heads.map((_, member) => labelAt(axis, member));
  const message =
    `${quoted(heads)} are not the labels of \`${axis.name}\`, ` +
    `and are read by position as ${quoted(members)}`;
  return doubt(span, message, "Use the same labels in the spec and the table.");
}

/** Heads that are not the index's labels are doubted, unless they only count upwards. */
function headWarnings(axis: Axis, heads: readonly string[], span: Span): Diagnostic[] {
  const areLabels = heads.every(Boolean) && new Set(heads).size === heads.length;
  if (axis.size === 1 || !areLabels) return [];
  const areOtherBands = hasBands(axis) && (heads.some(isBand) || !countsPlaces(heads));
  const isFine = rises(heads)
    ? !areOtherBands
    : !axis.labels && !heads.every((head) => /\d/.test(head));
  return isFine ? [] : [positionWarning(axis, heads, span)];
}

/** Doubts bands that are read by position beside a column of ages. `values` hold the array. */
export function withAgesDoubted(
  grid: Grid,
  rows: Lines<Row>,
  places: readonly number[],
  values: readonly number[],
): Lines<Row> {
  const [place] = places;
  if (places.length !== 1 || !hasBands(grid.axes[place!]!) || rows.warnings.length > 0) return rows;
  const top = rows.lines[0]!;
  const heads = grid.headsAbove(top);
  const cellsIn = (column: number): string[] => rows.lines.map((row) => cellOf(row, column));
  const holdsAges = (column: number): boolean => {
    const cells = cellsIn(column);
    const head = heads[column] ?? "";
    const mayBeAges = cells.every((cell) => isPlainNumber(cell) && Number(cell) <= MAX_AGE);
    if (!mayBeAges || new Set(cells).size < cells.length) return false;
    if (/lower|limit/i.test(head)) return true;
    if (countsPlaces(cells)) return false;
    const isHeadedSo = /(?<![a-z])age/i.test(head) || namesIndex(grid, head, place!);
    const areWhole = cells.every((cell) => /^\d+$/.test(cell));
    return isHeadedSo || (areWhole && column < values[0]! && (!head || cells.includes("0")));
  };
  const column = grid.numeric.find((at) => !values.includes(at) && holdsAges(at));
  if (column === undefined) return rows;
  const warning = positionWarning(grid.axes[place!]!, cellsIn(column), grid.spanOf(top, column));
  return { ...rows, warnings: [warning] };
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
