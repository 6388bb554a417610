import { DAY, dateOf, isDate, monthOf } from "../syntax/dates.js";

export type PeriodKind = "week" | "month" | "quarter" | "year";

/** A time, or a period from `start` up to but without `end`. Dates count days since 1970. */
export interface Moment {
  readonly start: number;
  readonly end?: number;
}

/** A numbered period of a year. `2021-05` has two kinds. */
export interface PeriodLabel {
  readonly year: number;
  readonly number: number;
  readonly kinds: readonly PeriodKind[];
}

const MAX_LABEL_LENGTH = 30;
const PER_YEAR: Readonly<Record<PeriodKind, number>> = { week: 53, month: 12, quarter: 4, year: 1 };
const MARKS: Readonly<Record<string, PeriodKind>> = {
  w: "week",
  kw: "week",
  wk: "week",
  week: "week",
  m: "month",
  q: "quarter",
};

function labelOf(year: string, mark: string, number: number): PeriodLabel | undefined {
  const marked = MARKS[mark.toLowerCase()];
  const named: PeriodKind[] = marked ? [marked] : ["week", "month"];
  const kinds = named.filter((kind) => number >= 1 && number <= PER_YEAR[kind]);
  return kinds.length ? { year: Number(year), number, kinds } : undefined;
}

/** Reads `2021-W05`, `W5 2021`, `2021M05`, `May 2021`, `2021-Q2` and `2021-05`. */
export function periodLabelOf(cell: string): PeriodLabel | undefined {
  if (cell.length > MAX_LABEL_LENGTH) return undefined;
  const text = cell.normalize("NFKC").replace(/[‐-–−]/g, "-");
  const { year, mark, number, name } =
    (
      /^(?<year>\d{4})(?:[-/ _]?(?<mark>w|kw|wk|week|m|q) ?|[-/_])(?<number>\d\d?)$/i.exec(text) ??
      /^(?<mark>w|kw|wk|week|q) ?(?<number>\d\d?)[-/, ]+(?<year>\d{4})$/i.exec(text) ??
      /^(?<name>\p{L}{3,})[-/., ]*(?:de )?(?<year>\d{4})$/u.exec(text) ??
      /^(?<year>\d{4})[-/, ]*(?<name>\p{L}{3,})\.?$/u.exec(text)
    )?.groups ?? {};
  if (!year) return undefined;
  return name ? labelOf(year, "m", monthOf(name) ?? 0) : labelOf(year, mark ?? "", Number(number));
}

export const isYear = (cell: string): boolean => /^(?:19|20)\d\d$/.test(cell);
export const isDateOrPeriod = (cell: string): boolean => isDate(cell) || !!periodLabelOf(cell);

export const SUNDAY = 0;
export const MONDAY = 1;

/** The first week of a year holds 4 January, both for ISO and for the CDC's MMWR. */
function firstWeekOf(year: number, firstWeekday: number): number {
  const fourth = Date.UTC(year, 0, 4) / DAY;
  return fourth - ((dateOf(fourth).getUTCDay() - firstWeekday + 7) % 7);
}

/** Undefined for week 53 of a year that has none. */
export function periodOf(
  { year, number }: PeriodLabel,
  kind: PeriodKind,
  firstWeekday: number,
): Moment | undefined {
  if (kind === "week") {
    const start = firstWeekOf(year, firstWeekday) + 7 * (number - 1);
    return start < firstWeekOf(year + 1, firstWeekday) ? { start, end: start + 7 } : undefined;
  }
  const months = 12 / PER_YEAR[kind];
  const startOf = (count: number): number => Date.UTC(year, months * count) / DAY;
  return { start: startOf(number - 1), end: startOf(number) };
}
