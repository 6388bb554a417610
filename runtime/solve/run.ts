import type { Warning } from "../core/errors.js";
import type { Settings } from "../core/options.js";
import type { Fired } from "../core/problem.js";

export interface Run<State extends string = string, Output extends string = string> {
  readonly t: Float64Array;
  readonly states: Record<State, Float64Array>;
  readonly outputs: Record<Output, Float64Array>;
  /** The method that was used, or several in the order they took over, as in `taylor, stiff`. */
  readonly method: string;
  readonly steps: number;
  /** How often the right side, or its series, was worked out. */
  readonly evaluations: number;
  /** The `at` and `when` statements that took effect, in order. */
  readonly events: readonly Fired[];
  /** For a fixed step, the run is held against the accurate solver when this is first read. */
  readonly warnings: readonly Warning[];
  /** For a series: up to when it agrees with the accurate solver. */
  readonly trustedUntil?: number;
  /** For HAM with `hbar: "auto"`: the value that was taken. */
  readonly hbar?: number | undefined;
}

/** Solves again with the values of an earlier run, by the method `auto`. */
export type AccurateSolver = (settings: Pick<Settings, "at" | "rtol" | "maxSteps">) => Run;

/** A value below this share of its column's largest counts as near a zero. */
const NEAR_ZERO = 1e-6;
/** The size that a column of zeros is taken to have. */
const TINY = 1e-290;

/** The error of each value, relative to the true one unless that is near a zero of its column. */
export function relativeErrors(values: ArrayLike<number>, exact: Float64Array): number[] {
  const floor = NEAR_ZERO * exact.reduce((most, value) => Math.max(most, Math.abs(value)), TINY);
  return Array.from(
    exact,
    (value, row) => Math.abs(values[row]! - value) / Math.max(Math.abs(value), floor),
  );
}
