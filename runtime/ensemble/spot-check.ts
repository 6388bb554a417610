import { OptionError, SolverError, type Warning } from "../core/errors.js";
import { METHODS } from "../core/methods.js";
import type { Options } from "../core/options.js";
import type { Solver } from "../solve/solver.js";

/** A warning with the first run that gave it, counted from 0, and how many runs did. */
export type EnsembleWarning = Warning & { readonly run: number; readonly count: number };

/** A parameter or initial value that differs from run to run. */
export interface VariedValue {
  readonly name: string;
  readonly valueIn: (run: number) => number;
}

/** The first, the middle and the last of some runs. */
export function spotRuns(count: number): number[] {
  const runs = [0, Math.round((count - 1) / 2), count - 1];
  return count > 0 ? [...new Set(runs)] : [];
}

/** One run of an ensemble, as options of `solve`. */
export function optionsOfRun(
  { problem }: Solver,
  shared: Options,
  varied: readonly VariedValue[],
  run: number,
): Options {
  const entries = varied.map(({ name, valueIn }) => [name, valueIn(run)] as const);
  const { params, initial } = problem.values.separate(Object.fromEntries(entries));
  return {
    ...shared,
    params: { ...shared.params, ...params },
    initial: { ...shared.initial, ...initial },
  };
}

function inaccuracyOf(solver: Solver, options: Options): Warning | undefined {
  try {
    // What the accurate solver finds comes after the method's own warnings.
    return solver
      .solve(options)
      .warnings.filter(({ code }) => code === "accuracy")
      .at(-1);
  } catch (error) {
    // The ensemble has this run among its failures.
    if (error instanceof SolverError || error instanceof OptionError) return undefined;
    throw error;
  }
}

/**
 * Holds three runs against the accurate solver, unless the method controls its error or is random.
 */
export function spotCheck(
  solver: Solver,
  shared: Options,
  varied: readonly VariedValue[],
  count: number,
): EnsembleWarning | undefined {
  const { family } = METHODS[shared.method ?? "auto"];
  if (family === "adaptive" || family === "stochastic") return undefined;
  const runs = spotRuns(count);
  for (const run of runs) {
    const warning = inaccuracyOf(solver, optionsOfRun(solver, shared, varied, run));
    if (!warning) continue;
    const message = `${warning.message} (${runs.length} of ${count} runs checked)`;
    return { code: warning.code, message, run, count: 1 };
  }
  return undefined;
}
