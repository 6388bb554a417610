import { didYouMean } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type DecimalMark, isMissing, isNumber, NumberCells } from "./number-cells.js";
import { isValue, type Row, type Table } from "./table.js";
import { type TimeOptions, timesOf } from "./time-column.js";

export interface TableOptions extends TimeOptions {
  /** The column of times or dates. Default: the first. */
  readonly time?: string | undefined;
  readonly decimal?: DecimalMark | undefined;
}

/** Columns over time, in ascending order of time. A missing cell is NaN. */
export interface TimeSeries {
  readonly times: readonly number[];
  readonly columns: readonly (readonly number[])[];
  readonly notes: readonly string[];
}

/** How far down a header is looked for: by a name in it, and in a table that shows no data. */
const MAX_NAMED_HEADER_ROW = 200;
const MAX_HEADER_ROW = 20;
const MAX_LISTED_COLUMNS = 100;

const loosely = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, " ")
    .trim();
const filled = ({ cells }: Row): number => cells.filter(Boolean).length;

/** The row with the wanted name, or else the fullest one above the data. */
export function headerOf({ rows, source }: Table, wanted?: string): Row {
  const first = rows.findIndex((row) => !row.isComment && row.cells.filter(isValue).length > 1);
  const above = rows.slice(0, first < 0 ? MAX_HEADER_ROW : first);
  const plain = above.filter(({ isComment }) => !isComment);
  const candidates = plain.some((row) => filled(row) > 1) ? plain : above.slice(-1);
  const isWanted = (cell: string): boolean =>
    wanted !== undefined && loosely(cell) === loosely(wanted);
  const named = rows
    .slice(0, MAX_NAMED_HEADER_ROW)
    .filter((_, at) => first < 0 || at <= first)
    .findLast((row) => filled(row) > 1 && row.cells.some(isWanted));
  const fullest = candidates.find((row) =>
    candidates.every((other) => filled(other) <= filled(row)),
  );
  const message = rows.length ? "the table has no header" : "the table is empty";
  const help = "Start it with a line that names the columns.";
  return named ?? fullest ?? fail("bad-table", source.span(), message, help);
}

function columnOf(table: Table, header: Row, name: string): number {
  const matching = (same: (cell: string) => boolean): number[] =>
    header.cells.flatMap((cell, at) => (same(cell) ? [at] : []));
  const exact = matching((cell) => cell === name);
  const [found, twin] = exact.length ? exact : matching((cell) => loosely(cell) === loosely(name));
  if (twin !== undefined)
    fail(
      "bad-table",
      table.spanOf(header, twin),
      `two columns are named \`${name}\``,
      "Rename one of them.",
    );
  if (found !== undefined) return found;
  const names = header.cells.filter(Boolean);
  const listing = `The columns are: ${names.slice(0, MAX_LISTED_COLUMNS).join(", ")}.`;
  const help = `${didYouMean(name, names) ?? ""} ${listing}`.trim();
  return fail("unknown-name", table.spanOf(header), `there is no column \`${name}\``, help);
}

/** Rows without a time are titles, units or legends. One that looks like data is an error. */
function dataRows(table: Table, header: Row, time: number, columns: readonly number[]): Row[] {
  const below = table.rows.filter(({ line, isComment }) => line > header.line && !isComment);
  const last = below.findLast(({ cells }) => isValue(cells[time] ?? ""));
  if (!last)
    fail(
      "bad-table",
      table.spanOf(header, time),
      `the column \`${header.cells[time]}\` holds no times or dates`,
      "Name the column of times with --time.",
    );
  return below.filter((row) => {
    const cell = row.cells[time] ?? "";
    const isData = isValue(cell);
    if (isData && row.cells.slice(header.cells.length).some(Boolean))
      fail(
        "bad-table",
        table.spanOf(row, header.cells.length),
        "this row has more cells than the header",
        "Put a number that holds the separator in quotes.",
      );
    if (isData) return true;
    const holdsNumber = columns.some((column) => isNumber(row.cells[column] ?? ""));
    const isFooter = row.line > last.line && !/^\d/.test(cell);
    if (!holdsNumber || isFooter) return false;
    return fail(
      "bad-table",
      table.spanOf(row, time),
      cell ? `\`${cell}\` is not a time or a date` : "this row has no time",
      "Mend it, or remove the row.",
    );
  });
}

/**
 * The first column with a name, since one without holds row numbers. If that is observed, one that
 * is named like a time.
 */
function usualTimeColumn({ cells }: Row, observed: readonly number[]): number {
  const first = cells.findIndex(Boolean);
  const named = cells.flatMap((cell, at) =>
    /^(?:t|time|day|date|week|month|year)s?$/i.test(cell) ? [at] : [],
  );
  return observed.includes(first) && named.length === 1 ? named[0]! : first;
}

function skipped(count: number, what: string): string[] {
  if (count === 0) return [];
  return [`${count} ${what}${count > 1 ? "s" : ""} skipped`];
}

export function timeSeriesOf(
  table: Table,
  names: readonly string[],
  options: TableOptions,
  start: number,
): TimeSeries {
  const header = headerOf(table, names[0]);
  const columns = names.map((name) => columnOf(table, header, name));
  const time =
    options.time === undefined
      ? usualTimeColumn(header, columns)
      : columnOf(table, header, options.time);
  if (columns.includes(time))
    fail(
      "usage",
      table.spanOf(header, time),
      `\`${header.cells[time]}\` cannot be both the time and an observation`,
      "Name the column of times with --time.",
    );
  const rows = dataRows(table, header, time, columns);
  const numbers = new NumberCells(
    table,
    rows,
    options.decimal,
    "Add --decimal point or --decimal comma.",
  );
  const { times, notes } = timesOf({ table, rows, column: time }, numbers, options, start);
  const ascending = times.map((_, at) => at).sort((a, b) => times[a]! - times[b]!);
  const valueAt = (row: Row, column: number): number =>
    isMissing(row.cells[column] ?? "") ? NaN : Number(numbers.text(row, column));
  const values = columns.map((column) => ascending.map((at) => valueAt(rows[at]!, column)));
  return {
    times: ascending.map((at) => times[at]!),
    columns: values,
    notes: [
      ...table.notes,
      ...(numbers.usesCommas ? ["decimal commas"] : []),
      `${rows.length} rows on lines ${rows[0]!.line + 1} to ${rows.at(-1)!.line + 1}`,
      `time from \`${header.cells[time]}\``,
      ...notes,
      ...skipped(table.rows.length - rows.length - 1, "other line"),
      ...skipped(values.flat().filter(Number.isNaN).length, "missing cell"),
    ],
  };
}
