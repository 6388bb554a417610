import type { Expr } from "../algebra/expression.js";
import { dependence, namesIn } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import { orError } from "../derive/lazy.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import { claimLineAt } from "../manuscript/imported-source.js";
import { type AuditedModel, FLOAT_NOISE } from "./audited-model.js";
import type { Claim, Relation, SubjectClaim } from "./claims.js";
import { type Finding, type Judgement, undecided, withNotes } from "./finding.js";
import { judgeInequality } from "./inequalities.js";
import { judgeRelation } from "./relations.js";
import { judgeSubject } from "./subject-claims.js";
import { hasSoundR0, isAtRest, subjectsOf } from "./subjects.js";
import { judgeTheorem } from "./theorems/theorem.js";

const BLANK: Omit<Finding, "claim" | "verdict"> = {
  method: undefined,
  claimed: undefined,
  derived: undefined,
  difference: undefined,
  counterexample: undefined,
  point: undefined,
  settings: undefined,
  refutation: undefined,
  values: undefined,
  causes: [],
  isConfirmed: false,
  notes: [],
  warnings: [],
};

const sidesOf = (claim: SubjectClaim | Relation): Expr[] =>
  claim.shape === "subject" ? [claim.value] : [claim.left, claim.right];

/**
 * Where the spec's values are special, a formula may be meant for them or for all others. One that
 * holds a parameter which they fix is meant for the others, if there is an R0 to speak of there.
 */
function judgeEquation(
  audited: AuditedModel,
  analysis: Analysis,
  claim: SubjectClaim | Relation,
  fellows: readonly SubjectClaim[],
): Judgement {
  const judgeIn = (one: Analysis): Judgement =>
    claim.shape === "subject"
      ? judgeSubject(audited, one, claim, fellows)
      : judgeRelation(audited, one, claim);
  const own = judgeIn(analysis);
  const isFormulaAtRest = subjectsOf(claim).some(isAtRest) && !claim.tolerance;
  const nearby = isFormulaAtRest ? analysis.nearby() : undefined;
  const general = nearby && orError(() => judgeIn(nearby));
  if (!general || general instanceof KermackError) return own;
  if (general.verdict === "holds")
    return withNotes(general, "That is for ordinary values. The spec's own are special.");
  const fixed = namesIn(analysis.special()!.replacements.map(([constant]) => constant));
  const isSound = hasSoundR0(nearby);
  if (general.verdict !== "fails" || !isSound || !sidesOf(claim).some(dependence(fixed)))
    return own;
  return own.verdict === "holds"
    ? withNotes(general, "It holds at the spec's own, special values.")
    : general;
}

/** The other entries of the tuple or matrix that a manuscript prints a claim in. */
function fellowsOf(claim: Claim, claims: readonly Claim[]): SubjectClaim[] {
  const arrayOf = ({ span }: Claim): object | undefined => claimLineAt(span)?.printed?.entry?.of;
  const own = arrayOf(claim);
  if (!own) return [];
  return claims.filter(
    (one): one is SubjectClaim => one !== claim && one.shape === "subject" && arrayOf(one) === own,
  );
}

function judge(
  audited: AuditedModel,
  claim: Claim,
  fellows: readonly SubjectClaim[] = [],
): Judgement {
  const analysis = audited.analysis(claim.scenario);
  if (claim.shape === "theorem") return judgeTheorem(analysis, claim);
  if (claim.shape === "inequality") return judgeInequality(audited, analysis, claim);
  return judgeEquation(audited, analysis, claim, fellows);
}

/** A paper may have put in a value without saying so, such as a factor of 1. */
function notesOnValues({ context }: Analysis, { verdict, claimed, derived }: Judgement): string[] {
  if (verdict !== "fails" || !claimed || !derived || !context.hasValues) return [];
  const isEqual = Math.abs(context.valueOf(claimed) / context.valueOf(derived) - 1) < FLOAT_NOISE;
  return isEqual && !context.holdsState(derived)
    ? ["It is true at the values that were taken."]
    : [];
}

/**
 * Nobody typed a manuscript's claim for us, so one that cannot be judged does not end the audit.
 */
function judgeAsRead(audited: AuditedModel, claim: Claim, claims: readonly Claim[]): Judgement {
  const line = claimLineAt(claim.span);
  if (!line) return judge(audited, claim);
  const judgement = orError(() => judge(audited, claim, fellowsOf(claim, claims)));
  const guesses = line.guesses.map((guess) => `Guess: ${guess.replace(/\.?$/, ".")}`);
  if (!(judgement instanceof KermackError))
    return withNotes(
      judgement,
      ...notesOnValues(audited.analysis(undefined), judgement),
      ...guesses,
    );
  const { code, message } = judgement.diagnostics[0]!;
  if (code === "internal") throw judgement;
  return withNotes(undecided(message), ...guesses);
}

export function audit(audited: AuditedModel, claims: readonly Claim[]): Finding[] {
  const { symbolic } = audited.analysis(undefined);
  if (symbolic) audited.secondOpinion.checkJacobian(symbolic);
  return claims.map((claim) => ({ ...BLANK, claim, ...judgeAsRead(audited, claim, claims) }));
}
