import { didYouMean } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import { DATE_ORDERS, type DateOrder, dateOrderOf, daysOf, isDate, isoDate } from "./dates.js";
import { type DecimalMark, isMissing, isNumber, NumberCells } from "./number-cells.js";
import { isValue, type Row, type Table } from "./table.js";

export interface TableOptions {
  /** The column of times or dates. Default: the first. */
  readonly time?: string | undefined;
  /** The date, or the number, that is the spec's start time. Default for dates: the earliest. */
  readonly origin?: string | undefined;
  /** `dmy`, `mdy` or `ymd`, or a pattern such as `DD/MM/YYYY`. */
  readonly dateFormat?: string | undefined;
  readonly decimal?: DecimalMark | undefined;
}

/** Columns over time, in ascending order of time. A missing cell is NaN. */
export interface TimeSeries {
  readonly times: readonly number[];
  readonly columns: readonly (readonly number[])[];
  readonly notes: readonly string[];
}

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
  const above = rows.slice(0, first < 0 ? 20 : first);
  const candidates = above.some((row) => !row.isComment && filled(row) > 1)
    ? above.filter(({ isComment }) => !isComment)
    : above.slice(-1);
  const named = rows
    .slice(0, 200)
    .findLast(
      (row, at) =>
        (first < 0 || at <= first) &&
        filled(row) > 1 &&
        row.cells.some((cell) => loosely(cell) === loosely(wanted ?? "\n")),
    );
  const fullest = candidates.find((row) =>
    candidates.every((other) => filled(other) <= filled(row)),
  );
  return (
    named ??
    fullest ??
    fail(
      "bad-table",
      source.span(),
      rows.length ? "the table has no header" : "the table is empty",
      "Start it with a line that names the columns.",
    )
  );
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
  const names = header.cells.filter(Boolean);
  return (
    found ??
    fail(
      "unknown-name",
      table.spanOf(header),
      `there is no column \`${name}\``,
      `${didYouMean(name, names) ?? ""} The columns are: ${names.slice(0, 100).join(", ")}.`.trim(),
    )
  );
}

function orderOf(
  table: Table,
  rows: readonly Row[],
  column: number,
  format: string | undefined,
): DateOrder {
  const given =
    format === undefined
      ? undefined
      : (dateOrderOf(format) ??
        fail("usage", undefined, `unknown date format \`${format}\``, "Use dmy, mdy or ymd."));
  const readings = rows.map(({ cells }) => daysOf(cells[column]!));
  let orders: DateOrder[] = given ? [given] : ["dmy", "mdy"];
  readings.forEach((days, at) => {
    orders = orders.filter((order) => order in days);
    if (orders.length === 0)
      fail(
        "bad-table",
        table.spanOf(rows[at]!, column),
        `\`${rows[at]!.cells[column]}\` is not a date like the others`,
        "Write all dates in one way, and name it with --date-format dmy, mdy or ymd.",
      );
  });
  const differing = readings.findIndex(({ dmy, mdy }) => dmy !== mdy);
  const cell = rows[differing]?.cells[column];
  // Dates with dots have the day first wherever they are usual.
  if (orders.length === 1 || !cell || /^\d+\./.test(cell)) return orders[0]!;
  const { dmy, mdy } = readings[differing]!;
  return fail(
    "ambiguous",
    table.spanOf(rows[differing]!, column),
    `\`${cell}\` is ambiguous: ${isoDate(dmy!)} or ${isoDate(mdy!)}`,
    "Add --date-format dmy or --date-format mdy.",
  );
}

/** The times of some rows in the spec's terms, and what to say about them. */
function timesOf(
  table: Table,
  rows: readonly Row[],
  column: number,
  numbers: NumberCells,
  options: TableOptions,
  start: number,
): { times: number[]; notes: string[] } {
  const { origin } = options;
  if (!rows.every(({ cells }) => isDate(cells[column]!)) && isNumber(rows[0]!.cells[column]!)) {
    if (origin !== undefined && !Number.isFinite(Number(origin)))
      fail(
        "usage",
        undefined,
        `--origin ${origin} is not a number, but the times are`,
        "Give the time that is the spec's start, or name a column of dates with --time.",
      );
    const shift = origin === undefined ? 0 : start - Number(origin);
    return { times: rows.map((row) => Number(numbers.text(row, column)) + shift), notes: [] };
  }
  const order = orderOf(table, rows, column, options.dateFormat);
  const readings = rows.map(({ cells }) => daysOf(cells[column]!));
  const days = readings.map((own) => own[order]!);
  const isTelling = readings.some(({ dmy, mdy }) => dmy !== mdy);
  const given = daysOf(origin ?? "");
  const meant =
    isTelling || options.dateFormat || given.dmy === undefined
      ? (given[order] ?? given.mdy ?? given.dmy)
      : (given.mdy ?? given.dmy) === given.dmy
        ? given.dmy
        : undefined;
  const first =
    origin === undefined
      ? days.reduce((a, b) => Math.min(a, b))
      : (meant ??
        fail(
          "usage",
          undefined,
          `--origin ${origin} is not a date, or is ambiguous`,
          "Write it as 2020-03-01.",
        ));
  return {
    times: days.map((day) => start + (day - first)),
    notes: [
      ...(isTelling ? [`dates ${DATE_ORDERS[order]}`] : []),
      `${isoDate(first)} is t = ${start}, and a day is one unit`,
    ],
  };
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
    if (
      isData ||
      !columns.some((column) => isNumber(row.cells[column] ?? "")) ||
      (row.line > last.line && !/^\d/.test(cell))
    )
      return isData;
    return fail(
      "bad-table",
      table.spanOf(row, time),
      cell ? `\`${cell}\` is not a time or a date` : "this row has no time",
      "Mend it, or remove the row.",
    );
  });
}

/** The first column with a name, since one without holds row numbers. If that is observed, one that is named like a time. */
function usualTimeColumn({ cells }: Row, observed: readonly number[]): number {
  const first = cells.findIndex(Boolean);
  const named = cells.flatMap((cell, at) =>
    /^(?:t|time|day|date|week|month|year)s?$/i.test(cell) ? [at] : [],
  );
  return observed.includes(first) && named.length === 1 ? named[0]! : first;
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
  const { times, notes } = timesOf(table, rows, time, numbers, options, start);
  const order = times.map((_, at) => at).sort((a, b) => times[a]! - times[b]!);
  const values = columns.map((column) =>
    order.map((at) =>
      isMissing(rows[at]!.cells[column] ?? "") ? NaN : Number(numbers.text(rows[at]!, column)),
    ),
  );
  const counted = (count: number, what: string): string[] =>
    count ? [`${count} ${what}${count > 1 ? "s" : ""} skipped`] : [];
  return {
    times: order.map((at) => times[at]!),
    columns: values,
    notes: [
      ...table.notes,
      ...(numbers.usesCommas ? ["decimal commas"] : []),
      `${rows.length} rows on lines ${rows[0]!.line + 1} to ${rows.at(-1)!.line + 1}`,
      `time from \`${header.cells[time]}\``,
      ...notes,
      ...counted(table.rows.length - rows.length - 1, "other line"),
      ...counted(values.flat().filter(Number.isNaN).length, "missing cell"),
    ],
  };
}
