import { inWords } from "../../runtime/core/suggest.js";
import { fail } from "../diagnostics/diagnostic.js";
import { isDate } from "../syntax/dates.js";
import { columnOf, isBelow } from "./header.js";
import type { TimeOptions } from "./layout.js";
import { isNumber } from "./number-cells.js";
import { isDateOrPeriod } from "./periods.js";
import type { Row, Table } from "./table.js";
import { isDateName, isPartName, isTimeName, mentions, type TimePart } from "./time-names.js";

const SAMPLE_ROWS = 30;

/** Whether the options speak of dates, of numbers, or of neither. */
export function wantedTimes(options: TimeOptions): "dates" | "numbers" | undefined {
  const given = options.origin ?? options.from ?? options.until;
  if (given !== undefined) return isDateOrPeriod(given) ? "dates" : "numbers";
  return (options.timeUnit ?? options.dateFormat) === undefined ? undefined : "dates";
}

function refuseChoice(table: Table, header: Row, candidates: readonly number[]): never {
  const names = candidates.map((at) => `\`${header.cells[at]}\``);
  const message = `the times could be those of ${inWords(names, "or")}`;
  return fail("ambiguous", table.spanOf(header, candidates[0]), message, "Name one with --time.");
}

/**
 * The first column if it holds dates or is named like a time, and else the dates, wherever they
 * stand. A column without a name holds row numbers.
 */
export function timeColumnOf(
  table: Table,
  header: Row,
  observed: readonly number[],
  options: TimeOptions,
): number {
  if (options.time !== undefined) return columnOf(table, header, options.time);
  const headings = header.cells;
  const below = table.head.filter((row) => isBelow(header, row));
  const sample = below.slice(0, SAMPLE_ROWS);
  const holds = (at: number, test: (cell: string) => boolean): boolean => {
    const cells = sample.map((row) => row.cells[at] ?? "").filter(Boolean);
    return cells.length > 0 && 2 * cells.filter(test).length >= cells.length;
  };
  const free = headings.flatMap((name, at) => (name && !observed.includes(at) ? [at] : []));
  const first = headings.findIndex(Boolean);
  const varies = (at: number): boolean =>
    below.some(({ cells }) => cells[at] !== below[0]!.cells[at]);
  const allDated = free.filter((at) => holds(at, isDateOrPeriod));
  const named = free.filter((at) => isTimeName(headings[at]!) && holds(at, isNumber));
  // A season, or the day of the download, is the same in every row.
  const hasRival = [...allDated, ...named].some(varies);
  const dated = allDated.filter((at) => !hasRival || varies(at) || isTimeName(headings[at]!));
  const wanted = wantedTimes(options);
  if (dated.includes(first)) return first;

  const isCoarse = isPartName(headings[first]!, "year") || isPartName(headings[first]!, "month");
  const countsTime = named.includes(first) && !isCoarse;
  const keepsNumbers = wanted === "numbers" || (countsTime && wanted === undefined);
  if (dated.length > 0 && !(keepsNumbers && holds(first, isNumber))) {
    const days = dated.filter((at) => holds(at, isDate));
    const plain = dated.filter((at) => isDateName(headings[at]!));
    const only = [dated, plain, days].find((columns) => columns.length === 1);
    return only?.[0] ?? refuseChoice(table, header, dated);
  }
  if (named.length > 0) return named[0]!;
  const weeks = free.filter((at) => mentions(headings[at]!, "week") && holds(at, isNumber));
  return holds(first, isNumber) ? first : (weeks[0] ?? first);
}

/** The columns that make up a date together, coarsest first, if `time` is one of them. */
export function datePartsOf(header: Row, time: number): Map<TimePart, number> | undefined {
  const columnFor = (part: TimePart): number =>
    header.cells.findIndex((heading) => isPartName(heading, part));
  const forms: TimePart[][] = [
    ["year", "month", "day"],
    ["year", "week"],
    ["year", "month"],
  ];
  const isHere = (parts: TimePart[]): boolean =>
    parts.every((part) => columnFor(part) >= 0) && parts.map(columnFor).includes(time);
  const parts = forms.find(isHere);
  return parts && new Map(parts.map((part) => [part, columnFor(part)]));
}

/** A row's parts as one date or period. */
export function joinedDate(parts: ReadonlyMap<TimePart, number>, { cells }: Row): string {
  const [year, second = "", day] = [...parts.values()].map((at) => cells[at]);
  if (parts.has("week")) return `${year}-W${second}`;
  if (day !== undefined) return `${year}-${second}-${day}`;
  return isNumber(second) ? `${year}M${second}` : `${second} ${year}`;
}
