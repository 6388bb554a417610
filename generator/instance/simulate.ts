import { OptionError, rounded, SolverError } from "../../runtime/core/errors.js";
import type { SolverKernel } from "../../runtime/core/kernel.js";
import type { Options } from "../../runtime/core/options.js";
import { relativeErrors } from "../../runtime/solve/series-accuracy.js";
import { type Run, Solver } from "../../runtime/solve/solver.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { emitModule } from "../emit/module.js";
import { fileSpan, type Model } from "../model/model.js";
import { linkKernel, toScripts } from "./link.js";
import { locateFailure } from "./locate-failure.js";

const FIXED_STEP = ["euler", "heun", "rk3", "rk4", "abm", "gl"];
const NOTABLE_ERROR = 1e-3;

export const kernelOf = (model: Model): SolverKernel => linkKernel(toScripts(emitModule(model)));

/** Runs generated code, and turns what it throws into diagnostics. */
export function reporting<T>(model: Model, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (error instanceof SolverError) {
      const culprit = locateFailure(model, error);
      fail(
        "run-failed",
        culprit?.span ?? fileSpan(model),
        error.problem + (culprit ? `; ${culprit.fault}` : ""),
        error.remedy,
      );
    }
    if (!(error instanceof OptionError)) throw error;
    return fail(
      error.code,
      undefined,
      error.problem,
      error.problem.startsWith("no finite value") ? undefined : error.remedy,
    );
  }
}

/** The result of a run, or undefined if it cannot be made at these values. */
export function unlessFailing<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof SolverError || error instanceof OptionError) return undefined;
    throw error;
  }
}

export const warningsOf = ({ warnings }: Pick<Run, "warnings">): Diagnostic[] =>
  warnings.map(({ code, message }) => diagnostic(code, undefined, message));

/** A fixed step controls no error, so its result is held against that of the accurate solver. */
function fixedStepWarning(
  solver: Solver,
  { params, initial, scenario }: Options,
  run: Run,
): string | undefined {
  const every = Math.ceil(run.t.length / 1000);
  const thinned = (column: Float64Array): Float64Array =>
    column.filter((_, row) => row % every === 0);
  try {
    const exact = solver.solve({
      params,
      initial,
      scenario,
      at: thinned(run.t),
      rtol: 1e-6,
      maxSteps: 1e5,
    });
    const worst = Object.entries(exact.states).map(([name, column]) => ({
      name,
      error: Math.max(...relativeErrors(thinned(run.states[name]!), column)),
    }));
    const { name, error } = worst.reduce((a, b) => (b.error > a.error ? b : a));
    return error > NOTABLE_ERROR
      ? `with this step, ${name} is off by up to ${rounded(100 * error, 2)}%`
      : undefined;
  } catch (error) {
    if (error instanceof SolverError)
      return `the accurate solver cannot confirm this run: ${error.problem}`;
    throw error;
  }
}

export function simulate(
  model: Model,
  options: Options,
  solver = new Solver(kernelOf(model)),
): Run {
  const run = reporting(model, () => solver.solve(options));
  const message = FIXED_STEP.includes(run.method)
    ? fixedStepWarning(solver, options, run)
    : undefined;
  return message ? { ...run, warnings: [...run.warnings, { code: "accuracy", message }] } : run;
}
