import type { Axis } from "../../algebra/expression.js";
import { sizeOfAxes } from "../../algebra/indices.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { TableUse } from "../../model/scope.js";
import { isMissing, isNumber } from "../number-cells.js";
import type { Row, Table } from "../rows.js";
import { formOf, isPlainNumber } from "./label-forms.js";

export const cellOf = ({ cells }: Row, column: number): string => cells[column] ?? "";
export const isNumeric = (cell: string): boolean => isPlainNumber(cell) || isNumber(cell);
const holdsNumber = ({ cells }: Row): boolean => cells.some(isNumeric);

/** From the first row that holds a number to the last. */
const numericPart = (rows: readonly Row[]): Row[] =>
  rows.slice(rows.findIndex(holdsNumber), rows.findLastIndex(holdsNumber) + 1);

/** A table that is read for an array, and what can be said of it before its layout is known. */
export class Grid {
  readonly axes: readonly Axis[];
  readonly rows: readonly Row[];
  readonly columns: readonly number[];
  /** The columns that hold any number. */
  readonly numeric: readonly number[];
  /** Whether it has just the array's numbers, so that none of them can be a label. */
  readonly isBare: boolean;

  constructor(
    readonly table: Table,
    readonly use: TableUse,
    /** The head that the spec gives with `column`. */
    readonly wanted: string | undefined,
  ) {
    this.axes = use.axes;
    this.rows = numericPart(table.rows.filter(({ isComment }) => !isComment));
    if (this.rows.length === 0)
      fail("bad-table", table.source.span(), "the table holds no numbers", "Save it as CSV.");
    const width = this.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    this.columns = Array.from({ length: width }, (_, at) => at);
    this.numeric = this.columns.filter((at) => this.rows.some((row) => isNumeric(cellOf(row, at))));
    this.isBare =
      wanted === undefined &&
      this.rows.length * this.numeric.length === sizeOfAxes(this.axes) &&
      [1, this.axes.at(-1)!.size].includes(this.numeric.length);
  }

  /** The cell if it may be a label. */
  labelIn(cell: string): string {
    return this.isBare && isNumeric(cell) ? "" : cell;
  }

  rowsBelow({ line }: Row): Row[] {
    return numericPart(this.rows.filter((row) => row.line > line));
  }

  /** A row's cells over the columns of the row below. R leaves out the cell above the row names. */
  headsIn(header: Row): string[] {
    const below = this.rows.find(({ line }) => line > header.line);
    const width = (below?.cells.findLastIndex(isNumeric) ?? -1) + 1;
    const isShifted = width === header.cells.length + 1;
    return isShifted ? ["", ...header.cells] : [...header.cells];
  }

  /** The row that heads the rows from `first` on. Titles may lie above it, and other rows below. */
  headerAbove(first: Row): Row | undefined {
    const above = this.table.rows.filter(({ line }) => line < first.line);
    const filled = ({ cells }: Row): number => cells.filter(Boolean).length;
    const isWide = (row: Row): boolean => filled(row) >= Math.max(2, filled(first) - 1);
    const { wanted } = this;
    const named = above.find(({ cells }) => wanted && cells.some((cell) => isNamed(cell, wanted)));
    const worded = above.findLast((row) => isWide(row) && !holdsNumber(row) && !row.isComment);
    return named ?? worded ?? above.find((row) => isWide(row) && !row.isComment) ?? above.at(-1);
  }

  headsAbove(first: Row): string[] {
    const header = this.headerAbove(first);
    return header ? this.headsIn(header) : [];
  }

  /** The columns in which these rows hold numbers, and not mostly words. */
  valueColumns(rows: readonly Row[]): number[] {
    if (this.isBare) return [...this.numeric];
    return this.numeric.filter((at) => {
      const cells = rows.map((row) => cellOf(row, at)).filter((cell) => !isMissing(cell));
      return 2 * cells.filter(isNumeric).length >= Math.max(1, cells.length);
    });
  }

  spanOf(row: Row, column?: number): Span {
    return this.table.spanOf(row, column);
  }
}

export const isNamed = (head: string, name: string): boolean =>
  head !== "" && formOf(head) === formOf(name);

/** A column as a message names it. */
export const columnName = (heads: readonly string[], column: number): string =>
  heads[column] ? `column \`${heads[column]}\`` : `column ${column + 1}`;
