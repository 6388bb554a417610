import { eachPath, type PathsOptions, Totals } from "../../runtime/solve/paths.js";
import type { Run } from "../../runtime/solve/solver.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { reporting, warningsOf } from "../instance/failures.js";
import type { Instance } from "../instance/instance.js";

const POINTS = 250;
/** More runs would not move a band by much more than a line's width. */
export const MAX_DRAWN_RUNS = 1000;

export interface DrawnRuns {
  readonly t: readonly number[];
  /** By column, and then by run. */
  readonly curves: readonly (readonly Float64Array[])[];
  /** The first of each kind. */
  readonly warnings: Diagnostic[];
}

/** Some columns of the first stochastic runs, at enough times to draw them. */
export function drawnRuns(
  instance: Instance,
  options: Omit<PathsOptions, "runs">,
  runs: number,
  columnsOf: (run: Run) => Float64Array[],
): DrawnRuns {
  let { t } = instance.simulate(options);
  const hasRows = (options.every ?? options.at) !== undefined;
  const rows = hasRows ? {} : { every: (t.at(-1)! - t[0]!) / POINTS || 1 };
  const curves: Float64Array[][] = [];
  const totals = new Totals();
  const drawn = { ...options, ...rows, runs: Math.min(runs, MAX_DRAWN_RUNS) };
  reporting(instance.model, () => {
    for (const path of eachPath(instance.solver(), drawn)) {
      columnsOf(path).forEach((column, at) => (curves[at] ??= []).push(column.slice()));
      totals.add(path);
      t = path.t;
    }
  });
  return { t: Array.from(t), curves, warnings: warningsOf(totals) };
}
