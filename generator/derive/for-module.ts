import { type Expr, isZero } from "../algebra/expression.js";
import { isError, KermackError } from "../diagnostics/diagnostic.js";
import { hasDelays } from "../model/delays.js";
import { isStratified, type Model, type Rule } from "../model/model.js";
import { periodsOf } from "../model/periods.js";
import { Analysis } from "./analysis.js";
import { assumptionsAtRest, NO_INFECTED } from "./caveats.js";
import { Context } from "./context.js";
import { statesOf } from "./equilibria/conservation.js";
import type { SymbolicSystem } from "./equilibria/symbolic-system.js";
import { derivativeSentence, isCaputo, orderParameterOf } from "./operator.js";
import { generalFormula, marginOf } from "./reproduction/validity.js";
import { activeGroups, type Groups } from "./strata/groups.js";
import { indexedAnalysis } from "./strata/indexed.js";
import { SymbolicAnalysis } from "./symbolic-analysis.js";

interface Common {
  readonly assumptions: readonly string[];
  /** For a derivative other than Caputo's: the assumption that names it, and the common order. */
  readonly derivative: string | undefined;
  readonly orderParameter: string | undefined;
  readonly periods: readonly Expr[] | undefined;
  /** Why there is no R0 at any values, if so. */
  readonly noR0: string | undefined;
  /** The model as written, if its rates have delays. All else here is that of the model at rest. */
  readonly delayed: Model | undefined;
}

/** Formulas element by element. States are given by their positions. */
export interface ModuleFormulas extends Common {
  readonly kind: "formulas";
  readonly active: readonly number[];
  readonly infected: readonly number[];
  readonly system: SymbolicSystem;
  /** R0, where one formula holds for all but special values. */
  readonly r0: Expr | undefined;
  /** Positive wherever it is proved that R0 is a threshold. */
  readonly margin: Expr | undefined;
}

/** Rules for whole arrays, which become loops. States are given by their names. */
export interface ModuleLoops extends Common {
  readonly kind: "loops";
  readonly active: readonly string[];
  readonly groups: Groups | undefined;
  /** The disease-free coordinates that are known. */
  readonly diseaseFree: readonly Pick<Rule, "target" | "variables" | "value">[];
}

/** What a generated module needs to work out R0 and the equilibria at any values. */
export type ModuleAnalysis = ModuleFormulas | ModuleLoops;

const derivativeOf = (model: Model): Pick<Common, "derivative" | "orderParameter"> => ({
  derivative: derivativeSentence(model),
  orderParameter: isCaputo(model) ? undefined : orderParameterOf(model),
});

function formulasOf(symbolic: SymbolicAnalysis): ModuleFormulas {
  const { active, infected, system } = symbolic.context;
  const attempt = symbolic.attemptedR0();
  // Other values may give a disease-free state where the spec's do not.
  const isSettled = attempt instanceof KermackError && attempt.diagnostics.some(isError);
  return {
    kind: "formulas",
    active,
    infected,
    system: symbolic.withBranches(),
    r0: generalFormula(symbolic),
    margin: marginOf(symbolic),
    assumptions: assumptionsAtRest(system.model),
    ...derivativeOf(system.model),
    periods: periodsOf(system.model),
    delayed: hasDelays(system.model) ? system.model : undefined,
    noR0: whyNone(isSettled ? attempt : symbolic.attemptedInfection()),
  };
}

function whyNone(attempt: object | undefined): string | undefined {
  if (attempt instanceof KermackError) return attempt.diagnostics[0]!.message;
  return attempt ? undefined : NO_INFECTED;
}

/** Formulas show an initial value of 0 as 0, but a module must let it be overridden. */
function withAnyStart(symbolic: SymbolicAnalysis): SymbolicAnalysis {
  const { context } = symbolic;
  const { laws, diseaseFree = [] } = symbolic.withDiseaseFree();
  const kept = symbolic.nextGeneration()?.diseaseFree.candidates?.flatMap((one) => one.kept);
  const isTakenAsZero = (state: number): boolean => isZero(context.initial(state));
  const restsOnStart = [...laws, ...(kept ?? [])].flatMap(statesOf).some(isTakenAsZero);
  const isSolved = diseaseFree.length > 0 || context.infected.length === 0;
  if (!restsOnStart && (isSolved || !context.active.some(isTakenAsZero))) return symbolic;
  return new SymbolicAnalysis(new Context(context.system, { keepZeros: true }));
}

/** Loops serve a model that is too large for formulas, and one whose strata are all alike. */
export function forModule(analysis: Analysis): ModuleAnalysis {
  const { model, assumptions } = analysis;
  const groups = analysis.groups();
  const indexed = groups && indexedAnalysis(model, groups, true);
  const isUniform = isStratified(model) && (model.infected.length === 0 || !!indexed);
  if (analysis.symbolic && !isUniform) return formulasOf(withAnyStart(analysis.general()!));
  return {
    kind: "loops",
    active: activeGroups(model),
    groups,
    diseaseFree: indexed?.coordinates ?? model.diseaseFree,
    assumptions,
    ...derivativeOf(model),
    periods: periodsOf(model),
    delayed: analysis.hasDelays ? model : undefined,
    noR0: whyNone(analysis.attemptedGroups()),
  };
}
