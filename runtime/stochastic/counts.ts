// The states that flows move are counts: whole numbers from 0 up.
import { OptionError, rounded } from "../core/errors.js";
import type { Problem } from "../core/problem.js";
import type { Draws } from "../core/reactions.js";

/** 0.07 × 100 misses 7 by rounding, and so may 1e9 − 0.07 × 1e9 its whole number. */
const ROUNDING = 1e-9;
const RELATIVE_ROUNDING = 4 * Number.EPSILON;
/** A count of this many times the initial values has exploded, if the run cannot keep up. */
const EXPLODED = 1000;

/** The whole number that a value is but for rounding, if there is one. */
export function wholeNear(value: number): number | undefined {
  const whole = Math.round(value) + 0;
  const isNear = Math.abs(value - whole) <= ROUNDING + RELATIVE_ROUNDING * Math.abs(value);
  return isNear && Number.isSafeInteger(whole) ? whole : undefined;
}

export function requireCounts(problem: Problem, counted: readonly number[]): void {
  const { y, method, values } = problem;
  for (const state of counted) {
    const whole = wholeNear(y[state]!);
    if (whole === undefined || whole < 0) {
      const start = `${values.stateNames[state]} starts at ${y[state]}`;
      throw new OptionError(
        `\`${method}\` counts individuals, but ${start}`,
        "Give each state a whole number from 0 to 9e15, with floor(…) if need be. Shares must " +
          "be scaled to a population.",
        "bad-value",
      );
    }
    y[state] = whole;
  }
}

/**
 * Rounds what a change has left, up with the chance of each fraction. One random number serves all
 * states, so their total stays if it is whole.
 */
export function roundCounts(problem: Problem, counted: readonly number[], random: Draws): void {
  const { y, values } = problem;
  let carried: number | undefined;
  for (const state of counted) {
    const value = wholeNear(y[state]!) ?? y[state]!;
    y[state] = Math.floor(value);
    if (value < 0 || value > Number.MAX_SAFE_INTEGER) {
      const what = `a change sets ${values.stateNames[state]} to ${rounded(value)}`;
      problem.fail("bad-change", `${what}, which is no count`, "Keep it from 0 to 9e15.");
    }
    if (value === y[state]) continue;
    if (!problem.warnings.some(({ code }) => code === "rounded-count")) {
      const what = `a change leaves ${values.stateNames[state]} at ${rounded(value, 12)}`;
      const rule = "such counts are rounded up or down at random, so that their means stay";
      problem.warn("rounded-count", `at t = ${rounded(problem.t)}, ${what}; ${rule}`);
    }
    carried = (carried ?? random.uniform()) + (value - y[state]);
    if (carried < 1) continue;
    carried--;
    y[state]++;
  }
}

/** Ends a run that has taken too many steps, or whose counts are no longer exact. */
export function failToKeepUp(problem: Problem, counted: readonly number[]): never {
  const { y, values, tolerance, maxSteps, method } = problem;
  const state = counted.reduce((most, next) => (y[next]! > y[most]! ? next : most), 0);
  const growth = `${values.stateNames[state]} has grown to ${rounded(y[state]!, 3)}`;
  const check = "Check the flows that make it grow, or end the run earlier.";
  if (problem.steps < maxSteps)
    problem.fail("blow-up", `the population explodes: ${growth}`, check);
  const limit = `the limit of ${maxSteps} ${method === "ssa" ? "events" : "steps"} is reached`;
  const more = method === "ssa" ? "use the method `tau`, or raise `maxSteps`" : "raise `maxSteps`";
  if (y[state]! > EXPLODED * tolerance.scale)
    problem.fail(
      "blow-up",
      `the population explodes: ${growth}, and ${limit}`,
      `${check} Or ${more}.`,
    );
  return problem.fail("step-limit", limit, `End the run earlier, ${more}.`);
}
