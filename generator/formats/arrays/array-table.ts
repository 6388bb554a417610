import { sizeOfAxes } from "../../algebra/indices.js";
import { fail, KermackError } from "../../diagnostics/diagnostic.js";
import type { TableNumbers, TableUse } from "../../model/scope.js";
import { NumberCells } from "../number-cells.js";
import type { Table } from "../rows.js";
import { refuseLacking, sideHeads } from "./by-position.js";
import { Grid } from "./grid.js";
import { type Layout, placesDown } from "./layout.js";
import { byColumnLabels, byPosition, byRowLabels, labelRow } from "./layouts.js";
import { matchLabels } from "./match-labels.js";
import { checkSides, withSharedOrder } from "./squares.js";

const REMEDY =
  "Remove the thousands separators, or write one number with other than three decimals.";

/** Gives a layout, or undefined if the table is not of its kind, or fails if it nearly is. */
type Attempt = () => Layout | undefined;

/** The ways to read a table, those that obey the most labels first. */
function attemptsOn(grid: Grid): Attempt[] {
  const { axes, wanted } = grid;
  const last = axes.length - 1;
  const takesColumns = wanted === undefined || axes.length === 1;
  // The last index is the usual one to run across, so it wins a tie.
  const places = takesColumns ? axes.map((_, at) => last - at) : [];
  const tops = places.flatMap((place) => labelRow(grid, place) ?? []);
  const best = <T extends { merit: number }>(layouts: (T | undefined)[]): T | undefined =>
    layouts.filter((layout) => layout !== undefined).sort((a, b) => b.merit - a.merit)[0];

  const long =
    (isLoose: boolean): Attempt =>
    () =>
      byRowLabels(grid, undefined, undefined, isLoose);
  const bothLabelled: Attempt = () =>
    best(tops.map((top) => byRowLabels(grid, top.place, top, false)));
  const rowsLabelled =
    (isLoose: boolean): Attempt =>
    () => {
      const layout = best(places.map((place) => byRowLabels(grid, place, undefined, isLoose)));
      return layout && withSharedOrder(grid, layout, "rows");
    };
  const columnsLabelled = tops.map((top): Attempt => () => {
    const layout = byColumnLabels(grid, top);
    return layout && withSharedOrder(grid, layout, "columns");
  });
  const shapes = axes.length === 1 ? [undefined, last] : [last, undefined];
  const unlabelled = (wanted === undefined ? shapes : [undefined]).map((across): Attempt => () => {
    const layout = byPosition(grid, across);
    return layout && checkSides(grid, layout);
  });
  return [
    long(false),
    bothLabelled,
    rowsLabelled(false),
    ...columnsLabelled,
    ...unlabelled,
    long(true),
    rowsLabelled(true),
  ];
}

function refuseMisfit(grid: Grid): never {
  const { axes, rows, numeric } = grid;
  const span = grid.spanOf(rows[0]!);
  for (const cells of [...sideHeads(grid, rows), grid.headsAbove(rows.at(-1)!)]) {
    const matches = axes.map((axis) => matchLabels(axis, cells));
    if (matches.some(({ lacking }) => lacking.length === 0)) continue;
    const at = matches.findIndex(({ members }, place) => members.size > 0 && axes[place]!.labels);
    if (at >= 0) refuseLacking(axes[at]!, matches[at]!, cells, span);
  }
  const width = axes.length === 1 || grid.wanted !== undefined ? 1 : axes.at(-1)!.size;
  const needed = `${sizeOfAxes(axes) / width} rows of ${width}`;
  const found = `${rows.length} rows of ${numeric.length} numbers`;
  const message = `the table has ${found}, but ${needed} are needed`;
  const help = "Label the numbers, or give just one for each element, with the last index across.";
  fail("bad-table", span, message, help);
}

function layoutOf(grid: Grid): Layout {
  let refusal: KermackError | undefined;
  for (const attempt of attemptsOn(grid)) {
    try {
      const layout = attempt();
      if (layout) return layout;
    } catch (error) {
      if (!(error instanceof KermackError)) throw error;
      // A table that can be read in two ways must not be read in a third.
      if (error.diagnostics[0]!.code === "ambiguous") throw error;
      refusal ??= error;
    }
  }
  if (refusal) throw refusal;
  return refuseMisfit(grid);
}

/** An array's numbers. `column` is the head of the one that holds them, if the spec names it. */
export function arrayNumbers(
  table: Table,
  use: TableUse,
  column: string | undefined,
): TableNumbers {
  const grid = new Grid(table, use, column);
  const { across, rows, columns } = layoutOf(grid);
  const numbers = new NumberCells(table, rows.lines, undefined, REMEDY);
  // This many rows pass before the index across the columns takes its next value.
  const later = placesDown(grid, across).filter((place) => place > (across ?? Infinity));
  const run = sizeOfAxes(later.map((place) => use.axes[place]!));
  const blocks = Array.from({ length: rows.lines.length / run }, (_, at) =>
    rows.lines.slice(at * run, (at + 1) * run),
  );
  return {
    rows: blocks.map((block) =>
      columns.lines.flatMap((at) => block.map((row) => numbers.text(row, at))),
    ),
    note: [rows.note, columns.note].filter(Boolean).join("; ").replaceAll("`", ""),
    warnings: [...rows.warnings, ...columns.warnings],
  };
}
