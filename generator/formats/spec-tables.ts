import type { Axis } from "../algebra/expression.js";
import { sizeOfAxes } from "../algebra/indices.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { TableReader } from "../model/scope.js";
import { isNumber, NumberCells } from "./number-cells.js";
import { isValue, readTable, type Row, type Table } from "./table.js";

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

function arrayOf(
  table: Table,
  axes: readonly Axis[],
  all: readonly Row[],
  columns: readonly number[],
): string[][] {
  // Strata that are numbered, such as ages, head their rows and columns with numbers.
  const height = all.length;
  const width = columns.length;
  const size = sizeOfAxes(axes);
  const last = axes.at(-1)!.size;
  const shapes =
    axes.length === 1
      ? [
          [size, 1],
          [1, size],
        ]
      : [
          [size / last, last],
          [size, 1],
        ];
  const [wantedRows, wantedColumns] =
    shapes.find(([a, b]) => a === height && b === width) ??
    shapes.find(([a, b]) => [0, 1].includes(height - a!) && [0, 1].includes(width - b!)) ??
    [];
  const misfit = (): never =>
    fail(
      "bad-table",
      table.spanOf(all[0]!),
      `the table has ${height} rows of ${width} numbers, but ${shapes[0]!.join(" rows of ")} are needed`,
      "Give one number for each element, with a column for each value of the last index.",
    );
  if (!wantedRows || !wantedColumns) return misfit();
  const rows = all.slice(-wantedRows);
  const kept = columns.slice(-wantedColumns);
  const rises = (cells: readonly string[]): boolean =>
    cells.every(
      (cell, at) => /^\d+$/.test(cell) && (at === 0 || Number(cell) > Number(cells[at - 1])),
    );
  if (
    height > wantedRows &&
    !(kept.length > 1 ? rises(kept.map((at) => all[0]!.cells[at] ?? "")) : all[0]!.cells[0] === "")
  )
    misfit();
  const header = table.rows.findLast(({ line }) => line < rows[0]!.line);
  const heads = rows.map(({ cells }) => cells[columns[0]!] ?? "");
  if (
    width > wantedColumns &&
    !(
      rows.length > 1 &&
      rises(heads) &&
      (header ||
        (kept.length === 1 && heads.every((head, at) => Number(head) === axes[0]!.first + at)))
    )
  )
    misfit();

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
  const shift = header ? Math.max(0, kept.at(-1)! + 1 - header.cells.length) : 0;
  const across = header
    ? arranged(kept, axes.at(-1)!, (at) => header.cells[at - shift] ?? "", header)
    : kept;
  const numbers = new NumberCells(table, rows, undefined, REMEDY);
  return arranged(rows, axes[0]!, ({ cells }) => cells[kept[0]! - 1] ?? "", rows[0]!).map((row) =>
    across.map((at) => numbers.text(row, at)),
  );
}

/** The numbers of an array, or without axes the times and values of an input, as plain decimals. */
export function numbersOf(table: Table, axes: readonly Axis[]): string[][] {
  const lines = table.rows.filter(({ isComment }) => !isComment);
  const holdsValue = ({ cells }: Row): boolean => cells.some(isValue);
  const rows = lines.slice(lines.findIndex(holdsValue), lines.findLastIndex(holdsValue) + 1);
  if (rows.length === 0)
    fail("bad-table", table.source.span(), "the table holds no numbers", "Save it as CSV.");
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: width }, (_, at) => at).filter((at) =>
    rows.some(({ cells }) => (axes.length ? isNumber : isValue)(cells[at] ?? "")),
  );
  if (axes.length > 0) return arrayOf(table, axes, rows, columns);
  if (!isNumber(rows[0]!.cells[columns[0]!] ?? ""))
    fail(
      "bad-table",
      table.spanOf(rows[0]!),
      "an input's times must be numbers",
      "Give them in the spec's own time, such as days since its start.",
    );
  const numbers = new NumberCells(table, rows, undefined, REMEDY);
  return rows.map((row) => columns.map((at) => numbers.text(row, at)));
}

export type FileReader = (path: string, span: Span) => string | Uint8Array;

export const tableReader =
  (read: FileReader): TableReader =>
  (path, span, axes) =>
    numbersOf(readTable(path, read(path, span)), axes);
