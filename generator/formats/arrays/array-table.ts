import type { Axis } from "../../algebra/expression.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import { fail, KermackError } from "../../diagnostics/diagnostic.js";
import type { TableNumbers, TableUse } from "../../model/scope.js";
import { DECIMAL_REMEDY, NumberCells } from "../number-cells.js";
import type { Table } from "../rows.js";
import { finerBands, refuseLacking, sideHeads } from "./by-position.js";
import { Grid } from "./grid.js";
import { type Layout, placesDown } from "./layout.js";
import {
  byColumnLabels,
  byPosition,
  byRowLabels,
  type KeyedLayout,
  type LabelRow,
  labelRow,
} from "./layouts.js";
import { labelAt, matchLabels } from "./match-labels.js";
import { checkSides, withSharedOrder } from "./squares.js";

/** Tries the ways to read a table. Each is not of its kind, or reads it, or refuses it. */
class Search {
  /** The first refusal, which comes from the way that obeys the most labels. */
  refusal: KermackError | undefined;
  private readonly places: readonly number[];
  private readonly tops: readonly LabelRow[];

  constructor(private readonly grid: Grid) {
    const { axes, wanted } = grid;
    const mayRunAcross = wanted === undefined || axes.length === 1;
    // The last index is the usual one to run across, so it wins a tie.
    this.places = mayRunAcross ? axes.map((_, place) => place).reverse() : [];
    this.tops = this.places.flatMap((place) => labelRow(grid, place) ?? []);
  }

  layout(): Layout | undefined {
    return (
      this.long(false) ??
      this.bothLabelled() ??
      this.rowsLabelled(false) ??
      this.columnsLabelled() ??
      this.unlabelled() ??
      this.long(true) ??
      this.rowsLabelled(true)
    );
  }

  private tried<T>(read: () => T | undefined): T | undefined {
    try {
      return read();
    } catch (error) {
      // A table that can be read in two ways must not be read in a third.
      if (!(error instanceof KermackError) || error.diagnostics[0]!.code === "ambiguous")
        throw error;
      this.refusal ??= error;
      return undefined;
    }
  }

  private best<T>(
    ways: readonly T[],
    read: (way: T) => KeyedLayout | undefined,
  ): Layout | undefined {
    const layouts = ways.flatMap((way) => this.tried(() => read(way)) ?? []);
    return layouts.sort((a, b) => b.merit - a.merit)[0];
  }

  private first<T>(ways: readonly T[], read: (way: T) => Layout | undefined): Layout | undefined {
    return ways.reduce<Layout | undefined>(
      (found, way) => found ?? this.tried(() => read(way)),
      undefined,
    );
  }

  private long(isLoose: boolean): Layout | undefined {
    return this.tried(() => byRowLabels(this.grid, undefined, undefined, isLoose));
  }

  private bothLabelled(): Layout | undefined {
    return this.best(this.tops, (top) => byRowLabels(this.grid, top.place, top, false));
  }

  private rowsLabelled(isLoose: boolean): Layout | undefined {
    const { grid } = this;
    const layout = this.best(this.places, (place) => byRowLabels(grid, place, undefined, isLoose));
    return layout && withSharedOrder(grid, layout, "rows");
  }

  private columnsLabelled(): Layout | undefined {
    const layout = this.first(this.tops, (top) => byColumnLabels(this.grid, top));
    return layout && withSharedOrder(this.grid, layout, "columns");
  }

  private unlabelled(): Layout | undefined {
    const { axes, wanted } = this.grid;
    const shapes = axes.length === 1 ? [undefined, 0] : [axes.length - 1, undefined];
    const ways = wanted === undefined ? shapes : [undefined];
    const layout = this.first(ways, (across) => byPosition(this.grid, across));
    return layout && checkSides(this.grid, layout);
  }
}

function refuseMisfit(grid: Grid): never {
  const { axes, rows, numeric } = grid;
  const span = grid.spanOf(rows[0]!);
  for (const cells of [...sideHeads(grid, rows), grid.headsAbove(rows.at(-1)!)]) {
    const matches = axes.map((axis) => matchLabels(axis, cells));
    if (matches.some(({ lacking }) => lacking.length === 0)) continue;
    const isNear = (axis: Axis, place: number): boolean =>
      matches[place]!.members.size > 0 || finerBands(labelAt(axis, 0), cells).length > 0;
    const at = axes.findIndex((axis, place) => axis.labels && isNear(axis, place));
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
  const search = new Search(grid);
  const layout = search.layout();
  if (!layout && search.refusal) throw search.refusal;
  return layout ?? refuseMisfit(grid);
}

/** An array's numbers. `column` is the head of the one that holds them, if the spec names it. */
export function arrayNumbers(
  table: Table,
  use: TableUse,
  column: string | undefined,
): TableNumbers {
  const grid = new Grid(table, use, column);
  const { across, rows, columns } = layoutOf(grid);
  const numbers = new NumberCells(table, rows.lines, undefined, DECIMAL_REMEDY);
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
