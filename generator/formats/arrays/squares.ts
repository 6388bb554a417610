import type { Axis } from "../../algebra/expression.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { sideHeads } from "./by-position.js";
import { cellOf, type Grid } from "./grid.js";
import { countsPlaces, rises } from "./label-forms.js";
import { doubt, type Layout, type Lines, quoted } from "./layout.js";
import { labelAt } from "./match-labels.js";
import { topOf } from "./rows-by-labels.js";

const areAlike = (a: Axis, b: Axis): boolean =>
  a.name === b.name || (!!a.labels && a.labels.join() === b.labels?.join());

const isSquare = ({ axes }: Grid, { across }: Layout): boolean =>
  axes.length === 2 && across !== undefined && areAlike(axes[0]!, axes[1]!);

/** For each member, the place in the file of its row or column. */
function ranksOf(places: readonly number[]): number[] {
  const ranks = new Map(places.toSorted((a, b) => a - b).map((place, rank) => [place, rank]));
  return places.map((place) => ranks.get(place)!);
}

/** A square with labels on one side only, out of the index's order, has that order on both. */
export function withSharedOrder(grid: Grid, layout: Layout, labelled: "rows" | "columns"): Layout {
  if (!isSquare(grid, layout)) return layout;
  const { rows, columns } = layout;
  const ranks = ranksOf(labelled === "rows" ? rows.lines.map(({ line }) => line) : columns.lines);
  if (ranks.every((rank, member) => rank === member)) return layout;

  const heads = grid.headsAbove(topOf(rows.lines));
  const beside = grid.columns
    .filter((at) => !columns.lines.includes(at))
    .map((at) => rows.lines.map((row) => cellOf(row, at)));
  const sides = labelled === "rows" ? [columns.lines.map((at) => heads[at] ?? "")] : beside;
  // The numbers that R and pandas give to rows without names say nothing of labels.
  const showsOrder = (side: readonly string[]): boolean =>
    rises(side) && !(grid.axes[0]!.labels && countsPlaces(side));
  if (sides.some(showsOrder)) return layout;

  const other = labelled === "rows" ? "columns" : "rows";
  const labels = ranks.map((_, member) => labelAt(grid.axes[0]!, member));
  const inFile = ranks.map((_, rank) => labels[ranks.indexOf(rank)]!);
  const message =
    `the ${other} have no labels of the index: they are read in the order of the ${labelled}, ` +
    `${quoted(inFile)}, but may be in that of the index, ${quoted(labels)}`;
  const warning = doubt(grid.spanOf(topOf(rows.lines)), message, `Label the ${other} too.`);
  const reordered = <T>({ lines, note }: Lines<T>): Lines<T> => ({
    lines: ranks.map((rank) => lines[rank]!),
    note: note.replace("by position", `in the order of the ${labelled}`),
    warnings: [warning],
  });
  return labelled === "rows"
    ? { ...layout, columns: reordered(columns) }
    : { ...layout, rows: reordered(rows) };
}

/** Refuses a square that is read by position while its sides have the same words in two orders. */
export function checkSides(grid: Grid, layout: Layout): Layout {
  if (!isSquare(grid, layout)) return layout;
  const rows = layout.rows.lines;
  const all = grid.headsAbove(rows[0]!);
  const heads = layout.columns.lines.map((at) => all[at] ?? "");
  const sorted = (words: readonly string[]): string => words.toSorted().join("\n");
  const side = sideHeads(grid, rows).find((words) => sorted(words) === sorted(heads));
  if (!side || side.every((word, at) => word === heads[at])) return layout;
  const { name } = grid.axes[0]!;
  const message =
    `\`${name}\` may run as the rows do, ${quoted(side)}, ` + `or as the columns, ${quoted(heads)}`;
  return fail("ambiguous", grid.spanOf(rows[0]!), message, "Give the index these labels.");
}
