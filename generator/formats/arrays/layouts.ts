import { sizeOfAxes } from "../../algebra/indices.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Row } from "../rows.js";
import { columnsByPosition, isRising, rowsByPosition, withAgesDoubted } from "./by-position.js";
import { cellOf, columnName, type Grid, isNumeric } from "./grid.js";
import { sideNames } from "./index-heads.js";
import { assignmentsOf, type Key, meritOf } from "./key-columns.js";
import { rises } from "./label-forms.js";
import { indexName, type Layout, type Lines, placesDown, quoted, slipWarnings } from "./layout.js";
import { hasBands, labelAt, matchLabels } from "./match-labels.js";
import { describeRows, rowsAt, topOf } from "./rows-by-labels.js";
import { headedColumn, theOneNamed, valueColumn } from "./value-column.js";

/** Rows of titles above a header are looked through up to this many. */
const MAX_HEAD_ROWS = 30;

/** A row that holds all the labels of an index, over columns of numbers. */
export interface LabelRow extends Lines<number> {
  readonly row: Row;
  readonly place: number;
  readonly exact: number;
}

export function labelRow(grid: Grid, place: number): LabelRow | undefined {
  const axis = grid.axes[place]!;
  const end = grid.table.rows.indexOf(grid.rows[0]!) + 1;
  for (const row of grid.table.rows.slice(Math.max(0, end - MAX_HEAD_ROWS), end).reverse()) {
    const below = grid.rows.find(({ line }) => line > row.line);
    const isOverNumbers = (at: number): boolean =>
      !!below &&
      grid.numeric.includes(at) &&
      (isNumeric(cellOf(below, at)) || cellOf(below, at) === "");
    const heads = grid
      .headsIn(row)
      .map((head, at) => (isOverNumbers(at) ? grid.labelIn(head) : ""));
    const match = matchLabels(axis, heads);
    const found = grid.columns.filter((at) => match.members.has(heads[at] ?? ""));
    if (match.lacking.length > 0) continue;
    const memberAt = (at: number): number => match.members.get(heads[at]!)!;
    const isNumbered = found.every((at) => isNumeric(heads[at]!));
    if (found.length > axis.size && isNumbered) continue;
    if (found.length > axis.size) {
      const repeated = found.find(
        (at, k) => found.findIndex((other) => memberAt(other) === memberAt(at)) < k,
      )!;
      const message = `two columns are for \`${labelAt(axis, memberAt(repeated))}\``;
      fail("bad-table", grid.spanOf(row, repeated), message, "Keep one of them.");
    }
    const others = heads.filter((head, at) => head !== "" && at > found[0]! && !found.includes(at));
    const leftOut = others.length > 0 ? `, without ${quoted(others)}` : "";
    return {
      row,
      place,
      exact: match.exact,
      lines: found.toSorted((a, b) => memberAt(a) - memberAt(b)),
      note: `${indexName(grid, place)} across the columns by their labels${leftOut}`,
      warnings: slipWarnings(axis, match, grid.spanOf(row)),
    };
  }
  return undefined;
}

export interface KeyedLayout extends Layout {
  readonly keys: readonly Key[];
  readonly merit: number;
}

/** Refuses a second column that holds the same labels in another order, and is as good. */
function refuseRival(
  grid: Grid,
  rows: readonly Row[],
  layout: KeyedLayout,
  rival: readonly Key[],
  heads: readonly string[],
): void {
  const taken = [...layout.keys.map(({ column }) => column), ...layout.columns.lines];
  const own = rival.find(({ column }) => !taken.includes(column));
  const usesValues = rival.some(({ column }) => layout.columns.lines.includes(column));
  if (!own || usesValues || meritOf(rival, heads) < meritOf(layout.keys, heads)) return;
  const used = layout.keys.find(({ place }) => place === own.place)!;
  const memberIn = ({ match, column }: Key, row: Row): number | undefined =>
    match.members.get(cellOf(row, column));
  const row = rows.find((one) => memberIn(own, one) !== memberIn(used, one));
  if (!row) return;
  const [a, b] = [used, own].map(
    ({ column }) => `\`${cellOf(row, column)}\` by ${columnName(heads, column)}`,
  );
  const help = `Head the right column \`${grid.axes[own.place]!.name}\`, or remove the other.`;
  fail("ambiguous", grid.spanOf(row, own.column), `this row is for ${a}, or for ${b}`, help);
}

const isFree = (keys: readonly Key[], at: number): boolean =>
  keys.every(({ column }) => column !== at);

/**
 * Values may happen to be an index's numbers. So without a head that says so, numbers are labels
 * only to the left of the values, or if `isLoose` to their right. A grid of pairs or the lower ends
 * of bands are no accident, and may stand anywhere beside the `headed` column of values.
 */
function standApart(
  grid: Grid,
  keys: readonly Key[],
  across: number | undefined,
  headed: number | undefined,
  isLoose: boolean,
): boolean {
  const areTelling = keys.length > 1 || hasBands(grid.axes[keys[0]!.place]!);
  if (headed !== undefined && areTelling) return isFree(keys, headed);
  const free = grid.numeric.filter((at) => isFree(keys, at));
  const startsWithAges = cellOf(grid.rows[0]!, free[0]!) === "0" && isRising(grid.rows, free[0]!);
  const firstValue = across === undefined ? free.at(-1) : free[0];
  const isApart = (column: number): boolean =>
    column < firstValue! || (isLoose && !startsWithAges && column > free.at(-1)!);
  return keys.every(({ isNumeric, isNamed, column }) => !isNumeric || isNamed || isApart(column));
}

