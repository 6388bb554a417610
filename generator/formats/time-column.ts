import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { dateScale } from "./date-scale.js";
import { isDate } from "../syntax/dates.js";
import type { Selection, Stamp, TimeOptions, TimeScale } from "./layout.js";
import { isNumber, type NumberCells } from "./number-cells.js";
import { isYear } from "./periods.js";
import type { Table } from "./rows.js";
import { mentions, type TimePart } from "./time-names.js";

/** The numbers at which a count through the year may end. */
const LAST_OF_YEAR: readonly [TimePart, readonly number[]][] = [
  ["week", [52, 53]],
  ["month", [12]],
  ["day", [365, 366]],
];

/** The places at which the times turn against the direction of most. */
function turnsOf(times: readonly number[]): number[] {
  const places = [...times.keys()].slice(1);
  const falls = places.filter((at) => times[at]! < times[at - 1]!);
  const rises = places.filter((at) => times[at]! > times[at - 1]!);
  return falls.length <= rises.length ? falls : rises;
}

/** The length of the year, if the times count its weeks, months or days and start again once. */
function yearLength(times: readonly number[], timeName: string): number | undefined {
  const [turn, another] = turnsOf(times);
  if (turn === undefined || another !== undefined) return undefined;
  const [low, high] = [times[turn - 1]!, times[turn]!].sort((a, b) => a - b) as [number, number];
  const endsYear = LAST_OF_YEAR.some(
    ([part, ends]) => mentions(timeName, part) && ends.includes(high),
  );
  return endsYear && low === 1 ? high : undefined;
}

const namesYears = ({ stamps, timeName }: Selection): boolean =>
  mentions(timeName, "year") && stamps.every(({ text }) => isYear(text));

function numberScale(table: Table, selection: Selection, numbers: NumberCells): TimeScale {
  const { stamps, timeName } = selection;
  const isPlain = ({ text }: Stamp): boolean => /^\d+$/.test(text);
  const written = stamps.map((stamp) =>
    Number(isPlain(stamp) ? stamp.text : numbers.text(stamp.row, stamp.column)),
  );
  const year = yearLength(written, timeName);
  const areYears = namesYears(selection);
  const [turn] = turnsOf(written);
  const earliest = Math.max(written[0]!, written.at(-1)!);
  const countedOn = (time: number): number => (year && time < earliest ? time + year : time);

  const warnings: Diagnostic[] = [];
  if (turn !== undefined && (year || stamps.every(({ rows }) => rows.length === 1))) {
    const message = year
      ? `\`${timeName}\` starts again at the new year, so its 1 is counted on as ${year + 1}`
      : `the times go back from ${written[turn - 1]} to ${written[turn]}, and were put in order`;
    const help = "If they start again each year, add a column `year`, or write dates.";
    const { row, column } = stamps[turn]!;
    warnings.push(diagnostic("doubtful-data", table.spanOf(row, column), message, help));
  }
  return {
    areDates: false,
    moments: written.map((time) =>
      areYears ? { start: time, end: time + 1 } : { start: countedOn(time) },
    ),
    read(flag, text) {
      const time = text.trim() ? Number(text) : NaN;
      const help = "Write it like the times, or name a column of dates with --time.";
      if (!Number.isFinite(time))
        fail("usage", undefined, `${flag} ${text} is not a number, but the times are`, help);
      // A time just before the first row belongs to the old year.
      return { start: flag === "--until" || written.includes(time) ? countedOn(time) : time };
    },
    notes: [],
    warnings,
  };
}

export function timeScaleOf(
  table: Table,
  selection: Selection,
  numbers: NumberCells,
  options: TimeOptions,
): TimeScale {
  const { stamps, timeName } = selection;
  const isCompactPeriod = (text: string): boolean =>
    /^(?:19|20)\d{4}$/.test(text) && (mentions(timeName, "week") || mentions(timeName, "month"));
  const areDates = stamps.every(({ text }) => isDate(text) || isCompactPeriod(text));
  const datesYears = options.timeUnit !== undefined && namesYears(selection);
  return areDates || datesYears || !isNumber(stamps[0]!.text)
    ? dateScale(table, selection, options.dateFormat)
    : numberScale(table, selection, numbers);
}
