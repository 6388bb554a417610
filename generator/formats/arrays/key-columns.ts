import type { Axis } from "../../algebra/expression.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import type { Row } from "../rows.js";
import { cellOf, type Grid, isNumeric } from "./grid.js";
import { namesIndex } from "./index-heads.js";
import { isPlainNumber } from "./label-forms.js";
import { matchLabels, type Match } from "./match-labels.js";

/** More ways than this to give each index a column are not looked at. */
const MAX_ASSIGNMENTS = 200;

/** A column that holds all the labels of one index. */
export interface Key {
  readonly column: number;
  readonly place: number;
  readonly match: Match;
  readonly isNumeric: boolean;
  /** Whether its head names the index. */
  readonly isNamed: boolean;
  /** Whether it has labels of its own, which count as they first stand, or upwards if numbers. */
  readonly isForeign: boolean;
  /** Whether it has a value of its own in every row, as a column that numbers the rows does. */
  readonly isSerial: boolean;
}

/** Takes as many different words as an index has members for those members. */
function foreignMatch(
  axis: Axis,
  cells: readonly string[],
  orders: Map<string, string[]>,
): Match | undefined {
  const own = [...new Set(cells)];
  if (own.length !== axis.size || own.some((cell) => cell === "" || isNumeric(cell)))
    return undefined;
  // Two columns with the same words share their order.
  const words = own.toSorted().join("\n");
  if (!orders.has(words)) orders.set(words, own);
  const members = new Map(orders.get(words)!.map((cell, member) => [cell, member]));
  return { members, exact: 0, slips: [], lacking: [] };
}

/** Takes as many different numbers as an index has members for those members, from the least. */
function rankMatch(axis: Axis, cells: readonly string[]): Match | undefined {
  const own = [...new Set(cells)].filter(isPlainNumber);
  if (own.length !== axis.size) return undefined;
  own.sort((a, b) => Number(a) - Number(b));
  const members = new Map(own.map((cell, member) => [cell, member]));
  return { members, exact: 0, slips: [], lacking: [] };
}

/** Numbers that are not an index's own are labels only if the rows hold every combination. */
function fillsGrid(grid: Grid, rows: readonly Row[], keys: readonly Key[]): boolean {
  if (!keys.some((key) => key.isForeign && key.isNumeric)) return true;
  const combinations = rows
    .map((row) => keys.map(({ match, column }) => match.members.get(cellOf(row, column))))
    .filter((members) => !members.includes(undefined));
  const size = sizeOfAxes(keys.map(({ place }) => grid.axes[place]!));
  return new Set(combinations.map(String)).size === size;
}

/** For each of these indices, the columns that could label it. */
function keysOf(
  grid: Grid,
  rows: readonly Row[],
  places: readonly number[],
  heads: readonly string[],
): Key[][] {
  const keys = places.map((): Key[] => []);
  const orders = new Map<string, string[]>();
  for (const column of grid.columns) {
    const cells = rows.map((row) => grid.labelIn(cellOf(row, column)));
    if (!cells.some(Boolean)) continue;
    const matches = grid.axes.map((axis) => matchLabels(axis, cells));
    const isUnknown = matches.every(({ members }) => members.size === 0);
    places.forEach((place, at) => {
      const axis = grid.axes[place]!;
      const isForeign = matches[place]!.lacking.length > 0;
      if (isForeign && places.length === 1) return;
      const match = isForeign
        ? (rankMatch(axis, cells) ?? (isUnknown ? foreignMatch(axis, cells, orders) : undefined))
        : matches[place];
      if (!match) return;
      keys[at]!.push({
        column,
        place,
        match,
        isNumeric: [...match.members.keys()].every(isNumeric),
        isNamed: namesIndex(grid, heads[column] ?? "", place),
        isForeign,
        isSerial: new Set(cells).size === cells.length,
      });
    });
  }
  return keys;
}

/** A head that names the index counts most, then labels as the index has them, then any head. */
export function meritOf(keys: readonly Key[], heads: readonly string[]): number {
  const merit = (key: Key): number =>
    1000 * Number(key.isNamed) +
    100 * Number(!key.isForeign) +
    // Where rows are for pairs, each label stands in several.
    50 * Number(keys.length > 1 && !key.isSerial) +
    10 * Number(!key.isNumeric && key.match.exact > 0) +
    Number(key.isNumeric ? !!heads[key.column] : 2);
  return keys.reduce((sum, key) => sum + merit(key), 0);
}

/** The ways to give each index a column of its own: the best first, and then from left to right. */
export function assignmentsOf(
  grid: Grid,
  rows: readonly Row[],
  places: readonly number[],
  heads: readonly string[],
): Key[][] {
  let assignments: Key[][] = [[]];
  for (const keys of keysOf(grid, rows, places, heads)) {
    const extended = (chosen: readonly Key[]): Key[][] =>
      keys
        .filter((key) => chosen.every(({ column }) => column !== key.column))
        .map((key) => [...chosen, key]);
    assignments = assignments.flatMap(extended).slice(0, MAX_ASSIGNMENTS);
  }
  return assignments
    .filter((keys) => fillsGrid(grid, rows, keys))
    .sort((a, b) => meritOf(b, heads) - meritOf(a, heads));
}
