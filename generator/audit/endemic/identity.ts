import { sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isZero, ZERO } from "../../algebra/expression.js";
import { Precise } from "../../algebra/precise.js";
import { substituter } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { Canonical } from "../canonical.js";
import type { Relation } from "../claims.js";
import { DIGITS } from "../closeness.js";
import type { FilledIn } from "../filled-in.js";
import { type Judgement, NO_BRANCH, undecided, withNotes } from "../finding.js";
import { decideIdentity } from "../identity.js";
import type { Sides } from "../claims.js";
import type { SecondOpinion } from "../second-opinion.js";
import { isEverFeasible } from "../subjects.js";
import { explainFailure } from "./explain.js";
import { Reduction } from "./reduction.js";
import { isPositive, vanishesAt, type Witness, witnessesOf } from "./witnesses.js";

type Method = Judgement["method"];

/** Makes a function that tells whether the equations alone make a formula 0 at such equilibria. */
function byEquations(
  symbolic: SymbolicAnalysis,
  witnesses: readonly Witness[],
): (expr: Expr) => boolean {
  const { active } = symbolic.context;
  const supports = witnesses.map(({ coordinates }) =>
    active.filter((state) => coordinates[state]! > 0),
  );
  const distinct = new Map([active, ...supports].map((support) => [support.join(), support]));
  const reductions = [...distinct.values()].map((support) => new Reduction(symbolic, support));
  return (expr) => reductions.every((reduction) => reduction.isEmpty || reduction.annuls(expr));
}

/** Where every branch has a closed form, a claim with a root in it can be held against each. */
function byClosedForms(analysis: Analysis, [left, right]: Sides, isInside: boolean): Method {
  const { context } = analysis;
  const { list, implicit, free, obstacle } = analysis.equilibria();
  if (obstacle || implicit.length > 0 || free.length > 0) return undefined;
  const endemic = list.filter((one) => one.kind === "endemic" && isEverFeasible(analysis, one));
  const closed = endemic.map(({ formulas }) => formulas);
  const branches = closed.filter(
    (one) => !isInside || !context.active.some((state) => one && isZero(one[state]!)),
  );
  if (branches.length === 0 || branches.includes(undefined)) return undefined;
  const decisions = branches.map((formulas) => {
    const there = context.at(formulas!.entries());
    return decideIdentity(context, new Canonical(context), there(right), there(left));
  });
  if (decisions.some(({ verdict }) => verdict !== "holds")) return undefined;
  return decisions.every(({ method }) => method === "exact") ? "exact" : "sampled";
}

/** Numbers that stand for subjects are right only at the spec's values. */
const isAtSpecValues = ({ context }: Analysis, { parameters }: Witness): boolean =>
  [...parameters].every(([name, value]) => value === context.system.values(name));

function withoutWitness(analysis: Analysis): Judgement {
  const { list, implicit, free, obstacle } = analysis.equilibria();
  const isKnown = !obstacle && implicit.length === 0;
  const holdsInfection = free.some((state) => analysis.context.infected.includes(state));
  const hasBranch = holdsInfection || list.some(({ kind }) => kind === "endemic");
  return isKnown && !hasBranch
    ? NO_BRANCH
    : undecided("no endemic equilibrium was found at any values tried");
}

/** Whether an equation with starred names is true at every positive equilibrium, for all values. */
export function judgeEndemicIdentity(
  secondOpinion: SecondOpinion,
  analysis: Analysis,
  claim: Relation,
  { formulas, stars, noise }: FilledIn,
): Judgement {
  const { context, symbolic } = analysis;
  const inStates = substituter(stars);
  const sides = formulas.map(inStates) as unknown as Sides;
  const difference = sub(...sides);
  const found = witnessesOf(analysis, sides);
  if (found.length === 0) return withoutWitness(analysis);
  const witnesses = noise ? found.filter((one) => isAtSpecValues(analysis, one)) : found;
  const fitting = witnesses.filter((one) => vanishesAt(one, difference) === true);
  const missed = witnesses.find((one) => vanishesAt(one, difference) === false);
  const isInside = isPositive(context, found[0]!.coordinates);
  const follows = symbolic && !noise ? byEquations(symbolic, found) : (): boolean => false;
  const confirm = ({ values }: Witness): boolean => {
    const precise = Precise.to(DIGITS);
    const valueOf = precise.evaluator((name) => new precise.Number(values(name) ?? NaN));
    return secondOpinion.confirm(claim.subjectText, sides, valueOf, DIGITS);
  };

  if (!missed) {
    const isReal = fitting.length > 0 && fitting.length === witnesses.length;
    if (!isReal && !noise)
      return undecided("one side has no real value at some endemic equilibria");
    const byForms = (): Method => (noise ? undefined : byClosedForms(analysis, sides, isInside));
    const method = follows(difference) ? "exact" : byForms();
    if (method)
      return { verdict: "holds", method, difference: ZERO, isConfirmed: confirm(fitting[0]!) };
    return undecided(
      "it fits every endemic equilibrium that was tried, but the algebra cannot prove it",
    );
  }
  if (!isInside && fitting.length > 0)
    return undecided(
      "no equilibrium was found with every state positive, and it fits only some of the others",
    );

  const valueOf = evaluator(missed.values);
  const isRight = (edited: Expr): boolean =>
    witnesses.every((one) => vanishesAt(one, inStates(edited))) && follows(inStates(edited));
  const judgement: Judgement = {
    verdict: "fails",
    method: "sampled",
    counterexample: missed.parameters,
    point: new Map([...stars].map(([name, formula]) => [name, valueOf(formula)])),
    values: { derived: valueOf(sides[0]), claimed: valueOf(sides[1]) },
    isConfirmed: confirm(missed),
    ...(!noise &&
      explainFailure(secondOpinion, analysis, claim, {
        sides: formulas as Sides,
        stars,
        missed,
        isRight,
      })),
  };
  const isTwin = ({ parameters }: Witness): boolean => parameters === missed.parameters;
  return fitting.some(isTwin)
    ? withNotes(judgement, "It is true at another endemic equilibrium of the same values.")
    : judgement;
}
