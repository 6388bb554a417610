import { evaluator } from "../algebra/evaluate.js";
import { type Expr, isZero, num, UNDEFINED } from "../algebra/expression.js";
import { initialName } from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import { namesIn, substitute, substituter } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { Caveats } from "../derive/caveats.js";
import { Context } from "../derive/context.js";
import { laggedOf } from "../derive/delays/slopes.js";
import type { Equilibrium } from "../derive/equilibria/equilibria.js";
import { elasticities } from "../derive/reproduction/sensitivity.js";
import { initialRates } from "../derive/series/series.js";
import { fail } from "../diagnostics/diagnostic.js";
import { R0, type Subject } from "./claim-resolver.js";
import type { Claim, Formulas, Stated, SubjectClaim } from "./claims.js";
import { isOfControl } from "./control-subjects.js";
import { deriveCondition } from "./control.js";
import { type Point, samplePoints } from "./points.js";
import { formulaOfSeries, variesInTime } from "./series-subject.js";

/** One thing that a subject may mean. An endemic coordinate has one for each branch. */
export interface Meaning {
  readonly formula: Expr | undefined;
  /** At the spec's values. NaN if it has none. */
  readonly value: number;
  /** At other values, in floating point, where there is no formula. */
  readonly at?: (values: ReadonlyMap<string, number>) => number;
  /** The equilibrium that it belongs to, for the states in a claim. */
  readonly equilibrium?:
    | {
        readonly formulas: readonly Expr[] | undefined;
        readonly point: readonly number[] | undefined;
      }
    | undefined;
}

export interface Derivation extends Partial<Caveats> {
  readonly meanings: readonly Meaning[];
  /** Why the meanings may not be all, or not the ones that the claim is about. */
  readonly doubt?: string | undefined;
  /** The state of an endemic coordinate that lacks a formula on some branch. */
  readonly implicit?: number | undefined;
}

const FEASIBILITY_SAMPLES = 600;

/** Values at which the coordinates of a branch are all non-negative, if a sample has them. */
export function feasiblePoint(context: Context, formulas: readonly Expr[]): Point | undefined {
  return samplePoints(context, formulas, FEASIBILITY_SAMPLES, (seed) => seed % 3 > 0).find(
    (point) => {
      const valueOf = evaluator((name) => point.get(name));
      return formulas.every((formula) => valueOf(formula) >= 0);
    },
  );
}

export function isEverFeasible({ context }: Analysis, { formulas, found }: Equilibrium): boolean {
  return !!found?.feasible || (!!formulas && !!feasiblePoint(context, formulas));
}

function endemicMeanings(analysis: Analysis, state: number, atValues: boolean): Derivation {
  const { list, implicit, obstacle, complete } = analysis.equilibria();
  const branches = list.filter((one) => one.kind === "endemic" && isEverFeasible(analysis, one));
  const meanings = branches.map(({ formulas, found }) => ({
    formula: formulas?.[state],
    value: found?.point[state] ?? NaN,
    equilibrium: { formulas, point: found?.point },
  }));
  const isOpen = atValues ? !complete : implicit.length > 0 || obstacle;
  if (!isOpen) return { meanings };
  const doubt = "not every endemic branch has a closed form";
  return { meanings, doubt, implicit: atValues ? undefined : state };
}

type AtRest = Extract<Subject, { kind: "R0" | "dfe" | "endemic" | "sensitivity" }>;

export const isAtRest = (subject: Subject): subject is AtRest =>
  ["R0", "dfe", "endemic", "sensitivity"].includes(subject.kind);

export function subjectsOf(claim: SubjectClaim | Formulas): Subject[] {
  return "subject" in claim ? [claim.subject] : [...claim.subjects.values()];
}

/** Whether a claim is about a series as a function of time. */
export const isOfSeries = (claim: Claim): boolean =>
  subjectsOf(claim).some((subject) => subject.kind === "series" && variesInTime(subject));

/** Whether there is an R0 to speak of. */
export const hasSoundR0 = (analysis: Analysis): boolean =>
  !!analysis.reproduction()?.value && analysis.r0Diagnostics().length === 0;

export function requireInfected({ model }: Analysis, { span }: Stated): void {
  if (model.infected.length > 0) return;
  const message = "this claim needs an `infected` statement in the spec";
  fail("wrong-kind", span, message, "Add one, as in `infected E, I`.");
}

/** Why formulas have no value at an equilibrium, if they hold a state that only counts. */
export function doubtOfCounters(
  { states, active }: Context,
  formulas: readonly Expr[],
): string | undefined {
  const used = namesIn(formulas);
  const counter = states.find((name, at) => used.has(name) && !active.includes(at));
  return counter && `no rate depends on ${counter}, so equilibria do not fix it`;
}

function meaningsOfR0(analysis: Analysis, subject: AtRest, state: number): Derivation {
  analysis.requireUnambiguous();
  const reproduction = analysis.reproduction();
  if (!reproduction) return { meanings: [], doubt: analysis.whyNoR0() };
  const { value, point, steps, warnings } = reproduction;
  const equilibrium = { formulas: steps?.diseaseFree.formulas, point };
  if (subject.kind === "dfe") {
    const formula = steps?.diseaseFree.formulas?.[state];
    return { meanings: [{ formula, value: point?.[state] ?? NaN, equilibrium }], warnings };
  }
  if (subject.kind === "R0") {
    const at: Meaning["at"] = (values) =>
      analysis.numbers().r0At({ values, defaultsFollow: false });
    return { meanings: [{ formula: steps?.formula, value, at, equilibrium }], warnings };
  }
  const known = analysis.sensitivity().elasticities.find(({ name }) => name === subject.name);
  const meaning = known ?? elasticities(analysis, [subject.name])[0]!;
  return { meanings: [{ ...meaning, equilibrium }], warnings };
}

