import { dot } from "../../runtime/numerics/dense.js";
import { range } from "../algebra/matrix.js";
import {
  byLoss,
  clamp,
  descend,
  type Effort,
  type Objective,
  type Trial,
  trialAt,
} from "./descent.js";
import type { Score } from "./losses.js";
import type { Point } from "./observations.js";
import type { Unknown } from "./unknowns.js";

/** How many powers of ten are tried on each side of a guess. */
const DECADES = 15;
/** How many of the best scans are followed up. */
const LEADS = 3;
/** A further power of ten must lower the loss to this share, so that a plateau is not crossed. */
const PROGRESS = 0.99;
const ROUGH: Effort = { steps: 30, firstDamping: 1e-2, leastGain: 1e-4 };

/**
 * Squares on a scale that is logarithmic above each series' smallest value. Under the real loss,
 * every curve that is far too low scores alike; this one tells how many powers of ten are missing.
 */
function magnitudeScore(points: readonly Point[]): (expected: readonly number[]) => Score {
  const smallest = new Map<number, number>();
  for (const { series, value } of points)
    if (value) smallest.set(series, Math.min(Math.abs(value), smallest.get(series) ?? Infinity));
  const units = points.map(({ series }) => smallest.get(series) ?? 1);
  return (expected) => {
    const residuals = units.map(
      (unit, at) => Math.asinh(points[at]!.value / unit) - Math.asinh(expected[at]! / unit),
    );
    const deviations = units.map((unit, at) => Math.hypot(unit, expected[at]!));
    return { loss: dot(residuals, residuals) / 2, residuals, deviations, scatters: [] };
  };
}

/** The coordinate of a value that is some powers of ten larger, within the bounds. */
function scaled({ isLog, low, high, scale }: Unknown, coordinate: number, power: number): number {
  const moved = isLog ? coordinate + power * Math.LN10 : (coordinate || scale) * 10 ** power;
  return clamp(moved, low, high);
}

/** The best point, if any is better, among those with the `moving` unknowns scaled together. */
function scan(
  objective: Objective,
  from: readonly number[],
  moving: readonly number[],
): Trial | undefined {
  const first = trialAt(objective, from);
  let best = first;
  for (const sign of [-1, 1]) {
    let last = from;
    let hasRun = first !== undefined;
    for (let power = 1; power <= DECADES; power++) {
      const point = objective.unknowns.map((own, k) =>
        moving.includes(k) ? scaled(own, from[k]!, sign * power) : from[k]!,
      );
      if (point.every((value, k) => value === last[k])) break;
      last = point;
      const trial = trialAt(objective, point);
      // Runs that have begun to fail will go on failing, and those are the slowest.
      if (!trial && hasRun) break;
      hasRun ||= trial !== undefined;
      if (trial && trial.loss < PROGRESS * (best?.loss ?? Infinity)) best = trial;
    }
  }
  return best === first ? undefined : best;
}

/**
 * Starts for a guess that is orders of magnitude off, where the loss is flat and no descent can
 * tell the way. Each unknown is scanned by powers of ten, and so are all together.
 */
export function distantStarts(real: Objective, points: readonly Point[]): (readonly number[])[] {
  const objective = { ...real, score: magnitudeScore(points) };
  const guess = real.unknowns.map(({ start }) => start);
  const all = range(guess.length);
  const lines = [...all.map((k) => [k]), ...(all.length > 1 ? [all] : [])];
  const leads = lines.flatMap((moving) => scan(objective, guess, moving) ?? []);
  const refined = (lead: Trial): Trial =>
    all.reduce((best, k) => scan(objective, best.point, [k]) ?? best, lead);
  return leads
    .sort(byLoss)
    .slice(0, LEADS)
    .flatMap((lead) => [...new Set([lead, refined(lead)])])
    .map((from) => descend(objective, from, ROUGH).point);
}
