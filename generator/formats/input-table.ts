import { inWords } from "../../runtime/core/suggest.js";
import { fail, KermackError } from "../diagnostics/diagnostic.js";
import type { TableNumbers } from "../model/scope.js";
import { isBelow, placesOfName } from "./header.js";
import type { Layout } from "./layout.js";
import { DECIMAL_REMEDY, isNumber, NumberCells } from "./number-cells.js";
import { isDateOrPeriod } from "./periods.js";
import { layoutOf, type TimeSeries, timeSeriesOf } from "./series-table.js";
import { isValue, type Row, type Table } from "./table.js";
import { WideLayout } from "./wide-layout.js";

const SPEC_REMEDY =
  "Give the table one column of times, with dates written as 2020-03-01, 2020-W10 or Mar 2020.";

const holdsValue = ({ cells, isComment }: Row): boolean => !isComment && cells.some(isValue);

/** The columns in which some row has a value. */
function columnsWith(rows: readonly Row[], test: (cell: string) => boolean): number[] {
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  return [...Array(width).keys()].filter((at) => rows.some(({ cells }) => test(cells[at] ?? "")));
}

/** A table that starts with its data gets a header above its first line. */
function withHeader(table: Table): Table {
  const [first] = table.head;
  if (!holdsValue(first!) || first!.cells.length > 2) return table;
  const header = { line: -1, cells: ["date", "value"], isComment: false };
  return { ...table, head: [header, ...table.head] };
}

/** The column that is named like the input, or else the only one with numbers. */
function valueColumn(table: Table, layout: Layout, input: string): string {
  const { header, names } = layout;
  if (placesOfName(names, input).length > 0) return input;
  if (layout instanceof WideLayout) return names[0]!;
  const rows = table.head.filter((row) => isBelow(header, row));
  const isAmount = (cell: string): boolean => isNumber(cell) && !isDateOrPeriod(cell);
  const candidates = columnsWith(rows, isAmount).flatMap((at) => header.cells[at] || []);
  if (candidates.length === 1) return candidates[0]!;
  const message = candidates.length
    ? `the values of \`${input}\` could be those of ${inWords(
        candidates.map((own) => `\`${own}\``),
        "or",
      )}`
    : "the table has no column of numbers";
  return fail(
    "ambiguous",
    table.spanOf(header),
    message,
    'Name one with `column "…"` after the file.',
  );
}

/** A spec has no flags with which to settle how times are read. */
function seriesIn(table: Table, layout: Layout, name: string): TimeSeries {
  try {
    return timeSeriesOf(table, [name], {}, { start: 0, origin: 0 }, layout);
  } catch (error) {
    if (!(error instanceof KermackError)) throw error;
    const remedied = error.diagnostics.map((own) =>
      own.code === "ambiguous" ? { ...own, help: `${SPEC_REMEDY} ${DECIMAL_REMEDY}` } : own,
    );
    throw new KermackError(remedied);
  }
}

function fromColumn(table: Table, input: string, column: string | undefined): TableNumbers {
  const layout = layoutOf(table, {}, column ?? input);
  const name = column ?? valueColumn(table, layout, input);
  const { times, columns, texts, calendar, warnings } = seriesIn(table, layout, name);
  const kept = [...times.keys()].filter((at) => !Number.isNaN(columns[0]![at]));
  const repeated = kept.find((at, k) => k > 0 && times[at] === times[kept[k - 1]!]);
  if (repeated !== undefined) {
    const message = `\`${input}\` has several values for ${texts[repeated]}`;
    fail("bad-table", table.spanOf(layout.header), message, "Keep one row for each time.");
  }
  return {
    rows: kept.map((at) => [String(times[at]), String(columns[0]![at])]),
    areDates: !!calendar,
    note: `${kept.length} values of \`${name}\`, from ${texts[kept[0]!]} to ${texts[kept.at(-1)!]}`,
    warnings,
  };
}

/** The times and values of an input. */
export function inputNumbers(
  table: Table,
  input: string,
  column: string | undefined,
): TableNumbers {
  const lines = table.rows.filter(({ isComment }) => !isComment);
  const rows = lines.slice(lines.findIndex(holdsValue), lines.findLastIndex(holdsValue) + 1);
  if (rows.length === 0)
    fail("bad-table", table.source.span(), "the table holds no numbers", "Save it as CSV.");
  const columns = columnsWith(rows, isValue);
  const isPlain =
    columns.length <= 2 && !rows[0]!.cells.some(isDateOrPeriod) && column === undefined;
  if (!isPlain) return fromColumn(withHeader(table), input, column);
  const numbers = new NumberCells(table, rows, undefined, DECIMAL_REMEDY);
  return {
    rows: rows.map((row) => columns.map((at) => numbers.text(row, at))),
    note: `${rows.length} times, each with its value`,
    warnings: [],
  };
}