function meaningsAtRest(analysis: Analysis, claim: SubjectClaim, subject: AtRest): Derivation {
  const { states, active } = analysis.context;
  requireInfected(analysis, claim);
  const isCoordinate = subject.kind === "dfe" || subject.kind === "endemic";
  const state = isCoordinate ? states.indexOf(subject.name) : -1;
  if (isCoordinate && !active.includes(state))
    return { meanings: [], doubt: "no rate depends on this state, so equilibria do not fix it" };
  const doubt = doubtOfCounters(analysis.context, [claim.value]);
  if (doubt) return { meanings: [], doubt };
  if (subject.kind === "endemic") return endemicMeanings(analysis, state, !!claim.tolerance);
  return meaningsOfR0(analysis, subject, state);
}

/** What the model gives for the subject of a claim. */
export function derive(
  analysis: Analysis,
  claim: SubjectClaim,
  subject: Exclude<Subject, { kind: "value" }>,
): Derivation {
  if (isAtRest(subject)) {
    const limits = claim.tolerance ? [] : analysis.formulaLimits();
    const assumptions = [...analysis.assumptions, ...limits];
    return { ...meaningsAtRest(analysis, claim, subject), assumptions };
  }
  if (isOfControl(subject)) return deriveCondition(analysis, subject);
  const { context } = analysis;
  const known = (formula: Expr): Meaning[] => [{ formula, value: context.valueOf(formula) }];
  const state = context.states.indexOf(subject.name);
  if (subject.kind === "jacobian") {
    const column = context.states.indexOf(subject.by);
    if (laggedOf(context).some(({ jacobian }) => !isZero(jacobian[state]![column]!))) {
      const doubt =
        `this rate reads the past of ${subject.by}, ` + `so it has a derivative for each lag`;
      return { meanings: [], doubt };
    }
    const formula = analysis.jacobianEntry(state, column);
    if (subject.at !== "dfe") return { meanings: known(formula) };
    const ofR0 = derive(analysis, claim, { kind: "R0" });
    const meanings = ofR0.meanings.map(({ equilibrium }) => ({ formula, value: NaN, equilibrium }));
    return { ...ofR0, meanings };
  }
  const { formula, isModified, ...caveats } = formulaOfSeries(context, subject, !claim.tolerance);
  const doubt = "this term has no closed form, and ours is that of a modified series";
  const meanings = known(formula);
  return isModified ? { meanings, doubt } : { meanings, ...caveats };
}

export function formulaOfR0(analysis: Analysis, { span }: Stated): Expr {
  analysis.requireUnambiguous();
  const message = "this claim uses R0, which has no formula";
  const formula = analysis.reproduction()?.steps?.formula;
  return formula ?? fail("wrong-kind", span, message, "Define R0 with `let`.");
}

/** A claim's states are the coordinates of the equilibrium that it is about. */
export function atEquilibrium(
  context: Context,
  claimed: Expr,
  meaning: Meaning,
): { claimed: Expr; meaning: Meaning } {
  const { equilibrium, value } = meaning;
  if (!equilibrium || !context.holdsState(claimed)) return { claimed, meaning };
  const { formulas, point = [] } = equilibrium;
  if (formulas) return { claimed: context.at(formulas.entries())(claimed), meaning };
  const numbers = context.states.map((_, state) =>
    Number.isFinite(point[state]) ? num(Rational.fromNumber(point[state]!)) : UNDEFINED,
  );
  // Numbers serve only at the spec's values.
  return {
    claimed: context.at(numbers.entries())(claimed),
    meaning: { formula: undefined, value },
  };
}

/** A formula with R0 and M1, M2, … put in. */
export function withDerived(analysis: Analysis, claim: Stated, formula: Expr): Expr {
  const used = [...namesIn([formula])];
  const known = new Map<string, Expr>();
  if (used.includes(R0)) known.set(R0, formulaOfR0(analysis, claim));
  if (used.some((name) => name.startsWith("#M")))
    initialRates(analysis.context).forEach((rate, at) => known.set(`#M${at + 1}`, rate));
  return substituter(known)(formula);
}

/** A formula as equilibria see it: with time held, and with the initial values that are 0. */
export function atRest(analysis: Analysis, formula: Expr, isExact: boolean): Expr {
  const { context } = analysis;
  const initial = context.states.map(
    (name, state) => [initialName(name), context.initial(state)] as const,
  );
  const held = context.holdTime(substitute(formula, initial));
  return analysis.special() && isExact ? analysis.symbolic!.context.read(held) : held;
}

export function resolved(analysis: Analysis, claim: SubjectClaim): Expr {
  const formula = withDerived(analysis, claim, claim.value);
  return isAtRest(claim.subject) ? atRest(analysis, formula, !claim.tolerance) : formula;
}
