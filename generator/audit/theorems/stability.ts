import { LINEAR_TEST, PAST_POLE } from "../../../runtime/equilibria/operator-stability.js";
import { laggedOf } from "../../derive/delays/slopes.js";
import { refuteGlobal, refuteLocal } from "../../derive/global/refute/global.js";
import { isSearchable } from "../../derive/global/refute/family.js";
import { type Bound, regionOf } from "../../derive/global/region.js";
import { lyapunovOf, type Theorem, theoremOf } from "../../derive/global/theorem.js";
import { isCaputo } from "../../derive/operator.js";
import { NO_DELAY_ASSUMED, whyNoProofs } from "../../derive/proofs/scope.js";
import { printerFor } from "../../print/spec-printer.js";
import type { EquilibriumKind } from "../claims.js";
import { type Judgement, undecided, withNotes } from "../finding.js";
import { rounded } from "../points.js";
import { type Stability, stabilityAt } from "./at-values.js";
import type { Side } from "./condition.js";
import { failsAt, type Inquiry, refutedBy } from "./inquiry.js";
import { assumptionsOnOrders, localObstacle } from "./local.js";
import { atValues, type Variant } from "./variant.js";

export const sideOf = (kind: EquilibriumKind): Side => (kind === "endemic" ? "above" : "below");
export const usualCondition = (kind: EquilibriumKind): string =>
  kind === "endemic" ? "R0 > 1" : "R0 < 1";

/** Why a proof for one side of R0 = 1 does not serve a claim's condition, if it does not. */
export function gapToCondition(
  { hypothesis }: Inquiry,
  kind: EquilibriumKind,
  includesThreshold: boolean,
): string | undefined {
  const side = sideOf(kind);
  if (hypothesis.implies(side, { orEqual: includesThreshold })) return undefined;
  const proved = `it is proved when ${usualCondition(kind)}`;
  return hypothesis.implies(side, { orEqual: true })
    ? `${proved}, but not at R0 = 1`
    : `${proved}, which its condition is not shown to imply`;
}

export function regionNotes({ analysis, claim }: Inquiry, region: readonly Bound[]): string[] {
  if (region.length === 0) return [];
  const printer = printerFor(analysis.model);
  const bounds = region.map(
    ({ form, relation, bound }) => `${printer.print(form)} ${relation} ${printer.print(bound)}`,
  );
  return [
    `The region of ${claim.subjectText} is where no ` +
      `state is negative, and ${bounds.join(" and ")}.`,
  ];
}

function provedBy(inquiry: Inquiry, { proof, assumptions }: Theorem): Judgement {
  const notes = [
    ...regionNotes(inquiry, regionOf(proof!.dynamics, proof!.certificate)),
    ...assumptions,
  ];
  return { verdict: "holds", method: "exact", derived: lyapunovOf(proof!), notes };
}

/** What the equilibria of one choice of values say. */
export function judgeByEigenvalues(
  variant: Variant,
  proposition: Stability,
): Judgement | undefined {
  const { analysis } = variant;
  const { list, complete } = analysis.equilibria();
  // A linear test neither proves nor refutes.
  const found = list
    .flatMap((one) => one.found ?? [])
    .map((one) => (one.caveat === LINEAR_TEST ? { ...one, stability: null } : one));
  const result = stabilityAt(analysis.layout(), proposition, { found, complete });
  if (!result) return undefined;
  const caveats = found.some(({ feasible, caveat }) => feasible && caveat === PAST_POLE)
    ? [PAST_POLE]
    : [];
  if (result.isTrue) return withNotes({ verdict: "holds", method: "at the values" }, ...caveats);
  const r0 = rounded(analysis.reproduction()?.value ?? NaN, 4);
  return withNotes(
    failsAt(variant, []),
    `There are values at which R0 = ${r0}, and ${result.reason}.`,
    ...caveats,
  );
}

function refutation(inquiry: Inquiry, proposition: Stability): Judgement | undefined {
  const { kind, of } = proposition;
  const { symbolic, accepts, examples } = inquiry;
  // With time held, an equilibrium says nothing of where runs end.
  if (kind === "global" && !isSearchable(symbolic)) return undefined;
  const refute = kind === "global" ? refuteGlobal : refuteLocal;
  const searched =
    kind === "unstable" ? undefined : refutedBy(inquiry, (start) => refute(start, of, accepts));
  if (searched) return searched;
  for (const example of examples) {
    const judgement = judgeByEigenvalues(example, proposition);
    if (judgement?.verdict === "fails") return judgement;
  }
  return undefined;
}

/** The same values with the delay just past each critical one, where that meets the condition. */
function pastCriticalDelays({ accepts }: Inquiry, example: Variant): Variant[] {
  const { analysis } = example;
  const [lag, ...others] = laggedOf(analysis.context).map((one) => one.lag);
  if (lag?.kind !== "symbol" || others.length > 0) return [];
  return analysis.equilibria().list.flatMap(({ found }) => {
    const delay = found && analysis.criticalDelay(found)?.criticalDelay;
    if (!delay) return [];
    const past = atValues(example, new Map([[lag.name, Number((1.02 * delay).toPrecision(3))]]));
    const r0 = past.analysis.reproduction()?.value;
    return r0 !== undefined && accepts(past.analysis.context.system.values, r0) ? [past] : [];
  });
}

/** With delays nothing is proved, but the characteristic roots at some values may refute it. */
function judgeWithDelays(inquiry: Inquiry, proposition: Stability): Judgement {
  const { examples, analysis } = inquiry;
  const isTold = proposition.kind !== "global" || analysis.model.changes.length === 0;
  for (const example of isTold && isSearchable(inquiry.symbolic) ? examples : [])
    for (const variant of [example, ...pastCriticalDelays(inquiry, example)]) {
      const judgement = judgeByEigenvalues(variant, proposition);
      if (judgement?.verdict === "fails") return judgement;
    }
  return undecided(`${NO_DELAY_ASSUMED}, and no counterexample was found`);
}

export function judgeStability(inquiry: Inquiry, proposition: Stability): Judgement {
  const { symbolic, hypothesis } = inquiry;
  if (symbolic.context.hasDelays) return judgeWithDelays(inquiry, proposition);
  const { kind, of } = proposition;
  const { model } = inquiry.analysis;
  const obstacle = kind === "global" && whyNoProofs(model);
  // Under another derivative, an unstable or second equilibrium still refutes it.
  if (obstacle && !isCaputo(model) && model.changes.length === 0)
    return refutation(inquiry, proposition) ?? undecided(obstacle);
  if (obstacle) return undecided(obstacle);
  const orders = kind === "unstable" ? [] : assumptionsOnOrders(symbolic.context);
  const local = kind === "global" ? undefined : localObstacle(symbolic, hypothesis, proposition);
  if (kind !== "global" && !local) return { verdict: "holds", method: "exact", notes: orders };

  // Global stability implies local stability.
  const theorem = kind === "unstable" ? undefined : theoremOf(symbolic, of);
  const isProved = theorem?.verdict === "proved";
  const gap = isProved ? gapToCondition(inquiry, of, theorem.includesThreshold) : undefined;
  if (isProved && !gap) return withNotes(provedBy(inquiry, theorem), ...orders);
  const refuted = refutation(inquiry, proposition);
  if (refuted)
    return isProved ? withNotes(refuted, `It is proved when ${usualCondition(of)}.`) : refuted;
  const other = isProved ? "" : ", and no counterexample was found";
  return undecided(`${gap ?? local ?? theorem?.obstacle ?? "no proof was found"}${other}`);
}
