import type { Axis } from "../../algebra/expression.js";
import type { Row } from "../rows.js";
import { cellOf, type Grid, isNamed, isNumeric } from "./grid.js";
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
  /** Whether it has labels of its own, which count in the order in which they first stand. */
  readonly isForeign: boolean;
  /** Whether it has a value of its own in every row, as a column that numbers the rows does. */
  readonly isSerial: boolean;
}

/** Whether a head names one index. In `C[age, age]`, the word `age` names neither alone. */
export function namesIndex({ axes, use }: Grid, head: string, place: number): boolean {
  const { name } = axes[place]!;
  const variable = use.variables[place]!;
  const isOwnVariable = variable !== name && variable !== `${name}_${place + 1}`;
  const isAlone = axes.filter((axis) => axis.name === name).length === 1;
  const names = [...(isOwnVariable ? [variable] : []), ...(isAlone ? [name] : [])];
  const words = [head, ...head.split(/[\s_.-]+/)];
  return names.some((own) => words.some((word) => isNamed(word, own)));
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
    const isUnknown = places.length > 1 && matches.every(({ members }) => members.size === 0);
    places.forEach((place, at) => {
      const match = isUnknown ? foreignMatch(grid.axes[place]!, cells, orders) : matches[place];
      if (!match || match.lacking.length > 0) return;
      keys[at]!.push({
        column,
        place,
        match,
        isNumeric: [...match.members.keys()].every(isNumeric),
        isNamed: namesIndex(grid, heads[column] ?? "", place),
        isForeign: isUnknown,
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
  return assignments.sort((a, b) => meritOf(b, heads) - meritOf(a, heads));
}
