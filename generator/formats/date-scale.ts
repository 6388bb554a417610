import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import {
  DATE_ORDERS,
  type DateOrder,
  dateOf,
  dateOrderOf,
  daysOf,
  isoDate,
} from "../syntax/dates.js";
import type { Selection, Stamp, TimeScale } from "./layout.js";
import {
  isYear,
  type Moment,
  MONDAY,
  type PeriodKind,
  type PeriodLabel,
  periodLabelOf,
  periodOf,
  SUNDAY,
} from "./periods.js";
import type { Table } from "./rows.js";
import { isDateName, mentions } from "./time-names.js";

/** How dates and periods are written in one table, as far as it shows. */
interface Style {
  readonly order?: DateOrder | undefined;
  readonly kind?: PeriodKind | undefined;
  readonly firstWeekday: number;
}

const WEEK_REMEDY = "Add --date-format mmwr for weeks from Sunday, or week for those from Monday.";

const namesWeeks = (format: string | undefined): boolean => /w/i.test(format ?? "");

/** Also reads what would elsewhere be a number: `202105` and `2021`. */
function labelOf(text: string): PeriodLabel | undefined {
  if (isYear(text)) return { year: Number(text), number: 1, kinds: ["year"] };
  return periodLabelOf(text.replace(/^((?:19|20)\d\d)(\d\d)$/, "$1-$2"));
}

function ordersAllowedBy(format: string | undefined): DateOrder[] {
  if (format === undefined || /^(?:week|mmwr|month)s?$/i.test(format)) return ["dmy", "mdy"];
  const help = "Use dmy, mdy or ymd for dates, and week, mmwr or month for periods.";
  return [
    dateOrderOf(format) ?? fail("usage", undefined, `unknown date format \`${format}\``, help),
  ];
}

/** The one order of day, month and year in which all are dates. Undefined if they read alike. */
function dateOrderIn(
  table: Table,
  stamps: readonly Stamp[],
  format?: string,
): DateOrder | undefined {
  let orders = ordersAllowedBy(format);
  const isGiven = orders.length === 1;
  const readings = stamps.map(({ text }) => daysOf(text));
  stamps.forEach(({ text, row, column }, at) => {
    orders = orders.filter((order) => order in readings[at]!);
    if (orders.length > 0) return;
    const help = "Write all dates in one way, and name it with --date-format dmy, mdy or ymd.";
    fail("bad-table", table.spanOf(row, column), `\`${text}\` is not a date like the others`, help);
  });
  const differing = readings.findIndex(({ dmy, mdy }) => dmy !== mdy);
  if (differing < 0) return isGiven ? orders[0] : undefined;
  const { text, row, column } = stamps[differing]!;
  // Dates with dots have the day first wherever they are usual.
  if (orders.length === 1 || /^\d+\./.test(text)) return orders[0];
  const { dmy, mdy } = readings[differing]!;
  const message = `\`${text}\` is ambiguous: ${isoDate(dmy!)} or ${isoDate(mdy!)}`;
  const help = "Add --date-format dmy or --date-format mdy.";
  return fail("ambiguous", table.spanOf(row, column), message, help);
}

/** A date or a period in an option. A whole day ends where the next starts. */
export function momentIn(
  flag: string,
  text: string,
  style: Style = { firstWeekday: MONDAY },
): Moment {
  const label = labelOf(text);
  const kind = label?.kinds.find((own) => own === style.kind) ?? label?.kinds.at(-1);
  const period = label && periodOf(label, kind!, style.firstWeekday);
  if (period) return period;
  const days = daysOf(text);
  const { dmy, mdy } = days;
  const settled = style.order && days[style.order];
  const isAmbiguous =
    settled === undefined && dmy !== undefined && mdy !== undefined && dmy !== mdy;
  const start = settled ?? mdy ?? dmy;
  if (start !== undefined && !isAmbiguous)
    return text.includes(":") ? { start } : { start, end: start + 1 };
  const finding = isAmbiguous
    ? `is ambiguous: ${isoDate(dmy)} or ${isoDate(mdy)}`
    : "is not a date";
  return fail("usage", undefined, `${flag} ${text} ${finding}`, "Write it as 2020-03-01.");
}

/** The periods whose first days these dates could be. */
function periodsAllowedBy(days: readonly number[]): "week" | "month" | undefined {
  if (days.every((day) => dateOf(day).getUTCDate() === 1)) return "month";
  return days.every((day) => (day - days[0]!) % 7 === 0) ? "week" : undefined;
}

/** Whether dates start their periods, if the heading or the format says so either way. */
function startsPeriods(
  kind: "week" | "month",
  firstDay: number,
  timeName: string,
  format: string | undefined,
): boolean | undefined {
  if (format?.toLowerCase() === kind) return true;
  if (/(?<!cal|kal)end/i.test(timeName)) return false;
  if (/start|begin|commenc|[_ ]of$/i.test(timeName)) return true;
  const isUsualStart = kind === "month" || dateOf(firstDay).getUTCDay() === MONDAY;
  if (mentions(timeName, kind) && isUsualStart) return true;
  return format === undefined ? undefined : false;
}

