import { rounded, SolverError } from "../core/errors.js";
import type { Options } from "../core/options.js";
import type { SeriesSum } from "../series/series-sum.js";
import type { Run, Solver } from "./solver.js";

const POINTS = 400;
/** A series is trusted while it is this close to the accurate solution, unless `rtol` says otherwise. */
const TRUSTED = 1e-4;

/** The error of a value, relative to the true one unless that is near a zero of its column. */
export function relativeErrors(values: ArrayLike<number>, exact: Float64Array): number[] {
  const floor = 1e-6 * exact.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-290);
  return Array.from(
    exact,
    (value, row) => Math.abs(values[row]! - value) / Math.max(Math.abs(value), floor),
  );
}

function reference(solver: Solver, { params, initial, scenario }: Options, at: number[]): Run {
  try {
    return solver.solve({ params, initial, scenario, at, rtol: 1e-10 });
  } catch (error) {
    const reached = error instanceof SolverError ? at.filter((time) => time < error.time) : [];
    if (reached.length === 0 || reached.length === at.length) throw error;
    return reference(solver, { params, initial, scenario }, reached);
  }
}

/** Adds to a series run the time up to which it agrees with the accurate solver, and a warning if that is not its end. */
export function withTrust(solver: Solver, options: Options, series: SeriesSum, run: Run): Run {
  const { start, end } = solver.problem;
  const tolerance = options.rtol ?? TRUSTED;
  const at = Array.from({ length: POINTS + 1 }, (_, k) =>
    k === POINTS ? end : start + (end - start) * (k / POINTS) ** 2,
  );
  const curves = series.curves.map((curve) => at.map(curve));
  const exact = reference(solver, options, at);
  const firstOff = Object.values(exact.states).map((column, i) =>
    relativeErrors(curves[i]!, column).findIndex((error) => !(error <= tolerance)),
  );
  const trusted = firstOff.reduce(
    (least, row) => (row < 0 ? least : Math.min(least, row)),
    exact.t.length,
  );
  const trustedUntil = at[Math.max(trusted - 1, 0)]!;
  const message = `the series can be trusted only up to t = ${rounded(trustedUntil, 3)}: after that it is off by more than ${tolerance}, relative`;
  return {
    ...run,
    hbar: series.hbar,
    trustedUntil,
    warnings: trustedUntil < end ? [...run.warnings, { code: "accuracy", message }] : run.warnings,
  };
}
