import type { Problem } from "../core/problem.js";

/** A first step over which no state that has left zero changes by more than a small share. */
export function firstStep(problem: Problem, rates: Float64Array, limit: number): number {
  const { y } = problem;
  let h = (limit - problem.t) / 100;
  for (let i = 0; i < y.length; i++)
    if (y[i] !== 0 && Math.abs(rates[i]!) * h > 0.05 * Math.abs(y[i]!))
      h = 0.05 * Math.abs(y[i]! / rates[i]!);
  return Math.max(h, 1e-9 * (limit - problem.t), 1e-13 * Math.abs(problem.t));
}

/** The step to try: one that reaches the limit, if h nearly does. */
export function fitted(h: number, t: number, limit: number): number {
  return 1.02 * h >= limit - t ? limit - t : h;
}

/** Stops the run if a rejected step cannot shrink any further. */
export function checkShrunk(problem: Problem, h: number): void {
  if (h > 4e-16 * Math.abs(problem.t) && h > 1e-200) return;
  if (!problem.tolerance.release(problem.y, Infinity)) problem.stall();
}
