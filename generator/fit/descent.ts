import { pick, solveVector } from "../../runtime/numerics/dense.js";
import type { Score } from "./losses.js";
import type { Unknown } from "./unknowns.js";

/** One step changes a positive unknown tenfold at most. */
const REACH = Math.log(10);

/** Damping rises after each step that is tried, and falls after one that lowers the loss. */
const DAMPING = { rise: 4, fall: 20, least: 1e-12, most: 1e12 };
/** A search has converged when a step, or its gain, is below this share. */
const STEP_TOLERANCE = 1e-9;
const LOSS_TOLERANCE = 1e-12;

export interface Effort {
  readonly steps: number;
  readonly firstDamping: number;
  /** A gain in the loss that is too small to go on for. */
  readonly leastGain: number;
}

const THOROUGH: Effort = { steps: 200, firstDamping: 1e-2, leastGain: 0 };

export interface Objective {
  readonly unknowns: readonly Unknown[];
  readonly predictor: {
    values(point: readonly number[]): number[] | undefined;
    /** A row for each unknown. */
    slopes(point: readonly number[]): number[][] | undefined;
  };
  readonly score: (expected: readonly number[]) => Score;
}

export interface Trial extends Score {
  readonly point: readonly number[];
  readonly expected: readonly number[];
}

export type Minimum = Trial & { readonly converged: boolean };

export const byLoss = (a: Trial, b: Trial): number => a.loss - b.loss;

export function trialAt(
  { predictor, score }: Objective,
  point: readonly number[],
): Trial | undefined {
  const expected = predictor.values(point);
  const trial = expected && { point, expected, ...score(expected) };
  return Number.isFinite(trial?.loss) ? trial : undefined;
}

/** Fisher's information: JᵀWJ, with the inverse variances in W. */
export const informationOf = (slopes: readonly number[][], { deviations }: Score): number[][] =>
  slopes.map((a) =>
    slopes.map((b) =>
      deviations.reduce((sum, deviation, at) => sum + (a[at]! * b[at]!) / deviation ** 2, 0),
    ),
  );

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/**
 * Makes a function that gives the end of the step from a trial, for a damping. An unknown that
 * presses against a bound is held there.
 */
function stepper(
  { unknowns }: Objective,
  from: Trial,
  slopes: readonly number[][],
): (damping: number) => number[] {
  const { point, residuals, deviations } = from;
  const pull = slopes.map((row) =>
    row.reduce((sum, slope, at) => sum + (slope * residuals[at]!) / deviations[at]!, 0),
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
export function descend(objective: Objective, from: Trial, effort = THOROUGH): Minimum {
  let best = from;
  let damping = effort.firstDamping;
  for (let round = 0; round < effort.steps; round++) {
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
    const rounding = LOSS_TOLERANCE * Math.max(Math.abs(loss), best.residuals.length);
    if (loss - best.loss <= Math.max(rounding, effort.leastGain))
      return { ...best, converged: true };
  }
  return { ...best, converged: false };
}
