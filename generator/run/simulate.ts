import { OptionError, SolverError } from "../../templates/runtime/errors.js";
import type { Kernel } from "../../templates/runtime/kernel.js";
import type { Options } from "../../templates/runtime/options.js";
import { type Run, Solver } from "../../templates/runtime/solver.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { emitModule } from "../emit/module.js";
import { fileSpan, type Model } from "../model/model.js";
import { link, toScripts } from "./link.js";

export const kernelOf = (model: Model): Kernel =>
  link<{ kernel: Kernel }>(toScripts(emitModule(model)), "./model.js").kernel;

/** Runs generated code, and turns what it throws into diagnostics. */
export function reporting<T>(model: Model, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (error instanceof SolverError) fail("run-failed", fileSpan(model), error.problem, error.remedy);
    if (!(error instanceof OptionError)) throw error;
    return fail(
      error.code,
      undefined,
      error.problem,
      error.code === "missing-value" && error.problem.includes("value") ? undefined : error.remedy,
    );
  }
}

export const warningsOf = ({ warnings }: Pick<Run, "warnings">): Diagnostic[] =>
  warnings.map(({ code, message }) => diagnostic(code, undefined, message));

export const simulate = (model: Model, options: Options, solver = new Solver(kernelOf(model))): Run =>
  reporting(model, () => solver.solve(options));
