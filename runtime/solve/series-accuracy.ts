import { rounded, SolverError, type Warning } from "../core/errors.js";
import type { Problem } from "../core/problem.js";
import type { SeriesSum } from "../series/series-sum.js";
import { type AccurateSolver, relativeErrors, type Run } from "./run.js";

const INTERVALS = 400;
/** How close to the accurate solution a series has to be, unless `rtol` says otherwise. */
const DEFAULT_TOLERANCE = 1e-4;
const REFERENCE_RTOL = 1e-10;

const UNCHECKED: Warning = {
  code: "accuracy",
  message: "the series could not be checked, since the accurate solver cannot start",
};

/** Times that crowd towards the start, where a series is at its best. */
function checkedTimes(start: number, end: number): number[] {
  const timeAt = (k: number): number => start + (end - start) * (k / INTERVALS) ** 2;
  return [...Array.from({ length: INTERVALS }, (_, k) => timeAt(k)), end];
}

/** The accurate run at these times, or at as many of them as come before it fails. */
function asFarAsPossible(accurate: AccurateSolver, at: number[]): Run | undefined {
  try {
    return accurate({ at, rtol: REFERENCE_RTOL });
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    const reached = at.filter((time) => time < error.time);
    if (reached.length === 0) return undefined;
    if (reached.length === at.length) throw error;
    return asFarAsPossible(accurate, reached);
  }
}

/** Adds the time up to which a series agrees with the accurate solver, and warns of the rest. */
export function withSeriesAccuracy(
  run: Run,
  accurate: AccurateSolver,
  { curves, hbar }: SeriesSum,
  { start, end, settings }: Problem,
): Run {
  const tolerance = settings.rtol ?? DEFAULT_TOLERANCE;
  const at = checkedTimes(start, end);
  const exact = asFarAsPossible(accurate, at);
  if (!exact) return { ...run, hbar, trustedUntil: start, warnings: [...run.warnings, UNCHECKED] };
  let accurateRows = exact.t.length;
  Object.values(exact.states).forEach((column, state) => {
    const errors = relativeErrors(at.map(curves[state]!), column);
    const firstOff = errors.findIndex((error) => !(error <= tolerance));
    if (firstOff >= 0) accurateRows = Math.min(accurateRows, firstOff);
  });
  const trustedUntil = at[Math.max(accurateRows - 1, 0)]!;
  const warnings = [...run.warnings];
  if (trustedUntil < end) {
    const message =
      `the series can be trusted only up to t = ${rounded(trustedUntil, 3)}: ` +
      `after that it is off by more than ${tolerance}, relative`;
    warnings.push({ code: "accuracy", message });
  }
  return { ...run, hbar, trustedUntil, warnings };
}
