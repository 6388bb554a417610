import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { type Calendar, clockOf, TIME_UNITS } from "../model/calendar.js";
import { columnFormulaOf, columnsIn, increasesIn } from "./column-formula.js";
import { headerOf } from "./header.js";
import { counted } from "../diagnostics/words.js";
import { type Layout, type TimeScale } from "./layout.js";
import { LongLayout, type RowOptions } from "./long-layout.js";
import { type DecimalMark, NumberCells } from "./number-cells.js";
import type { Moment } from "./periods.js";
import { partsOf, rowsOf, type Sample, SampleReader, sumsOf } from "./samples.js";
import {
  type Distinction,
  distinctionsOf,
  labelsByLine,
  namesOf,
  sharedTimeWarning,
} from "./shared-times.js";
import type { Table } from "./table.js";
import { timeScaleOf } from "./time-column.js";
import { WideLayout, wideHeaderOf } from "./wide-layout.js";

export interface TableOptions extends RowOptions {
  /** Adds up the rows that share a time. */
  readonly sum?: boolean | undefined;
  readonly decimal?: DecimalMark | undefined;
}

export type Interval = readonly [from: number, to: number];

/** Formulas of columns over time, in ascending order of time. */
export interface TimeSeries {
  /** A week or a month stands at its start. */
  readonly times: readonly number[];
  /** A missing value is NaN. */
  readonly columns: readonly (readonly number[])[];
  /** The time that each value covers as a count, if a `diff` or a named period says so. */
  readonly covered: readonly (readonly (Interval | undefined)[])[];
  /** Whether each formula takes a `diff`. */
  readonly areIncreases: readonly boolean[];
  readonly mayStart: TimeScale["mayStart"];
  /** How each time is written. */
  readonly texts: readonly string[];
  /** Undefined if the times are numbers. */
  readonly calendar: Calendar | undefined;
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** `wanted` is a name that may help to find the header. */
export function layoutOf(table: Table, options: RowOptions, wanted?: string): Layout {
  const wide = wideHeaderOf(table);
  if (wide) return new WideLayout(table, wide, options);
  return new LongLayout(table, headerOf(table, wanted), options);
}

/** The first sample of the window, and the one after its last. */
function windowOf(
  sums: readonly Sample[],
  scale: TimeScale,
  { from, until }: RowOptions,
): Interval {
  const first = from === undefined ? -Infinity : scale.read("--from", from).start;
  const last = until === undefined ? { start: Infinity } : scale.read("--until", until);
  const isInside = ({ moment: { start } }: Sample): boolean =>
    start >= first && (start <= last.start || start < (last.end ?? -Infinity));
  if (sums.some(isInside)) return [sums.findIndex(isInside), sums.findLastIndex(isInside) + 1];
  const help = `The times run from ${textOf(sums[0]!)} to ${textOf(sums.at(-1)!)}.`;
  return fail("usage", undefined, "no row lies in the window of --from and --until", help);
}

const textOf = ({ stamps }: Sample): string => stamps[0]!.text;
const endOf = ({ moment }: Sample): number => moment.end ?? moment.start;

/** The rows of each region, or whatever else tells them apart, so that `diff` stays within one. */
function tracksOf(
  table: Table,
  samples: Sample[],
  distinctions: readonly Distinction[],
): Sample[][] {
  if (distinctions.length === 0) return [samples];
  const labels = labelsByLine(table, distinctions);
  const tracks = new Map<string, Sample[]>();
  for (const sample of samples) {
    const label = labels[rowsOf(sample)[0]!.line]!;
    if (!tracks.has(label)) tracks.set(label, []);
    tracks.get(label)!.push(sample);
  }
  return [...tracks.values()];
}

interface Placement {
  readonly calendar: Calendar | undefined;
  readonly timeOf: (written: number) => number;
  readonly notes: readonly string[];
}

/** How the table's times become the spec's. `used` are all that will be asked for. */
function placementOf(
  scale: TimeScale,
  first: Moment,
  used: readonly number[],
  options: RowOptions,
  { start, ...stated }: Frame,
): Placement {
  const given =
    options.origin === undefined ? undefined : scale.read("--origin", options.origin).start;
  if (!scale.areDates) {
    const origin = given ?? (options.from === undefined ? start : first.start);
    const notes = origin === start ? [] : [`${origin} is t = ${start}`];
    return { calendar: undefined, timeOf: (time) => time + (start - origin), notes };
  }
  const calendar = {
    origin: given ?? stated.origin ?? first.start,
    unit: options.timeUnit ?? stated.unit ?? "day",
  };
  const clock = clockOf(calendar, used);
  return {
    calendar,
    timeOf: (day) => start + clock.elapsed(day),
    notes: [clock.describe(`t = ${start}`)],
  };
}

/** The spec's start, and as much of a calendar as it states. */
export interface Frame extends Partial<Calendar> {
  readonly start: number;
}

function checkTimeUnit({ timeUnit }: RowOptions, { areDates }: TimeScale): Diagnostic[] {
  if (timeUnit === undefined) return [];
  if (!TIME_UNITS.includes(timeUnit))
    fail("usage", undefined, `unknown time unit \`${timeUnit}\``, "Use day, week, month or year.");
  const message = "the times are numbers, so --time-unit does not change them";
  const help = "They count the spec's own units. Name a column of dates with --time.";
  return areDates ? [] : [diagnostic("doubtful-data", undefined, message, help)];
}

/** Each of `texts` is a column, or a formula of columns. */
export function timeSeriesOf(
  table: Table,
  texts: readonly string[],
  options: TableOptions,
  frame: Frame,
  layout = layoutOf(table, options, texts[0]),
): TimeSeries {
  const formulas = texts.map((text) => columnFormulaOf(text, layout.names));
  const names = [...new Set(formulas.flatMap(columnsIn))];
  const selection = layout.select(names);
  const remedy = "Add --decimal point or --decimal comma.";
  const numbers = new NumberCells(table, selection.rows, options.decimal, remedy);
  const reader = new SampleReader(table, selection, names, numbers);
  const scale = timeScaleOf(table, selection, numbers, options);
  const warnings = [...selection.warnings, ...scale.warnings, ...checkTimeUnit(options, scale)];

  const sums = sumsOf(selection.stamps, scale.moments);
  const [first, end] = windowOf(sums, scale, options);
  const areIncreases = formulas.map((formula) => increasesIn(formula).length > 0);
  const looksBack = areIncreases.includes(true);
  const touched = sums.slice(looksBack ? Math.max(0, first - 1) : first, end);
  const [fullest, another] = touched
    .map(rowsOf)
    .filter(({ length }) => length > 1)
    .sort((a, b) => b.length - a.length);
  const distinctions = fullest
    ? distinctionsOf(table, layout.header, selection.otherColumns, fullest, another)
    : [];
  if (options.sum) warnings.push(...reader.sumWarnings(touched));
  else if (fullest) warnings.push(sharedTimeWarning(table, layout.header, distinctions));

  const needed = sums.slice(looksBack ? 0 : first, end);
  const tracks = options.sum
    ? [needed]
    : tracksOf(table, needed.flatMap(partsOf), looksBack ? distinctions : []);
  const opening = sums[first]!.moment;
  const rows = tracks
    .flatMap((track) => track.map((sample, at) => ({ sample, track, at })))
    .filter(({ sample }) => sample.moment.start >= opening.start)
    .sort((a, b) => a.sample.moment.start - b.sample.moment.start);
  const columns = formulas.map((formula) =>
    rows.map(({ track, at }) => reader.value(formula, track, at)),
  );
  const covered = formulas.map((formula) =>
    rows.map(({ sample, track, at }): Interval | undefined => {
      const before = reader.before(formula, track, at);
      if (before !== undefined) return [endOf(track[before]!), endOf(sample)];
      return sample.moment.end === undefined ? undefined : [sample.moment.start, sample.moment.end];
    }),
  );

  const starts = rows.map(({ sample }) => sample.moment.start);
  const { calendar, timeOf, notes } = placementOf(scale, opening, starts, options, frame);
  const missing = columns.flat().filter(Number.isNaN).length;
  const window =
    `${counted(end - first, "time")} from ` +
    `${textOf(sums[first]!)} to ${textOf(sums[end - 1]!)}`;
  return {
    times: starts.map(timeOf),
    columns,
    covered: covered.map((own) => own.map((span) => span && [timeOf(span[0]), timeOf(span[1])])),
    areIncreases,
    mayStart: scale.mayStart,
    texts: rows.map(({ sample }) => textOf(sample)),
    calendar,
    notes: [
      ...table.notes,
      ...(numbers.usesCommas ? ["decimal commas"] : []),
      ...selection.notes,
      ...scale.notes,
      ...(end - first < sums.length ? [`a window of ${window}`] : []),
      ...(options.sum && fullest ? [`added up over ${namesOf(distinctions) || "rows"}`] : []),
      ...notes,
      ...(missing ? [`${counted(missing, "missing cell")} skipped`] : []),
    ],
    warnings,
  };
}
