import { dateOf, isoDate } from "../syntax/dates.js";

export const TIME_UNITS = ["day", "week", "month", "year"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** How dates become times. */
export interface Calendar {
  /** The date of the spec's start, in days since 1970. */
  readonly origin: number;
  readonly unit: TimeUnit;
}

export interface Clock {
  /** The units of time from the origin to a day. */
  elapsed(day: number): number;
  /** Says so. `start` is what the origin is called. */
  describe(start: string): string;
}

const DAYS_IN: Readonly<Record<TimeUnit, number>> = {
  day: 1,
  week: 7,
  month: 365.25 / 12,
  year: 365.25,
};

const dayOfMonth = (day: number): number => dateOf(day).getUTCDate();
const monthCount = (day: number): number =>
  12 * dateOf(day).getUTCFullYear() + dateOf(day).getUTCMonth();

function areWholeMonthsApart(origin: number, days: readonly number[]): boolean {
  const agree = (shift: number): boolean =>
    days.every(
      (day) => Number.isInteger(day) && dayOfMonth(day + shift) === dayOfMonth(origin + shift),
    );
  // The last days of months are each one before a first.
  return agree(0) || agree(1);
}

/** Months and years are those of the calendar if all `days` allow it, and else of mean length. */
export function clockOf({ origin, unit }: Calendar, days: readonly number[]): Clock {
  const isUneven = unit === "month" || unit === "year";
  const countsMonths = isUneven && areWholeMonthsApart(origin, days);
  const length = isUneven && !countsMonths ? ` of ${DAYS_IN[unit]} days` : "";
  return {
    elapsed: (day) =>
      countsMonths
        ? (monthCount(day) - monthCount(origin)) / (unit === "year" ? 12 : 1)
        : (day - origin) / DAYS_IN[unit],
    describe: (start) => `${isoDate(origin)} is ${start}, and a ${unit}${length} is one unit`,
  };
}
