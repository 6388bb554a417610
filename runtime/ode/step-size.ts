import type { Problem } from "../core/problem.js";

/** A first step is at most this part of its stretch, and changes a state by at most this share. */
const FIRST_STEP_PARTS = 100;
const FIRST_CHANGE = 0.05;
/** Yet it is no less than these shares of the stretch, and of the time itself. */
const LEAST_OF_STRETCH = 1e-9;
const LEAST_OF_TIME = 1e-13;
/** A step is stretched by up to this factor rather than leave a sliver before the limit. */
const MAX_STRETCH = 1.02;
/** A step below this share of the time no longer moves it. */
const RESOLUTION = 4e-16;

export const MIN_STEP = 1e-200;
/** The next step is this share of the one that would just meet the tolerance. */
export const STEP_MARGIN = 0.85;
/** No error estimate shrinks a step by more than this factor. */
export const MAX_SHRINK = 0.2;

/** A first step over which no state that has left zero changes by more than a small share. */
export function firstStep(problem: Problem, rates: Float64Array, limit: number): number {
  const { t, y } = problem;
  let h = (limit - t) / FIRST_STEP_PARTS;
  for (let i = 0; i < y.length; i++)
    if (y[i] !== 0 && Math.abs(rates[i]!) * h > FIRST_CHANGE * Math.abs(y[i]!))
      h = FIRST_CHANGE * Math.abs(y[i]! / rates[i]!);
  const least = Math.max(LEAST_OF_STRETCH * (limit - t), LEAST_OF_TIME * Math.abs(t));
  return Math.min(Math.max(h, least), problem.longestStep);
}

/** The step after a stop. At a mere breakpoint of the delays, the earlier size still serves. */
export function stepAfterStop(
  problem: Problem,
  rates: Float64Array,
  limit: number,
  earlier: number,
): number {
  const fresh = firstStep(problem, rates, limit);
  return problem.past?.isAtBreakpoint ? Math.max(fresh, earlier) : fresh;
}

/** The step to try: one that reaches the limit, if h nearly does. */
export function fitted(h: number, t: number, limit: number): number {
  return MAX_STRETCH * h >= limit - t ? limit - t : h;
}

/** Stops the run if a rejected step cannot shrink any further. */
export function checkShrunk(problem: Problem, h: number): void {
  if (h > RESOLUTION * Math.abs(problem.t) && h > MIN_STEP) return;
  const isLoosened = problem.tolerance.release(problem.y, Infinity);
  if (!isLoosened) problem.stall();
}
