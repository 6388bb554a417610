import type { ControlSettings, Optimum } from "../../runtime/control/optimum.js";
import type { Phase } from "../../runtime/control/phases.js";
import type { Expr } from "../algebra/expression.js";
import type { Conditions } from "../derive/control/conditions.js";
import { orError } from "../derive/lazy.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import { describeConditions, shownConditions } from "../document/sections/control.js";
import { documentFor } from "../document/sections/model.js";
import { type Definitions, type Formula, FormulaWriter } from "../document/writers/json.js";
import type { Instance } from "../instance/instance.js";
import { Resolver } from "../model/resolve.js";
import { printerFor } from "../print/spec-printer.js";
import { describeSolution, type Solution, solveControl } from "../report/control.js";
import type { Strategy } from "../report/strategies.js";
import { parseFragment } from "../syntax/parse.js";
import type { Outcome } from "./outcome.js";

export interface ControlOptions extends ControlSettings {
  /** Compares the subsets of the controls. */
  readonly strategies?: boolean | undefined;
  /** The rate of the infections that strategies avert. By default, the new infections of R0. */
  readonly cases?: string | undefined;
}

interface ControlFormulas {
  /** Before it is clipped to the bounds. Null unless `kind` is `interior`. */
  readonly formula: Formula | null;
  readonly lower: Formula;
  readonly upper: Formula;
  readonly kind: "interior" | "bang-bang" | "implicit";
  /** ∂H/∂u, which for a bang-bang control is its switching function. */
  readonly slope: Formula;
  /** What must be above 0 for `formula` to be the optimum, unless it plainly is. */
  readonly condition: Formula | null;
}

/**
 * The formulas of a large model have indices, or are absent. Its numbers are null without values.
 */
export interface ControlResult {
  readonly definitions: Definitions;
  readonly hamiltonian: Formula | null;
  readonly adjoints: Record<string, Formula>;
  readonly transversality: Record<string, Formula>;
  readonly controls: Record<string, ControlFormulas>;
  readonly objective: number | null;
  /** The objective with every control at its lower bound, or where it is held. */
  readonly uncontrolled: number | null;
  readonly converged: boolean | null;
  readonly phases: Record<string, Phase[]> | null;
  readonly otherOptima: readonly number[];
  readonly strategies: readonly Strategy[] | null;
}

function formulasOf(
  { model }: Instance,
  conditions: Conditions | undefined,
): Pick<ControlResult, "definitions" | "hamiltonian" | "adjoints" | "transversality" | "controls"> {
  const writer = new FormulaWriter(model);
  const { adjoints = [], controls = [] } = conditions ?? {};
  const nameOf = (target: Expr): string => printerFor(model).print(target);
  const byState = (key: "rate" | "final"): Record<string, Formula> =>
    Object.fromEntries(adjoints.map((one) => [nameOf(one.state), writer.formula(one[key])]));
  const laws = controls.map(({ control, formula, lower, upper, kind, slope, condition }) => {
    const own: ControlFormulas = {
      formula: writer.optional(formula),
      lower: writer.formula(lower),
      upper: writer.formula(upper),
      kind,
      slope: writer.formula(slope),
      condition: writer.optional(condition),
    };
    return [nameOf(control), own] as const;
  });
  const formulas = {
    hamiltonian: writer.optional(conditions?.hamiltonian),
    adjoints: byState("rate"),
    transversality: byState("final"),
    controls: Object.fromEntries(laws),
  };
  return { definitions: writer.definitions(), ...formulas };
}

/** A spec that lacks values or an end still has formulas, so that error is only returned. */
function attempt(
  instance: Instance,
  { cases: text, ...options }: ControlOptions,
): Solution | KermackError {
  const { scope } = instance.model;
  const syntax =
    text === undefined
      ? undefined
      : parseFragment("--cases", text, scope.tree.vocabulary, (parser) => parser.value());
  const cases = syntax && new Resolver(scope).value(syntax);
  const result = orError(() => solveControl(instance, { ...options, cases }));
  const isOpen = result instanceof KermackError && result.diagnostics[0]!.code === "missing-value";
  if (result instanceof KermackError && (!isOpen || options.strategies)) throw result;
  return result;
}

export interface ControlOutcome extends Outcome<ControlResult> {
  /** Throws if the spec lacks the values for one. */
  solution(): Solution;
  readonly optimum: Optimum | undefined;
}

export function control(instance: Instance, options: ControlOptions): ControlOutcome {
  const { analysis, model } = instance;
  const problem = analysis.control();
  const result = attempt(instance, options);
  const solution = result instanceof KermackError ? undefined : result;
  return {
    json: () => ({
      ...formulasOf(instance, analysis.excess ? shownConditions(analysis) : problem.conditions()),
      objective: solution?.optimum.objective ?? null,
      uncontrolled: solution?.idle?.objective ?? null,
      converged: solution?.optimum.converged ?? null,
      phases: solution?.optimum.phases ?? null,
      otherOptima: solution?.optimum.otherOptima ?? [],
      strategies: solution?.strategies ?? null,
    }),
    document() {
      const document = documentFor(model);
      describeConditions(document, analysis);
      if (result instanceof KermackError)
        document.paragraph(`It is not solved: ${result.diagnostics[0]!.message}.`);
      else describeSolution(document, result);
      return document;
    },
    solution() {
      if (result instanceof KermackError) throw result;
      return result;
    },
    optimum: solution?.optimum,
    diagnostics: solution?.warnings ?? [],
  };
}
