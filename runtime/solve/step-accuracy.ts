import type { Pool } from "../core/buffer-pool.js";
import { rounded, SolverError, type Warning } from "../core/errors.js";
import { type AccurateSolver, relativeErrors, type Run } from "./run.js";

const NOTABLE_ERROR = 1e-3;
const MAX_CHECKED_ROWS = 1000;
/** Ample for an error of that size, and it bounds what a check can cost. */
const REFERENCE = { rtol: 1e-6, maxSteps: 1e5 };

/** Evenly spaced rows of a run. The columns lie one after the other: the times, then the states. */
interface Sample {
  readonly table: Float64Array;
  readonly rows: number;
}

function sampleOf({ t, states }: Run, pool: Pool): Sample {
  const every = Math.ceil(t.length / MAX_CHECKED_ROWS);
  const rows = Math.ceil(t.length / every);
  const columns = [t, ...Object.values(states)];
  const table = pool.take(rows * columns.length);
  for (let at = 0; at < columns.length; at++) {
    const column = columns[at]!;
    for (let row = 0; row < rows; row++) table[at * rows + row] = column[row * every]!;
  }
  return { table, rows };
}

function faultOf({ table, rows }: Sample, accurate: AccurateSolver): string | undefined {
  const columnAt = (at: number): Float64Array => table.subarray(at * rows, (at + 1) * rows);
  let exact: Run;
  try {
    exact = accurate({ ...REFERENCE, at: columnAt(0) });
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    return `the accurate solver cannot confirm this run: ${error.problem}`;
  }
  const errors = Object.entries(exact.states).map(([name, column], state) => ({
    name,
    error: Math.max(...relativeErrors(columnAt(state + 1), column)),
  }));
  const { name, error } = errors.reduce((worst, next) => (next.error > worst.error ? next : worst));
  if (error <= NOTABLE_ERROR) return undefined;
  return `with this step, ${name} is off by up to ${rounded(100 * error, 2)}%`;
}

/**
 * A fixed step controls no error, so its run is held against the accurate solver. That can take
 * longer than the run, so it waits until `warnings` is read, and works from a copy.
 */
export function withStepAccuracy(run: Run, accurate: AccurateSolver, snapshots: Pool): Run {
  const { t, states, outputs, method, steps, evaluations, events } = run;
  let warnings = run.warnings;
  let unchecked: Sample | undefined = sampleOf(run, snapshots);
  return {
    t,
    states,
    outputs,
    method,
    steps,
    evaluations,
    events,
    get warnings(): readonly Warning[] {
      const message = unchecked && faultOf(unchecked, accurate);
      if (message) warnings = [...warnings, { code: "accuracy", message }];
      unchecked = undefined;
      return warnings;
    },
    set warnings(given: readonly Warning[]) {
      warnings = given;
      unchecked = undefined;
    },
  };
}