/** Rows by the labels beside them, and columns by `top` if it is given. */
export function byRowLabels(
  grid: Grid,
  across: number | undefined,
  top: LabelRow | undefined,
  isLoose: boolean,
): KeyedLayout | undefined {
  const places = placesDown(grid, across);
  const rows = top ? grid.rowsBelow(top.row) : grid.rows;
  if (places.length === 0 || rows.length === 0) return undefined;
  const names = top && sideNames(grid, top.row, top.place, top.lines);
  const guessed = names?.heads ?? grid.headsAbove(rows.at(-1)!);
  const headed = across === undefined ? headedColumn(grid, guessed) : undefined;
  const mayLabel = (keys: readonly Key[]): boolean =>
    top
      ? top.lines.every((at) => isFree(keys, at))
      : standApart(grid, keys, across, headed, isLoose);
  const assignments = assignmentsOf(grid, rows, places, guessed).filter(mayLabel);
  const [keys, ...rivals] = assignments;
  if (!keys) return undefined;
  const lastNumbers = grid.numeric.filter((at) => isFree(keys, at)).slice(-1);
  const values = top?.lines ?? (headed === undefined ? lastNumbers : [headed]);
  const lines = rowsAt(grid, rows, keys, values);
  if (!lines) return undefined;

  const header = top?.row ?? grid.headerAbove(topOf(lines));
  const heads = names?.heads ?? (header ? grid.headsIn(header) : []);
  const free = grid.valueColumns(lines).filter((at) => isFree(keys, at));
  const columns =
    top ??
    (across === undefined
      ? valueColumn(grid, lines, free)
      : columnsByPosition(grid, lines, free, header, across));
  if (!columns) return undefined;
  const merit =
    meritOf(keys, heads) + 1000 * Number(!!names?.namesAcross) + 10 * Number(!!top?.exact);
  const described = describeRows(grid, lines, keys, heads);
  const warnings = [...described.warnings, ...(names?.warnings ?? [])];
  const layout = { across, rows: { ...described, warnings }, columns, keys, merit };
  for (const rival of rivals) refuseRival(grid, lines, layout, rival, heads);
  return layout;
}

/** Columns by their labels, and rows by position. A lone index takes the row that has its name. */
export function byColumnLabels(grid: Grid, top: LabelRow): Layout | undefined {
  const places = placesDown(grid, top.place);
  const below = grid.rowsBelow(top.row);
  const { wanted, use } = grid;
  if (places.length > 0 || (below.length === 1 && wanted === undefined)) {
    const rows = rowsByPosition(grid, below, places);
    return (
      rows && {
        across: top.place,
        rows: withAgesDoubted(grid, rows, places, top.lines),
        columns: top,
      }
    );
  }
  const row = theOneNamed(below, ({ cells }) => cells, wanted ?? use.name);
  if (row) {
    const rows = { lines: [row], note: `numbers from line ${row.line + 1}`, warnings: [] };
    return { across: top.place, rows, columns: top };
  }
  if (wanted !== undefined || isNumeric(cellOf(top.row, top.lines[0]!))) return undefined;
  const [a, b] = below.map((one) => `line ${one.line + 1} (${cellOf(one, top.lines[0]!)}, …)`);
  const help = `Keep one row, or start the right one with \`${use.name}\`.`;
  return fail("ambiguous", grid.spanOf(below[1]!), `\`${use.name}\` may be ${a} or ${b}`, help);
}

/** Rows and columns by position. A first row of numbers that rise, such as ages, is a header. */
export function byPosition(grid: Grid, across: number | undefined): Layout | undefined {
  const places = placesDown(grid, across);
  const height = sizeOfAxes(places.map((place) => grid.axes[place]!));
  const first = grid.rows[0]!;
  const { wanted } = grid;
  const width = across === undefined ? 1 : grid.axes[across]!.size;
  const heads = grid.numeric.slice(-width).map((at) => cellOf(first, at));
  const isWhole = (head: string): boolean => !isNumeric(head) || Number.isInteger(Number(head));
  const looksLikeHeader = width > 1 ? heads.every(isWhole) && rises(heads) : first.cells[0] === "";
  const isHeaded =
    wanted === undefined
      ? looksLikeHeader && grid.rows.length === height + 1
      : first.cells.includes(wanted);
  // Two rows of two could as well be a column beside its heads.
  if (isHeaded && places.length === 0 && width === 2) return undefined;
  const body = isHeaded ? grid.rowsBelow(first) : grid.rows;
  const rows = rowsByPosition(grid, body, places);
  if (!rows) return undefined;
  const free = grid.valueColumns(body);
  const header = isHeaded ? first : grid.table.rows.findLast(({ line }) => line < first.line);
  const columns =
    across === undefined
      ? valueColumn(grid, body, free)
      : columnsByPosition(grid, body, free, header, across);
  return columns && { across, rows: withAgesDoubted(grid, rows, places, columns.lines), columns };
}
