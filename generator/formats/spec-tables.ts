import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { TableNumbers, TableReader } from "../model/scope.js";
import { arrayNumbers } from "./array-table.js";
import { isNumber, NumberCells } from "./number-cells.js";
import { isValue, readTable, type Row, type Table } from "./table.js";

const REMEDY =
  "Remove the thousands separators, or write one number with other than three decimals.";

/** The times and values of an input. */
function inputNumbers(table: Table): TableNumbers {
  const lines = table.rows.filter(({ isComment }) => !isComment);
  const holdsValue = ({ cells }: Row): boolean => cells.some(isValue);
  const rows = lines.slice(lines.findIndex(holdsValue), lines.findLastIndex(holdsValue) + 1);
  if (rows.length === 0)
    fail("bad-table", table.source.span(), "the table holds no numbers", "Save it as CSV.");
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: width }, (_, at) => at).filter((at) =>
    rows.some(({ cells }) => isValue(cells[at] ?? "")),
  );
  if (!isNumber(rows[0]!.cells[columns[0]!] ?? ""))
    fail(
      "bad-table",
      table.spanOf(rows[0]!),
      "an input's times must be numbers",
      "Give them in the spec's own time, such as days since its start.",
    );
  const numbers = new NumberCells(table, rows, undefined, REMEDY);
  return {
    rows: rows.map((row) => columns.map((at) => numbers.text(row, at))),
    note: `${rows.length} times, each with its value`,
    warnings: [],
  };
}

export type FileReader = (path: string, span: Span) => string | Uint8Array;

export const tableReader =
  (read: FileReader): TableReader =>
  ({ path, sheet, span }, use) => {
    const table = readTable(path, read(path, span), { sheet });
    return use.axes.length > 0 ? arrayNumbers(table, use) : inputNumbers(table);
  };
