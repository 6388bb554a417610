import { rounded } from "../../runtime/core/errors.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import type { TimeSeries } from "../formats/series-table.js";

/**
 * Data that start this many times their own span after the model are likely to count years, or a
 * spreadsheet's days.
 */
const FAR = 3;
/** Months differ in length by less than this. */
const UNEVEN = 1.2;
/** New cases hardly rise for this many rows without a dip. */
const LONG_RISE = 25;

const doubtful = (message: string, help: string): Diagnostic =>
  diagnostic("doubtful-data", undefined, message, help);

/** Holds the data's times against the spec's span. */
export function spanWarnings(
  data: TimeSeries,
  start: number,
  end: number | undefined,
): Diagnostic[] {
  const { times, texts } = data;
  const first = times[0]!;
  const last = times.at(-1)!;
  if (first > (end ?? start + FAR * (last - first || Infinity))) {
    const message =
      `the data start at t = ${first}, ` + `far from the spec's start; --origin shifts them`;
    return [doubtful(message, "Check that the data mean what the model does.")];
  }
  if (end === undefined || last <= end) return [];
  const inside = times.findLastIndex((time) => time <= end);
  const message =
    `${times.length - inside - 1} of ${times.length} rows lie past the end of the spec's span, ` +
    `up to t = ${rounded(last, 6)} against ${end}, and are used too`;
  return [
    doubtful(message, `Add --until ${texts[inside]} to leave them out, or lengthen the span.`),
  ];
}

/** The first gap between two times that is not like most. */
function oddGap({ times, texts }: TimeSeries, values: readonly number[]): string | undefined {
  const rows = [...times.keys()].filter((at) => at > 0 && times[at] !== times[at - 1]);
  const gapOf = (at: number): number => times[at]! - times[at - 1]!;
  const usual = rows.map(gapOf).sort((a, b) => a - b)[(rows.length - 1) >> 1]!;
  const odd = rows.filter(
    (at) => !Number.isNaN(values[at]) && Math.abs(Math.log(gapOf(at) / usual)) > Math.log(UNEVEN),
  );
  const [at] = odd;
  if (at === undefined) return undefined;
  const others = odd.length > 1 ? ` (one of ${odd.length} such gaps)` : "";
  const apart = `${rounded(gapOf(at), 4)} apart, and most ${rounded(usual, 4)}`;
  return `the rows are unevenly spaced: ${texts[at - 1]} and ${texts[at]} are ${apart}${others}`;
}

/**
 * What stands between counts that come at a longer, regular step, as weekly ones in a daily file.
 */
function fillerIn(values: readonly number[]): "" | "0" | undefined {
  const counts = [...values.keys()].filter((at) => values[at]);
  const steps = counts.slice(1).map((at, k) => at - counts[k]!);
  const isRegular = (step: number, k: number): boolean =>
    step > 1 && steps[k - 1] === step && steps[k - 2] === step;
  const regular = steps.filter(isRegular).length;
  // Rare events fall in step by chance now and then.
  const isWeekly = steps.some((step, k) => step === 7 && isRegular(step, k));
  if (regular === 0 || !(isWeekly || 2 * regular >= steps.length - 2)) return undefined;
  return Number.isNaN(values[counts[steps.findIndex(isRegular)]! + 1]) ? "" : "0";
}

/** Doubts about a series that counts something over an interval. */
export function countWarnings(
  data: TimeSeries,
  series: number,
  { column, isChange }: { readonly column: string; readonly isChange: boolean },
): Diagnostic[] {
  const all = data.columns[series]!;
  const values = all.filter((value) => !Number.isNaN(value));
  if (data.areIncreases[series]) {
    const gap = isChange ? undefined : oddGap(data, all);
    const help = "Hold it against change(…), which follows the gaps.";
    return gap ? [doubtful(`${gap}, so the increases in \`${column}\` are not alike`, help)] : [];
  }
  if (!isChange) return [];
  const warnings: Diagnostic[] = [];
  const isCovered = data.covered[series]!.some(Boolean);
  const gap = isCovered ? undefined : oddGap(data, all);
  if (gap) {
    const message =
      `${gap}; each count of \`${column}\` is taken ` +
      `to cover all the time since the row before`;
    const help =
      "If rows are absent, put them in with an empty cell, or with 0 if nothing happened.";
    warnings.push(doubtful(message, help));
  }
  if (!isCovered && data.mayStart) {
    const period = data.mayStart;
    const message =
      `each count of \`${column}\` is taken to cover the ` +
      `${period} up to its date, not the one that it starts`;
    const help =
      `Add --date-format ${period} for the other ` + `reading, or dmy, mdy or ymd for this one.`;
    warnings.push(doubtful(message, help));
  }
  const filler = fillerIn(all);
  if (filler !== undefined) {
    const rows = filler ? "rows with 0" : "empty rows";
    const message =
      `each count of \`${column}\` is taken to cover its ` +
      `own row, but may also cover the ${rows} before it`;
    warnings.push(
      doubtful(message, `If it does, leave those out with --where "${column}!=${filler}".`),
    );
  }
  const neverFalls = values.every((value, at) => at === 0 || value >= values[at - 1]!);
  const isSuspect = /cum|kumul/i.test(column) || values.length >= LONG_RISE;
  if (neverFalls && isSuspect && values.at(-1)! > values[0]!) {
    const message =
      `\`${column}\` never falls, as a running ` + `total would not, but is taken for new counts`;
    warnings.push(doubtful(message, `If it is a total, observe \`diff(${column})\`.`));
  }
  return warnings;
}
