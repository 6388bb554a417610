import { sub, sumOf } from "../algebra/arithmetic.js";
import { asPower, type Expr, isNegated, isZero, ONE, symbol } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { initialName } from "../algebra/indices.js";
import { mapMatrix } from "../algebra/matrix.js";
import { namesIn, nodesOf } from "../algebra/traverse.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import { isStratified, type Rule } from "../model/model.js";
import { Analysis } from "./analysis.js";
import { assumptionsAtRest, NO_INFECTED } from "./caveats.js";
import { Context } from "./context.js";
import { statesOf } from "./equilibria/conservation.js";
import type { SymbolicSystem } from "./equilibria/symbolic-system.js";
import { isPositiveAtom } from "./proofs/signs.js";
import { activeGroups, type Groups } from "./strata/groups.js";
import { indexedAnalysis } from "./strata/indexed.js";
import { SymbolicAnalysis } from "./symbolic-analysis.js";

interface Common {
  readonly assumptions: readonly string[];
  /** Why there is no R0, if there is none. */
  readonly noR0: string | undefined;
}

/** Formulas element by element. States are given by their positions. */
export interface ModuleFormulas extends Common {
  readonly kind: "formulas";
  readonly active: readonly number[];
  readonly infected: readonly number[];
  readonly system: SymbolicSystem;
  /** R0, where one formula holds for all parameters. */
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

/** The least of all that the prover takes to be positive. */
function marginOf(symbolic: SymbolicAnalysis, r0: Expr): Expr {
  const { context } = symbolic;
  const used = namesIn([...context.rhs, r0, ...symbolic.withDiseaseFree().stated.values()]);
  const starts = new Set(context.states.map(initialName));
  const positive = [...used]
    .filter((name) => !context.states.includes(name) && !starts.has(name))
    .map(symbol)
    .filter((atom) => isPositiveAtom(context, atom));
  const rests = symbolic.shares.map((group) => sub(ONE, sumOf(group)));
  return call("min", ONE, ...positive, ...rests);
}

/** Whether some rate's denominator is 0 at the disease-free state. */
function mayDieOut(symbolic: SymbolicAnalysis): boolean {
  const { context } = symbolic;
  const atPoint = context.at(symbolic.nextGeneration()!.diseaseFree.formulas!.entries());
  const divisors = nodesOf(context.rhs)
    .map(asPower)
    .filter(([, exponent]) => isNegated(exponent));
  return divisors.some(([base]) => isZero(atPoint(base)));
}

function formulasOf(symbolic: SymbolicAnalysis): ModuleFormulas {
  const { active, infected, system: written } = symbolic.context;
  const attempt = symbolic.attemptedR0();
  const { diseaseFree, formula } = symbolic.nextGeneration() ?? {};
  const isSpecial = !!diseaseFree?.zeros.length;
  // With several disease-free states, the parameters decide which one counts.
  const isSingle = diseaseFree?.candidates?.length === 1 && !diseaseFree.chosen!.roots.length;
  const r0 = isSingle && !isSpecial ? formula : undefined;
  const solved = symbolic.withBranches();
  // V is found as F less the Jacobian, which as it stands would cost digits.
  const system = { ...solved, V: mapMatrix(solved.V, symbolic.context.simplify) };
  return {
    kind: "formulas",
    active,
    infected,
    system: isSpecial ? { ...system, diseaseFree: undefined } : system,
    r0,
    margin:
      r0 && symbolic.isAlwaysThreshold() && !mayDieOut(symbolic)
        ? marginOf(symbolic, r0)
        : undefined,
    assumptions: assumptionsAtRest(written.model),
    noR0: whyNone(attempt),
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
  if (analysis.symbolic && !isUniform) return formulasOf(withAnyStart(analysis.symbolic));
  return {
    kind: "loops",
    active: activeGroups(model),
    groups,
    diseaseFree: indexed?.coordinates ?? model.diseaseFree,
    assumptions,
    noR0: whyNone(analysis.attemptedGroups()),
  };
}
