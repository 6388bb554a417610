import { differentiate } from "../../algebra/differentiate.js";
import { type Expr, isZero, symbol } from "../../algebra/expression.js";
import { dependence, substitute } from "../../algebra/traverse.js";
import { checkFunction } from "../../derive/global/claimed-function.js";
import { refuteFunction } from "../../derive/global/refute/claimed-function.js";
import { starOf } from "../../derive/global/stars.js";
import { lyapunovOf, theoremOf } from "../../derive/global/theorem.js";
import { Prover } from "../../derive/proofs/prover.js";
import { whyNoProofs } from "../../derive/proofs/scope.js";
import type { Proposition } from "../claims.js";
import { type Judgement, undecided, withNotes } from "../finding.js";
import { atRest, withDerived } from "../subjects.js";
import { type Inquiry, refutedBy } from "./inquiry.js";
import { assumptionsOnOrders } from "./local.js";
import { gapToCondition, regionNotes } from "./stability.js";

type Lyapunov = Extract<Proposition, { kind: "lyapunov" }>;

/**
 * The function in states, parameters and starred states. Undefined if a `dfe(…)` has no formula.
 */
function functionOf(
  { analysis, symbolic, claim, equations }: Inquiry,
  { of, value }: Lyapunov,
): Expr | undefined {
  const { context } = symbolic;
  const starred = context.at(context.states.map((_, state) => [state, starOf(context, state)]));
  const diseaseFree = symbolic.nextGeneration()?.diseaseFree.formulas;
  const coordinates = new Map<string, Expr>();
  for (const [own, subject] of claim.subjects) {
    if (subject.kind !== "dfe" && subject.kind !== "endemic") continue;
    const isInQuestion = subject.kind === "endemic" || of === "disease-free";
    const formula = isInQuestion
      ? starred(claim.starredLets.get(subject.name) ?? symbol(subject.name))
      : diseaseFree?.[context.states.indexOf(subject.name)];
    if (!formula) return undefined;
    coordinates.set(own, formula);
  }
  const written = substitute(substitute(value, coordinates), equations);
  return atRest(analysis, withDerived(analysis, claim, written), true);
}

/** Whether no weight can come to 0 at R0 = 1, where the derivative keeps its sign by continuity. */
function keepsWeights({ symbolic: { context } }: Inquiry, claimed: Expr): boolean {
  const prover = new Prover(context);
  return context.states.every((name) => {
    const slope = differentiate(claimed, name);
    return (
      isZero(slope) || [slope, differentiate(slope, name)].some((one) => prover.sign(one) === 1)
    );
  });
}

export function judgeLyapunov(inquiry: Inquiry, proposition: Lyapunov): Judgement {
  const { symbolic, accepts } = inquiry;
  const { of } = proposition;
  if (symbolic.context.hasDelays)
    return undecided("with delays it takes a functional of the history, and not a function");
  const uncovered = whyNoProofs(inquiry.analysis.model);
  if (uncovered) return undecided(uncovered);
  const times = ["t", ...inquiry.analysis.model.inputs.map(({ name }) => name)];
  if (dependence(times)(proposition.value)) return undecided("the function depends on time");
  const claimed = functionOf(inquiry, proposition);
  if (!claimed) return undecided("the disease-free state has no formula");
  const { isProved, region } = checkFunction(symbolic, of, claimed);
  const { proof, assumptions, obstacle } = theoremOf(symbolic, of);
  const includesThreshold = of === "disease-free" && keepsWeights(inquiry, claimed);
  const gap = isProved ? gapToCondition(inquiry, of, includesThreshold) : undefined;
  const shown = { claimed, derived: proof && lyapunovOf(proof) };
  const notes = regionNotes(inquiry, region);
  if (isProved && !gap) {
    const caveats = [...assumptions, ...assumptionsOnOrders(symbolic.context)];
    return { verdict: "holds", method: "exact", ...shown, notes: [...notes, ...caveats] };
  }
  const refuted = refutedBy(inquiry, (start) =>
    refuteFunction(start, of, claimed, region, accepts),
  );
  const why =
    gap ??
    "its sign or that of its derivative is not proved, " +
      "and no point was found where either is wrong";
  const judgement = withNotes({ ...(refuted ?? undecided(why)), ...shown }, ...notes);
  return refuted || !obstacle
    ? judgement
    : withNotes(judgement, `No other function was found, because ${obstacle}.`);
}
