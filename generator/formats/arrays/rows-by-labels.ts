import { sizeOfAxes } from "../../algebra/indices.js";
import { type Diagnostic, fail } from "../../diagnostics/diagnostic.js";
import type { Row } from "../rows.js";
import { cellOf, columnName, type Grid } from "./grid.js";
import type { Key } from "./key-columns.js";
import { countsPlaces, rises } from "./label-forms.js";
import { doubt, indexName, type Lines, membersAt, quoted, slipWarnings } from "./layout.js";
import { hasBands, labelAt, matchLabels } from "./match-labels.js";

const headsWith = (wholes: string, words: string): RegExp =>
  new RegExp(`^(?:${wholes})$|(?<![a-z])(?:${words})s?(?![a-z])`, "i");

/** Heads that usually belong to a matrix's first index, and to its second. */
const FIRST = headsWith("i|a|var1", "from|row|origin|source|part|participant|respondent|contactor");
const SECOND = headsWith("j|b|var2", "to|col|column|dest|destination|target|cnt|contact(?:e[ed])?");

function refuseRepeat(
  grid: Grid,
  keys: readonly Key[],
  values: readonly number[],
  earlier: Row,
  row: Row,
): never {
  const heads = grid.headsAbove(earlier);
  const labels = quoted(keys.map(({ column }) => cellOf(row, column)));
  const differing = grid.columns.filter(
    (at) => !values.includes(at) && cellOf(row, at) !== cellOf(earlier, at),
  );
  const readings = differing
    .slice(0, 2)
    .map(
      (at) => `${columnName(heads, at)} is \`${cellOf(earlier, at)}\` or \`${cellOf(row, at)}\``,
    );
  const message = `lines ${earlier.line + 1} and ${row.line + 1} are both for ${labels}`;
  const help = `Keep one of them, or give \`${grid.use.name}\` an index for what tells them apart.`;
  const span = grid.spanOf(row, keys[0]!.column);
  return fail("bad-table", span, [message, ...readings].join("; "), help);
}

/** A row for each combination of labels, or undefined if the table is of another kind. */
export function rowsAt(
  grid: Grid,
  rows: readonly Row[],
  keys: readonly Key[],
  values: readonly number[],
): Row[] | undefined {
  const axes = keys.map(({ place }) => grid.axes[place]!);
  const found = new Map<number, Row>();
  for (const row of rows) {
    const members = keys.map(({ match, column }) => match.members.get(cellOf(row, column)) ?? NaN);
    const offset = members.reduce((sum, member, at) => sum * axes[at]!.size + member, 0);
    if (found.has(offset)) refuseRepeat(grid, keys, values, found.get(offset)!, row);
    if (!Number.isNaN(offset)) found.set(offset, row);
  }
  const size = sizeOfAxes(axes);
  if (found.size < size && axes.some((axis) => found.size <= axis.size)) return undefined;
  return Array.from({ length: size }, (_, offset) => {
    if (found.has(offset)) return found.get(offset)!;
    const labels = membersAt(axes, offset).map((member, at) => labelAt(axes[at]!, member));
    const help = "Give a row for each combination of labels, also where the number is 0.";
    return fail(
      "bad-table",
      grid.spanOf(rows[0]!),
      `the table has no row for ${quoted(labels)}`,
      help,
    );
  });
}

/** Two columns with the same labels count from left to right, which their heads may belie. */
function orderWarnings(
  grid: Grid,
  keys: readonly Key[],
  heads: readonly string[],
  top: Row,
): Diagnostic[] {
  const isReversed = (first: Key, second: Key): boolean => {
    const left = heads[first.column] ?? "";
    const right = heads[second.column] ?? "";
    const fitsEither = [...first.match.members.keys()].every((cell) =>
      second.match.members.has(cell),
    );
    const speaksAgainst = FIRST.test(right) || (SECOND.test(left) && !SECOND.test(right));
    return fitsEither && !first.isNamed && !second.isNamed && speaksAgainst && !FIRST.test(left);
  };
  return keys.slice(1).flatMap((second, at) => {
    const first = keys[at]!;
    if (!isReversed(first, second)) return [];
    const [left, right] = [first, second].map(({ column }) => heads[column]!.replace(/\W+/g, "_"));
    const { name } = grid.use;
    const message =
      `the table is read as \`${name}[${left}, ${right}]\`, ` +
      `but may mean \`${name}[${right}, ${left}]\``;
    const index = grid.axes[first.place]!.name;
    const help =
      `Name the columns in the order you mean, ` +
      `as in \`${name}[${right} in ${index}, ${left} in ${index}]\`.`;
    return doubt(grid.spanOf(top, first.column), message, help);
  });
}

/** Whether labels that are not the index's leave its order in doubt. */
function isOrderInDoubt(grid: Grid, key: Key): boolean {
  const axis = grid.axes[key.place]!;
  const cells = [...key.match.members.keys()];
  if (!key.isNumeric) return !rises(cells) && (!!axis.labels || /\d/.test(cells.join()));
  if (countsPlaces(cells)) return false;
  const inFile = new Set(grid.rows.map((row) => cellOf(row, key.column)));
  const standInOrder = rises([...inFile].filter((cell) => key.match.members.has(cell)));
  return !standInOrder || hasBands(axis) || matchLabels(axis, cells).members.size > 0;
}

function keyWarnings(
  grid: Grid,
  key: Key,
  heads: readonly string[],
  top: Row,
  unused: number,
): Diagnostic[] {
  const axis = grid.axes[key.place]!;
  const span = grid.spanOf(top, key.column);
  const column = columnName(heads, key.column);
  const cells = [...key.match.members.keys()];
  if (key.isForeign && isOrderInDoubt(grid, key)) {
    const message =
      `${column} has other labels than \`${axis.name}\`, ` +
      `so they count in the order ${quoted(cells)}`;
    return [doubt(span, message, "Use the same labels in the spec and the table.")];
  }
  if (key.isNumeric && !key.isNamed && unused > 0) {
    const message =
      `the numbers in ${column} are taken as members of \`${axis.name}\`, ` +
      `and rows with others are left out`;
    return [doubt(span, message, `If that is meant, head the column \`${axis.name}\`.`)];
  }
  return slipWarnings(axis, key.match, span);
}

export function describeRows(
  grid: Grid,
  lines: readonly Row[],
  keys: readonly Key[],
  heads: readonly string[],
): Lines<Row> {
  const top = topOf(lines);
  const header = grid.headerAbove(top);
  const unused = (header ? grid.rowsBelow(header) : grid.rows).length - lines.length;
  const parts = keys.map(({ place, column, isForeign }) => {
    const how = isForeign ? "in the order of" : "by the labels in";
    return `${indexName(grid, place)} down the rows ${how} ${columnName(heads, column)}`;
  });
  if (unused > 0) parts.push(`${unused} other ${unused === 1 ? "row" : "rows"} left out`);
  const warnings = [
    ...keys.flatMap((key) => keyWarnings(grid, key, heads, top, unused)),
    ...orderWarnings(grid, keys, heads, top),
  ];
  return { lines, note: parts.join("; "), warnings };
}

export const topOf = (rows: readonly Row[]): Row =>
  rows.reduce((a, b) => (b.line < a.line ? b : a));
