import {
  largestOf,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
  type Seasons,
} from "./numeric-system.js";
import type { Slopes } from "./slopes.js";

/** A common period may hold the shortest one this often, as a year of 365 days holds a week. */
const MAX_CYCLES = 400;
/** No piece of a cycle is longer than this share of it. */
const LONGEST_PIECE = 1 / 16;
/** The pattern is looked at this often in the shortest period, and then wherever it has changed. */
const LOOKS = 16;
const MAX_DEPTH = 20;

/** Gauss's four points on [0, 1], with their weights. */
const GAUSS = [-1, 1].flatMap((sign) =>
  [-1, 1].map((outer) => ({
    node: 0.5 + (sign * Math.sqrt(3 / 7 + outer * (2 / 7) * Math.sqrt(1.2))) / 2,
    weight: (18 - outer * Math.sqrt(30)) / 72,
  })),
);

/** One period of a system whose rates repeat. */
export interface Cycle {
  readonly start: number;
  readonly period: number;
  /** The ends of the pieces within which the rates are smooth, however short a window is. */
  readonly ends: () => Point;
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

/** The times within the cycle at which the pattern changes, by bisection. */
function breaksOf({ start, pattern }: Seasons, period: number, looks: number): number[] {
  const resolution = 1e-13 * (period + Math.abs(start));
  const breaks: number[] = [];
  const search = (from: number, to: number, before: Point, after: Point): void => {
    if (before.every((value, k) => Object.is(value, after[k]))) return;
    const middle = (from + to) / 2;
    if (to - from <= resolution) return void breaks.push(middle);
    const between = pattern(middle);
    search(from, middle, before, between);
    search(middle, to, between, after);
  };
  const times = Array.from({ length: looks + 1 }, (_, k) => start + (period * k) / looks);
  const patterns = times.map((t) => pattern(t));
  for (let k = 0; k < looks; k++) search(times[k]!, times[k + 1]!, patterns[k]!, patterns[k + 1]!);
  return breaks;
}

const knownEnds = new WeakMap<Seasons, Point>();

function endsOf(seasons: Seasons, period: number, repeats: number): Point {
  if (knownEnds.has(seasons)) return knownEnds.get(seasons)!;
  const ends = [seasons.start];
  for (const end of [...breaksOf(seasons, period, LOOKS * repeats), seasons.start + period]) {
    const from = ends.at(-1)!;
    if (end - from < 1e-11 * period) continue;
    const count = Math.ceil((end - from) / (LONGEST_PIECE * period) - 1e-6) || 1;
    for (let k = 1; k <= count; k++) ends.push(from + ((end - from) * k) / count);
  }
  knownEnds.set(seasons, ends);
  return ends;
}

function piecesOf(cycle: Cycle): { from: number; width: number }[] {
  const ends = cycle.ends();
  return ends.slice(1).map((end, k) => ({ from: ends[k]!, width: end - ends[k]! }));
}

/** The cycle of a periodic system, or why it has to be held at the start all the same. */
export function cycleOf(system: NumericSystem): Cycle | string | undefined {
  const { seasons, orders, active } = system;
  // A frequency of 0 gives an infinite period, and no change.
  const periods = seasons?.periods.map(Math.abs).filter((period) => period !== Infinity) ?? [];
  if (!seasons || periods.length === 0) return undefined;
  if (system.operator || active.some((state) => orders[state]! < 1))
    return "a fractional equation has no periodic solutions";
  if (active.length > MAX_DENSE_STATES) return `the model has more than ${MAX_DENSE_STATES} states`;
  const period = periods.every((own) => own > 0) ? commonPeriod(periods) : undefined;
  if (period === undefined) return `its periods have no common one within ${MAX_CYCLES} cycles`;
  return {
    start: seasons.start,
    period,
    ends: () => endsOf(seasons, period, Math.round(period / Math.min(...periods))),
    at: (t) => ({ ...system, ...seasons.at(t), seasons: undefined }),
  };
}

/** One time within each piece of the cycle. */
export const timesIn = (cycle: Cycle): number[] =>
  piecesOf(cycle).map(({ from, width }) => from + 0.382 * width);

/** The system with its rates averaged over the cycle, which is a first guess and no more. */
export function averaged(system: NumericSystem, cycle: Cycle): NumericSystem {
  const samples = piecesOf(cycle).flatMap(({ from, width }) =>
    GAUSS.map(({ node, weight }) => ({
      own: cycle.at(from + node * width),
      share: (weight * width) / cycle.period,
    })),
  );
  const meanOf = (valuesOf: (own: NumericSystem) => Point): number[] => {
    const all = samples.map(({ own, share }) => valuesOf(own).map((value) => share * value));
    return all[0]!.map((_, k) => {
      const mean = all.reduce((sum, values) => sum + values[k]!, 0);
      const size = all.reduce((sum, values) => sum + Math.abs(values[k]!), 0);
      return Math.abs(mean) < 1e-11 * size ? 0 : mean;
    });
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

/** The ends of panels that cover the cycle, and close in on wherever some values bend. */
export function meshOf(cycle: Cycle, valuesAt: (t: number) => Point): number[] {
  const pieces = piecesOf(cycle);
  // A piece's ends may lie on a jump, so its values are taken just inside them.
  const fifths = [1e-7, 0.25, 0.5, 0.75, 1 - 1e-7];
  const first = pieces.map(({ from, width }) =>
    fifths.map((part) => valuesAt(from + part * width)),
  );
  const all = first.flat();
  const sizes = all[0]!.map((_, k) => largestOf(all.map((values) => values[k]!)));
  const mesh = [cycle.start];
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
  pieces.forEach(({ from, width }, k) => cover(from, from + width, first[k]!, 0));
  return mesh;
}
