import { seconds, worstError } from "./measure.js";

const TOLERANCES = Array.from({ length: 53 }, (_, k) => 10 ** (-2 - k / 4));

/** A solver in this process. `columnsOf` turns its result into columns, outside the timing. */
export const inProcess = (name, solve, columnsOf) => ({
  name,
  results: (tolerance) => columnsOf(solve(tolerance)),
  time: (tolerance) => seconds(() => solve(tolerance), 0.3),
});

export const fromRows = (rows) => Array.from(rows[0], (_, i) => rows.map((row) => row[i]));

/** The loosest tolerance at which a solver achieves an error, if there is one. */
export function toleranceFor({ results }, error, reference, floor) {
  // A solver may give up at a tight tolerance, but one that cannot run at all must not pass for slow.
  results(1e-4);
  return TOLERANCES.filter((tolerance) => tolerance <= 1e4 * error).find((tolerance) => {
    try {
      return worstError(results(tolerance), reference, floor) <= error;
    } catch {
      return false;
    }
  });
}

/** Makes a function that times a solver at an achieved error. */
export function timerAt(solver, error, reference, floor) {
  const tolerance = toleranceFor(solver, error, reference, floor);
  return () => (tolerance ? solver.time(tolerance) : Infinity);
}
