import type { Axis } from "../algebra/expression.js";
import { sizeOfAxes } from "../algebra/indices.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { TableNumbers, TableUse } from "../model/scope.js";
import { isNumber, NumberCells } from "./number-cells.js";
import { isValue, type Row, type Table } from "./table.js";

const REMEDY =
  "Remove the thousands separators, or write one number with other than three decimals.";

/** Where each label of an index stands among some cells, if they are its labels. */
function placesOf({ labels }: Axis, cells: readonly string[]): number[] | undefined {
  const places = labels?.map((label) =>
    cells.includes(label)
      ? cells.indexOf(label)
      : cells.findIndex((cell) => cell.toLowerCase() === label.toLowerCase()),
  );
  if (!places?.some((place) => place >= 0)) return undefined;
  return places;
}

interface Shape {
  readonly height: number;
  readonly width: number;
}

/** The shapes in which an array may be written, the usual one first. */
function shapesOf(axes: readonly Axis[]): Shape[] {
  const size = sizeOfAxes(axes);
  const last = axes.at(-1)!.size;
  const column = { height: size, width: 1 };
  const matrix = { height: size / last, width: last };
  return axes.length === 1 ? [column, matrix] : [matrix, column];
}

const rises = (cells: readonly string[]): boolean =>
  cells.every(
    (cell, at) => /^\d+$/.test(cell) && (at === 0 || Number(cell) > Number(cells[at - 1])),
  );

interface Body {
  readonly rows: readonly Row[];
  readonly columns: readonly number[];
  readonly header: Row | undefined;
}

/**
 * The cells of the array itself. Strata that are numbered, such as ages, may head them with a row
 * or a column of numbers.
 */
function bodyOf(
  table: Table,
  axes: readonly Axis[],
  allRows: readonly Row[],
  allColumns: readonly number[],
): Body {
  const height = allRows.length;
  const width = allColumns.length;
  const shapes = shapesOf(axes);
  const misfit = (): never => {
    const needed = `${shapes[0]!.height} rows of ${shapes[0]!.width}`;
    const message = `the table has ${height} rows of ${width} numbers, but ${needed} are needed`;
    const help =
      "Give one number for each element, with a column for each value of the last index.";
    return fail("bad-table", table.spanOf(allRows[0]!), message, help);
  };
  const isHeadAtMost = (excess: number): boolean => excess === 0 || excess === 1;
  const shape =
    shapes.find((own) => own.height === height && own.width === width) ??
    shapes.find((own) => isHeadAtMost(height - own.height) && isHeadAtMost(width - own.width)) ??
    misfit();
  const rows = allRows.slice(-shape.height);
  const columns = allColumns.slice(-shape.width);
  const header = table.rows.findLast(({ line }) => line < rows[0]!.line);

  if (height > shape.height) {
    const { cells } = allRows[0]!;
    const heads = columns.map((at) => cells[at] ?? "");
    const isHeadRow = columns.length > 1 ? rises(heads) : cells[0] === "";
    if (!isHeadRow) misfit();
  }
  if (width > shape.width) {
    const heads = rows.map(({ cells }) => cells[allColumns[0]!] ?? "");
    const countsMembers =
      columns.length === 1 && heads.every((head, at) => Number(head) === axes[0]!.first + at);
    const isHeadColumn = rows.length > 1 && rises(heads) && (!!header || countsMembers);
    if (!isHeadColumn) misfit();
  }
  return { rows, columns, header };
}

/** An array's numbers, in the order of its indices' labels where the table names them. */
function arrayOf(table: Table, axes: readonly Axis[], { rows, columns, header }: Body): string[][] {
  const arranged = <T>(
    items: readonly T[],
    axis: Axis,
    labelOf: (item: T) => string,
    at: Row,
  ): readonly T[] => {
    const places = items.length === axis.size ? placesOf(axis, items.map(labelOf)) : undefined;
    if (places?.includes(-1))
      fail(
        "bad-table",
        table.spanOf(at),
        `the table's labels lack \`${axis.labels![places.indexOf(-1)]}\``,
        `Use the labels of the index \`${axis.name}\`.`,
      );
    return places?.map((place) => items[place]!) ?? items;
  };
  // R leaves out the cell above the row names.
  const shift = header ? Math.max(0, columns.at(-1)! + 1 - header.cells.length) : 0;
  const across = header
    ? arranged(columns, axes.at(-1)!, (at) => header.cells[at - shift] ?? "", header)
    : columns;
  const numbers = new NumberCells(table, rows, undefined, REMEDY);
  return arranged(rows, axes[0]!, ({ cells }) => cells[columns[0]! - 1] ?? "", rows[0]!).map(
    (row) => across.map((at) => numbers.text(row, at)),
  );
}

export function arrayNumbers(table: Table, { axes }: TableUse): TableNumbers {
  const lines = table.rows.filter(({ isComment }) => !isComment);
  const holdsValue = ({ cells }: Row): boolean => cells.some(isValue);
  const rows = lines.slice(lines.findIndex(holdsValue), lines.findLastIndex(holdsValue) + 1);
  if (rows.length === 0)
    fail("bad-table", table.source.span(), "the table holds no numbers", "Save it as CSV.");
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: width }, (_, at) => at).filter((at) =>
    rows.some(({ cells }) => isNumber(cells[at] ?? "")),
  );
  const body = bodyOf(table, axes, rows, columns);
  return { rows: arrayOf(table, axes, body), note: table.notes.join(", "), warnings: [] };
}