function dayScale(table: Table, { stamps, timeName }: Selection, format?: string): TimeScale {
  const order = dateOrderIn(table, stamps, format);
  const days = stamps.map(({ text }) => daysOf(text)[order ?? "dmy"]!);
  const allowed = periodsAllowedBy(days);
  const starts = allowed && startsPeriods(allowed, days[0]!, timeName, format);
  const kind = starts ? allowed : undefined;
  const momentOf = (start: number): Moment => {
    if (kind === undefined) return { start };
    return kind === "week" ? { start, end: start + 7 } : momentIn("", isoDate(start).slice(0, 7));
  };
  return {
    areDates: true,
    moments: days.map(momentOf),
    mayStart: starts === undefined && days.length > 2 ? allowed : undefined,
    read: (flag, text) => momentIn(flag, text, { order, firstWeekday: MONDAY }),
    notes: [
      ...(order ? [`dates ${DATE_ORDERS[order]}`] : []),
      ...(kind ? [`each date starts a ${kind}`] : []),
    ],
    warnings: [],
  };
}

/** Whether labels such as `2021-05` are weeks or months, if something says so. */
function statedKind(
  labels: readonly PeriodLabel[],
  timeName: string,
  format?: string,
): PeriodKind | undefined {
  if (format !== undefined) return namesWeeks(format) ? "week" : "month";
  if (mentions(timeName, "week")) return "week";
  // Weeks would not stop at 12 in one year and go on in the next.
  const passesNewYear = labels.some(({ year }) => year !== labels[0]!.year);
  return mentions(timeName, "month") || passesNewYear ? "month" : undefined;
}

function periodScale(table: Table, { stamps, timeName }: Selection, format?: string): TimeScale {
  const spanOf = ({ row, column }: Stamp): Span => table.spanOf(row, column);
  let kinds = labelOf(stamps[0]!.text)!.kinds;
  const labels = stamps.map((stamp) => {
    const label = labelOf(stamp.text);
    kinds = kinds.filter((kind) => label?.kinds.includes(kind));
    const message = `\`${stamp.text}\` is not a week or a month like the others`;
    return kinds.length
      ? label!
      : fail("bad-table", spanOf(stamp), message, "Write all in one way.");
  });
  const stated = kinds.length === 1 ? kinds[0] : statedKind(labels, timeName, format);
  const warnings: Diagnostic[] = [];
  if (stated === undefined) {
    const { year, number } = labels[0]!;
    const readings = `\`${stamps[0]!.text}\` is week ${number} or month ${number} of ${year}`;
    const help = "Add --date-format week or --date-format month.";
    if (!isDateName(timeName)) fail("ambiguous", spanOf(stamps[0]!), readings, help);
    const message = `${readings}; under the heading \`${timeName}\` it is taken as a month`;
    warnings.push(diagnostic("doubtful-data", spanOf(stamps[0]!), message, help));
  }
  const kind = stated ?? "month";
  const firstWeekday = /mmwr|epiweek/i.test(format ?? timeName) ? SUNDAY : MONDAY;
  const weeks = firstWeekday === MONDAY ? "ISO week" : "MMWR week";
  const hasWeek = (year: number, number: number): boolean =>
    labels.some((label) => label.year === year && label.number === number);
  const skips53 = ({ year, number }: PeriodLabel): boolean =>
    number === 52 &&
    hasWeek(year + 1, 1) &&
    !hasWeek(year, 53) &&
    !!periodOf({ year, number: 53, kinds }, "week", firstWeekday);
  const beforeGap = kind === "week" && format === undefined ? labels.findIndex(skips53) : -1;
  if (beforeGap >= 0) {
    const message = `${weeks} 53 of ${labels[beforeGap]!.year} is absent, and is taken as a gap`;
    warnings.push(diagnostic("doubtful-data", spanOf(stamps[beforeGap]!), message, WEEK_REMEDY));
  }
  const refuseWeek = (stamp: Stamp): never =>
    fail("bad-table", spanOf(stamp), `\`${stamp.text}\` is no ${weeks}`, WEEK_REMEDY);
  return {
    areDates: true,
    moments: labels.map(
      (label, at) => periodOf(label, kind, firstWeekday) ?? refuseWeek(stamps[at]!),
    ),
    read: (flag, text) => momentIn(flag, text, { kind, firstWeekday }),
    notes: [`${kind === "week" ? weeks : kind}s`],
    warnings,
  };
}

export const dateScale = (table: Table, selection: Selection, format?: string): TimeScale =>
  (labelOf(selection.stamps[0]!.text) ? periodScale : dayScale)(table, selection, format);
