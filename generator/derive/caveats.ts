import type { Warning } from "../../runtime/core/errors.js";
import { dependence } from "../algebra/traverse.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { hasKind } from "../model/kinds.js";
import { type Model, ratesOf } from "../model/model.js";
import { periodsOf } from "../model/periods.js";
import { derivativeSentence } from "./operator.js";

/** What goes with a result wherever it is shown. */
export interface Caveats {
  /** What it takes for granted, as sentences. */
  readonly assumptions: readonly string[];
  /** Why it may be wrong or may mislead. */
  readonly warnings: readonly Diagnostic[];
}

const PERIODIC =
  "The rates repeat in time. R0 and the disease-free state are those of the whole cycle, " +
  "unless a warning says otherwise. For other equilibria, time is held at the start.";

/** Equilibria and R0 are those of a model that does not change with time. */
export function assumptionsAtRest(model: Model): string[] {
  const holdsTime = dependence(["t", ...model.inputs.map(({ name }) => name)]);
  const derivative = derivativeSentence(model);
  const assumptions = derivative ? [derivative] : [];
  if (periodsOf(model)) assumptions.push(PERIODIC);
  else if (ratesOf(model).some(holdsTime))
    assumptions.push("The rates depend on time, which is held at the start.");
  if (hasKind(model, "changes") || hasKind(model, "repeats"))
    assumptions.push("The scheduled changes are left out.");
  if (hasKind(model, "events")) assumptions.push("The triggered events are left out.");
  if (model.controls.length > 0) assumptions.push("Each control is held constant.");
  return assumptions;
}

export const infectedSpan = (model: Model): Span => model.infected[0]!.span;

const HELP = "Check the values, the `infected` statement, and which terms count as new infections.";

/** A warning about R0 from the numerical core, placed at the `infected` statement. */
export function r0Diagnostic(model: Model, { code, message }: Warning): Diagnostic {
  return diagnostic(code, infectedSpan(model), message, code === "no-r0" ? HELP : undefined);
}

export const NO_INFECTED = "the spec has no `infected` statement";
