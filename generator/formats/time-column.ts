import { fail } from "../diagnostics/diagnostic.js";
import { DATE_ORDERS, type DateOrder, dateOrderOf, daysOf, isDate, isoDate } from "./dates.js";
import { isNumber, type NumberCells } from "./number-cells.js";
import type { Row, Table } from "./rows.js";

export interface TimeOptions {
  /** The date, or the number, that is the spec's start time. Default for dates: the earliest. */
  readonly origin?: string | undefined;
  /** `dmy`, `mdy` or `ymd`, or a pattern such as `DD/MM/YYYY`. */
  readonly dateFormat?: string | undefined;
}

/** The cells that hold the times or dates of the data. */
export interface TimeColumn {
  readonly table: Table;
  readonly rows: readonly Row[];
  readonly column: number;
}

/** Times in the spec's terms, and what to say about how they were read. */
interface Times {
  readonly times: number[];
  readonly notes: string[];
}

function ordersAllowedBy(format: string | undefined): DateOrder[] {
  if (format === undefined) return ["dmy", "mdy"];
  const help = "Use dmy, mdy or ymd.";
  return [
    dateOrderOf(format) ?? fail("usage", undefined, `unknown date format \`${format}\``, help),
  ];
}

/** The one order of day, month and year in which all the cells are dates. */
function dateOrderIn({ table, rows, column }: TimeColumn, format: string | undefined): DateOrder {
  let orders = ordersAllowedBy(format);
  const readings = rows.map(({ cells }) => daysOf(cells[column]!));
  rows.forEach((row, at) => {
    orders = orders.filter((order) => order in readings[at]!);
    if (orders.length > 0) return;
    const message = `\`${row.cells[column]}\` is not a date like the others`;
    const help = "Write all dates in one way, and name it with --date-format dmy, mdy or ymd.";
    fail("bad-table", table.spanOf(row, column), message, help);
  });
  const differing = readings.findIndex(({ dmy, mdy }) => dmy !== mdy);
  const cell = rows[differing]?.cells[column];
  // Dates with dots have the day first wherever they are usual.
  if (orders.length === 1 || !cell || /^\d+\./.test(cell)) return orders[0]!;
  const { dmy, mdy } = readings[differing]!;
  const message = `\`${cell}\` is ambiguous: ${isoDate(dmy!)} or ${isoDate(mdy!)}`;
  const help = "Add --date-format dmy or --date-format mdy.";
  return fail("ambiguous", table.spanOf(rows[differing]!, column), message, help);
}

/** The origin is read in the order of the data, if that is settled. */
function originDay(origin: string, order: DateOrder, isSettled: boolean): number {
  const days = daysOf(origin);
  const { dmy, mdy } = days;
  const isAmbiguous = !isSettled && dmy !== undefined && mdy !== undefined && dmy !== mdy;
  const day = days[order] ?? mdy ?? dmy;
  if (day !== undefined && !isAmbiguous) return day;
  const message = `--origin ${origin} is not a date, or is ambiguous`;
  return fail("usage", undefined, message, "Write it as 2020-03-01.");
}

function fromDates(cells: TimeColumn, { origin, dateFormat }: TimeOptions, start: number): Times {
  const order = dateOrderIn(cells, dateFormat);
  const readings = cells.rows.map((row) => daysOf(row.cells[cells.column]!));
  const days = readings.map((own) => own[order]!);
  const orderMatters = readings.some(({ dmy, mdy }) => dmy !== mdy);
  const first =
    origin === undefined
      ? days.reduce((a, b) => Math.min(a, b))
      : originDay(origin, order, orderMatters || !!dateFormat);
  return {
    times: days.map((day) => start + (day - first)),
    notes: [
      ...(orderMatters ? [`dates ${DATE_ORDERS[order]}`] : []),
      `${isoDate(first)} is t = ${start}, and a day is one unit`,
    ],
  };
}

export function timesOf(
  cells: TimeColumn,
  numbers: NumberCells,
  options: TimeOptions,
  start: number,
): Times {
  const { rows, column } = cells;
  const areDates = rows.every((row) => isDate(row.cells[column]!));
  if (areDates || !isNumber(rows[0]!.cells[column]!)) return fromDates(cells, options, start);
  const { origin } = options;
  if (origin !== undefined && !Number.isFinite(Number(origin))) {
    const help = "Give the time that is the spec's start, or name a column of dates with --time.";
    fail("usage", undefined, `--origin ${origin} is not a number, but the times are`, help);
  }
  const shift = origin === undefined ? 0 : start - Number(origin);
  return { times: rows.map((row) => Number(numbers.text(row, column)) + shift), notes: [] };
}
