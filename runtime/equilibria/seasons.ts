import { largestOf, MAX_DENSE_STATES, type NumericSystem, type Point } from "./numeric-system.js";
import type { Slopes } from "./slopes.js";

/** A common period may hold the shortest one this often, as a year of 365 days holds a week. */
const MAX_CYCLES = 400;
const FIRST_PANELS = 32;
const MAX_DEPTH = 30;
const AVERAGED_SAMPLES = 24;

/** One period of a system whose rates repeat. */
export interface Cycle {
  readonly start: number;
  readonly period: number;
  /** How often the shortest period fits into it. */
  readonly repeats: number;
  readonly at: (t: number) => NumericSystem;
}

function commonPeriod(periods: Point): number | undefined {
  const longest = Math.max(...periods);
  const isMultiple = (span: number, period: number): boolean =>
    Math.abs(span / period - Math.round(span / period)) < 1e-9 * (span / period);
  for (let span = longest; span <= MAX_CYCLES * Math.min(...periods); span += longest)
    if (periods.every((period) => isMultiple(span, period))) return span;
  return undefined;
}

/** The cycle of a periodic system, or why it has to be held at the start all the same. */
export function cycleOf(system: NumericSystem): Cycle | string | undefined {
  const { seasons, orders, active } = system;
  // A frequency of 0 gives an infinite period, and no change.
  const periods = seasons?.periods.map(Math.abs).filter((period) => period !== Infinity) ?? [];
  if (!seasons || periods.length === 0) return undefined;
  if (active.some((state) => orders[state]! < 1))
    return "a fractional equation has no periodic solutions";
  if (active.length > MAX_DENSE_STATES) return `the model has more than ${MAX_DENSE_STATES} states`;
  const period = periods.every((own) => own > 0) ? commonPeriod(periods) : undefined;
  if (period === undefined) return `its periods have no common one within ${MAX_CYCLES} cycles`;
  return {
    start: seasons.start,
    period,
    repeats: Math.round(period / Math.min(...periods)),
    at: (t) => ({ ...system, ...seasons.at(t), seasons: undefined }),
  };
}

/** Times spread over the cycle, off the round ones at which a switch may lie. */
export function timesIn({ start, period, repeats }: Cycle): number[] {
  const count = AVERAGED_SAMPLES * Math.min(repeats, 7) + 1;
  return Array.from({ length: count }, (_, k) => start + (period * (k + 0.382)) / count);
}

/** The system with its rates averaged over the cycle, which is a first guess and no more. */
export function averaged(system: NumericSystem, cycle: Cycle): NumericSystem {
  const systems = timesIn(cycle).map(cycle.at);
  const meanOf = (valuesOf: (own: NumericSystem) => Point): number[] => {
    const all = systems.map(valuesOf);
    return all[0]!.map((_, k) => all.reduce((sum, values) => sum + values[k]!, 0) / all.length);
  };
  const entries: Slopes["entries"] = (x, put) => {
    const means = meanOf(({ slopes }) => {
      const values: number[] = [];
      slopes.entries(x, (_row, _column, value) => values.push(value));
      return values;
    });
    let k = 0;
    system.slopes.entries(x, (row, column) => put(row, column, means[k++]!));
  };
  return {
    ...system,
    rhs: (x) => meanOf(({ rhs }) => rhs(x)),
    slopes: { sharedSums: system.slopes.sharedSums, entries },
    exact: {},
    seasons: undefined,
  };
}

/** The ends of panels that cover the cycle, and close in on wherever some values jump or bend. */
export function meshOf(
  { start, period, repeats }: Cycle,
  valuesAt: (t: number) => Point,
): number[] {
  const count = FIRST_PANELS * repeats;
  const ends = Array.from({ length: 4 * count + 1 }, (_, k) => start + (period * k) / (4 * count));
  const first = ends.map(valuesAt);
  const sizes = first[0]!.map((_, k) => largestOf(first.map((values) => values[k]!)));
  const mesh = [start];
  // The fourth difference of five evenly spaced values measures what a cubic would miss.
  const cover = (from: number, to: number, five: readonly Point[], depth: number): void => {
    const [a, b, c, d, e] = five as [Point, Point, Point, Point, Point];
    const miss = largestOf(
      sizes.map((size, k) => (a[k]! - 4 * b[k]! + 6 * c[k]! - 4 * d[k]! + e[k]!) / size),
    );
    if (!(miss > 1e-4) || depth === MAX_DEPTH) return void mesh.push(to);
    const at = (eighths: number): Point => valuesAt(from + ((to - from) * eighths) / 8);
    cover(from, (from + to) / 2, [a, at(1), b, at(3), c], depth + 1);
    cover((from + to) / 2, to, [c, at(5), d, at(7), e], depth + 1);
  };
  for (let k = 0; k < ends.length - 1; k += 4)
    cover(ends[k]!, ends[k + 4]!, first.slice(k, k + 5), 0);
  return mesh;
}
