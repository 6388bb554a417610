import { OptionError, SolverError } from "../../runtime/core/errors.js";
import { isStochastic } from "../../runtime/core/methods.js";
import { checkOptions, type GivenSettings, unusedOptions } from "../../runtime/core/options.js";
import { inWords } from "../../runtime/core/suggest.js";
import type { Run } from "../../runtime/solve/solver.js";
import { type Diagnostic, diagnostic, fail } from "../diagnostics/diagnostic.js";
import { fileSpan, type Model, stemOfElement } from "../model/model.js";
import { reactionsOf } from "../model/reactions.js";
import { locateFailure } from "./locate-failure.js";

/** Runs generated code, and turns what it throws into diagnostics. */
export function reporting<T>(model: Model, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (error instanceof SolverError) {
      const change = model.changes.find(({ label }) => label === error.change);
      if (change) fail("run-failed", change.span, error.problem, error.remedy);
      const cause = locateFailure(model, error);
      const message = cause ? `${error.problem}; ${cause.fault}` : error.problem;
      const flow = error.flow === undefined ? undefined : reactionsOf(model)[error.flow];
      fail("run-failed", (flow ?? cause)?.span ?? fileSpan(model), message, error.remedy);
    }
    if (!(error instanceof OptionError)) throw error;
    // The catalogue's remedy names `--set`, of which a module knows nothing.
    const remedy = error.kind === "missing-value" ? undefined : error.remedy;
    return fail(error.code, undefined, error.problem, remedy);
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

/** Where a run from code only warns of an option that its method has no use for, this fails. */
export function refuseUnusedOptions(
  method: string,
  given: Parameters<typeof unusedOptions>[1],
): void {
  const [unused] = unusedOptions(method, given);
  if (!unused) return;
  const users = inWords(unused.users, "or");
  const hint = unused.option === "order" ? " To change a Caputo order, --set its parameter." : "";
  const message = `--${unused.option} is only for the method ${users}`;
  fail("usage", undefined, message, `Add --method ${users}.${hint}`);
}

/** For what needs the same result from the same values. */
export function refuseChance(method: string | undefined, subject: string, remedy: string): void {
  if (!isStochastic(method)) return;
  const message = `${subject} cannot use the method \`${method}\`, whose runs are random`;
  fail("usage", undefined, message, remedy);
}

/** Refuses bad settings before there is a module to do so. */
export function checkSettings(model: Model, settings: GivenSettings): void {
  const has = (name: unknown): boolean =>
    typeof name === "string" && model.scope.roleOf(stemOfElement(name)) === "param";
  reporting(model, () => checkOptions(settings, { has }));
}
