import { pick, solveVector } from "../../runtime/numerics/dense.js";
import { randomSource } from "../../runtime/numerics/random.js";
import type { Score } from "./losses.js";
import type { Predictor } from "./predictor.js";
import type { Unknown } from "./unknowns.js";

const MAX_DESCENT_STEPS = 200;
const CANDIDATES_PER_START = 12;
/**
 * How far a start may lie from the first guess where there is no bound, in units of the unknown's
 * scale.
 */
const REACH = Math.log(10);

/** Damping rises after each step that is tried, and falls after one that lowers the loss. */
const DAMPING = { first: 1e-2, rise: 4, fall: 20, least: 1e-12, most: 1e12 };
/** A search has converged when a step, or its gain, is below this share. */
const STEP_TOLERANCE = 1e-9;
const LOSS_TOLERANCE = 1e-12;

export interface Objective {
  readonly unknowns: readonly Unknown[];
  readonly observed: readonly number[];
  readonly predictor: Pick<Predictor, "values" | "slopes">;
  readonly score: (expected: readonly number[]) => Score;
}

export interface Trial extends Score {
  readonly point: readonly number[];
  readonly expected: readonly number[];
}

export type Minimum = Trial & { readonly converged: boolean };

function trialAt({ predictor, score }: Objective, point: readonly number[]): Trial | undefined {
  const expected = predictor.values(point);
  const trial = expected && { point, expected, ...score(expected) };
  return Number.isFinite(trial?.loss) ? trial : undefined;
}

/** Fisher's information: JᵀWJ, with the inverse variances in W. */
export const informationOf = (slopes: readonly number[][], { variances }: Score): number[][] =>
  slopes.map((a) =>
    slopes.map((b) =>
      variances.reduce((sum, variance, at) => sum + (a[at]! * b[at]!) / variance, 0),
    ),
  );

const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/**
 * Makes a function that gives the end of the step from a trial, for a damping. An unknown that
 * presses against a bound is held there.
 */
function stepper(
  { unknowns, observed }: Objective,
  from: Trial,
  slopes: readonly number[][],
): (damping: number) => number[] {
  const { point, expected, variances } = from;
  const pull = slopes.map((row) =>
    row.reduce(
      (sum, slope, at) => sum + (slope * (observed[at]! - expected[at]!)) / variances[at]!,
      0,
    ),
  );
  const information = informationOf(slopes, from);
  const free = unknowns.flatMap(({ low, high }, k) => {
    const isHeld = point[k] === (pull[k]! > 0 ? high : low);
    return information[k]![k]! > 0 && !isHeld ? [k] : [];
  });
  return (damping) => {
    const damped = pick(information, free).map((row, i) => row.with(i, row[i]! * (1 + damping)));
    const freePull = free.map((k) => pull[k]!);
    const step = solveVector(damped, freePull);
    return unknowns.map(({ low, high, isLog }, k) => {
      const change = step[free.indexOf(k)] ?? 0;
      return clamp(point[k]! + (isLog ? clamp(change, -REACH, REACH) : change), low, high);
    });
  };
}

/** Fisher scoring with Levenberg-Marquardt damping. */
function descend(objective: Objective, from: Trial): Minimum {
  let best = from;
  let damping = DAMPING.first;
  for (let round = 0; round < MAX_DESCENT_STEPS; round++) {
    const { point, loss } = best;
    const slopes = objective.predictor.slopes(point);
    if (!slopes) break;
    const stepWith = stepper(objective, best, slopes);
    const isUnmoved = (value: number, k: number): boolean => {
      const size = objective.unknowns[k]!.isLog ? 1 : Math.abs(value);
      return Math.abs(value - point[k]!) <= STEP_TOLERANCE * size;
    };
    let next: Trial | undefined;
    while (damping < DAMPING.most && !(next && next.loss < loss)) {
      const moved = stepWith(damping);
      if (moved.every(isUnmoved)) return { ...best, converged: true };
      next = trialAt(objective, moved);
      damping *= DAMPING.rise;
    }
    if (!next || next.loss >= loss) return { ...best, converged: !!next };
    best = next;
    damping = Math.max(damping / DAMPING.fall, DAMPING.least);
    if (loss - best.loss <= LOSS_TOLERANCE * Math.abs(loss)) return { ...best, converged: true };
  }
  return { ...best, converged: false };
}

/**
 * The minima that are reached from the first guess and from the most promising of many random
 * points, best first.
 */
export function search(objective: Objective, starts: number, seed: number): Minimum[] {
  const random = randomSource(seed);
  const drawn = ({ low, high, start, scale }: Unknown): number => {
    const from = Number.isFinite(low) ? low : start - REACH * scale;
    const to = Number.isFinite(high) ? high : start + REACH * scale;
    return from + (to - from) * random();
  };
  const byLoss = (a: Trial, b: Trial): number => a.loss - b.loss;
  const candidates = Array.from(
    { length: (starts - 1) * CANDIDATES_PER_START },
    () => trialAt(objective, objective.unknowns.map(drawn)) ?? [],
  ).flat();
  const guess = trialAt(
    objective,
    objective.unknowns.map(({ start }) => start),
  );
  return [...(guess ? [guess] : []), ...candidates.sort(byLoss)]
    .slice(0, starts)
    .map((from) => descend(objective, from))
    .sort(byLoss);
}
