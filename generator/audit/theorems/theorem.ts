import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isUndefined, same, symbol, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { dependence, namesIn } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import { derivativeSentence } from "../../derive/operator.js";
import { toText } from "../../print/text.js";
import { R0 } from "../claim-resolver.js";
import type { TheoremClaim } from "../claims.js";
import { type Judgement, undecided, withCaveats, withNotes } from "../finding.js";
import { hasSoundR0, requireInfected } from "../subjects.js";
import { judgeBifurcation, judgeDirectionAt } from "./bifurcation.js";
import { Condition, conjunctsOf, hypothesisAt } from "./condition.js";
import { examplesOf } from "./examples.js";
import type { Inquiry } from "./inquiry.js";
import { judgeLyapunov } from "./lyapunov.js";
import { judgeByEigenvalues, judgeStability } from "./stability.js";
import { atOrdinaryValues, atValues, type Variant, withEquations } from "./variant.js";

const ORDINARY =
  "That is for ordinary values. The spec's own are special, " +
  "and an equation in the condition keeps them.";

function judgeInquiry(inquiry: Inquiry): Judgement {
  const { proposition } = inquiry.claim;
  if (proposition.kind === "bifurcation") return judgeBifurcation(inquiry, proposition);
  if (proposition.kind === "lyapunov") return judgeLyapunov(inquiry, proposition);
  return judgeStability(inquiry, proposition);
}

/** A bifurcation is at R0 = 1, so a test of R0 alone says nothing of it. */
function testsOf({ condition, proposition }: TheoremClaim): Expr[] {
  const tests = condition ? conjunctsOf(condition) : [];
  const isOfR0 = (test: Expr): boolean => [...namesIn([test])].join() === R0;
  return proposition.kind === "bifurcation" ? tests.filter((test) => !isOfR0(test)) : tests;
}

function meets(analysis: Analysis, tests: readonly Expr[]): boolean {
  const r0 = analysis.reproduction()!.value;
  const valueOf = evaluator((name) => (name === R0 ? r0 : analysis.numbers().valueOf(name)));
  return tests.every((test) => valueOf(test) === 1);
}

/** What the numbers at the spec's or a scenario's values settle by themselves. */
function byNumbers(analysis: Analysis, { proposition }: TheoremClaim): Judgement | undefined {
  const variant: Variant = { analysis, settings: new Map() };
  if (proposition.kind === "bifurcation") return judgeDirectionAt(variant, proposition);
  const derivative = derivativeSentence(analysis.model);
  const isOfRuns =
    proposition.kind === "global" && analysis.assumptions.some((one) => one !== derivative);
  return proposition.kind === "lyapunov" || isOfRuns
    ? undefined
    : judgeByEigenvalues(variant, proposition);
}

/** Without formulas, only the spec's own values can refute a theorem. */
function judgeLargeModel(analysis: Analysis, claim: TheoremClaim): Judgement {
  const tests = testsOf(claim);
  const isMoved = claim.proposition.kind === "bifurcation" && tests.length > 0;
  const judgement = !isMoved && meets(analysis, tests) ? byNumbers(analysis, claim) : undefined;
  return judgement?.verdict === "fails"
    ? judgement
    : undecided(`proofs need formulas, and ${analysis.excess}`);
}

function judgeInScenario(given: Analysis, claim: TheoremClaim): Judgement {
  if (!given.numbers().hasValues) return undecided("the spec lacks values");
  if (!meets(given, testsOf(claim)))
    return undecided(`the values of ${claim.scenario} do not meet its condition`);
  const settled = byNumbers(given, claim);
  if (settled) return { ...settled, ...(settled.method && { method: "at the values" }) };
  if (!given.symbolic) return undecided(`proofs need formulas, and ${given.excess}`);
  // Proofs are for positive parameters, so those that are 0 leave the model.
  const { parameters, values } = given.context.system;
  const zeros = parameters.filter(({ name }) => values(name) === 0);
  const { analysis, settings } = withEquations(
    given,
    zeros.map(({ name }) => call("==", symbol(name), ZERO)),
  );
  if (!analysis.reproduction()) return undecided(analysis.whyNoR0());
  const symbolic = analysis.symbolic!;
  return judgeInquiry({
    claim,
    analysis,
    symbolic,
    equations: settings,
    tests: [],
    hypothesis: hypothesisAt(symbolic, given.reproduction()!.value),
    accepts: (other) => parameters.every(({ name }) => other(name) === values(name)),
    examples: [],
    starts: [{ analysis, settings: new Map() }],
  });
}

/** Why a proof covers fewer values than the claim does, if it does. */
function narrownessOf(analysis: Analysis, tests: readonly Expr[]): string | undefined {
  const pinned = analysis
    .special()
    ?.replacements.map((pair) => pair.map((side) => toText(side)).join(" == "));
  if (pinned)
    return `it is proved only when ${pinned.join(" and ")}, which its condition does not say`;
  const { active, system } = analysis.context;
  const orders = active.map((state) => system.states[state]!.order);
  const mayDiffer = orders.some((order) => !same(order, orders[0]!));
  return mayDiffer && tests.some(dependence(namesIn(orders)))
    ? "it is proved only for one common order, which its condition does not give"
    : undefined;
}

function judgeForAllValues(given: Analysis, claim: TheoremClaim): Judgement {
  const restricted = withEquations(given, testsOf(claim));
  if (restricted.analysis.context.rhs.some(isUndefined))
    return undecided("under its condition a rate divides by zero");
  const { context } = restricted.analysis;
  const orders = context.system.states.map(({ order }) => order);
  if (orders.map(context.valueOf).some((order) => order <= 0 || order > 1))
    return undecided("its condition puts an order outside (0, 1]");
  const ordinary = atOrdinaryValues(restricted);
  const variant = hasSoundR0(ordinary.analysis) ? ordinary : restricted;
  const { analysis } = variant;
  if (!analysis.reproduction()) return undecided(analysis.whyNoR0());
  const symbolic = analysis.symbolic!;
  const condition = new Condition(symbolic, restricted.tests);
  const members = examplesOf(symbolic, condition);
  if (members.length === 0)
    return undecided(
      "no values were found that meet its condition, within the ranges and with a sound R0",
    );
  const examples = members.map(({ changes }) => atValues(variant, changes));
  const isOfParameters = [...namesIn(restricted.tests)].some((name) => name !== R0);
  const judgement = judgeInquiry({
    claim,
    analysis,
    symbolic,
    equations: restricted.settings,
    tests: restricted.tests,
    hypothesis: condition,
    accepts: condition.accepts,
    examples,
    starts: [...new Set([variant, ...(isOfParameters ? examples.slice(0, 1) : [])])],
  });
  const gap = judgement.verdict === "holds" && narrownessOf(analysis, restricted.tests);
  if (gap) return undecided(gap);
  const limits = judgement.verdict === "holds" ? analysis.formulaLimits() : [];
  const special = variant === restricted ? [] : [ORDINARY];
  return withNotes(judgement, ...limits, ...special);
}

export function judgeTheorem(analysis: Analysis, claim: TheoremClaim): Judgement {
  requireInfected(analysis, claim);
  analysis.requireUnambiguous();
  const reproduction = analysis.reproduction();
  const judge = (): Judgement => {
    if (!reproduction) return undecided(analysis.whyNoR0());
    if (claim.scenario) return judgeInScenario(analysis, claim);
    return analysis.symbolic
      ? judgeForAllValues(analysis, claim)
      : judgeLargeModel(analysis, claim);
  };
  return withCaveats(judge(), {
    assumptions: analysis.assumptions,
    warnings: reproduction?.warnings ?? [],
  });
}
