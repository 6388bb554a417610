import { neg, pow, sqrt, sub } from "../algebra/arithmetic.js";
import { type Expr, isZero, num, symbol, termsOf } from "../algebra/expression.js";
import { dependence, substitute } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import { type AuditedModel, FLOAT_NOISE } from "./audited-model.js";
import type { Cause } from "./causes.js";
import { R0 } from "./claim-resolver.js";
import { type Relation, type Sides, USUAL_TOLERANCE } from "./claims.js";
import { Comparer } from "./compare.js";
import { atEndemicValues } from "./endemic/at-values.js";
import { judgeEndemicIdentity } from "./endemic/identity.js";
import { doubtOfStates, type FilledIn, filledIn } from "./filled-in.js";
import { type Judgement, undecided, withCaveats, withNotes } from "./finding.js";
import { looseness } from "./hints.js";

/** No error is small beside 0, so `a + b - c ~= 0` is read as `a ~= c - b`. */
function balanced(claim: Relation): Relation {
  const [first, second] = termsOf(claim.left);
  if (!claim.tolerance || !isZero(claim.right) || !second) return claim;
  const tolerance = "relative" in claim.tolerance ? claim.tolerance : { relative: USUAL_TOLERANCE };
  return { ...claim, left: first!, right: neg(sub(claim.left, first!)), tolerance };
}

/** The side with the subjects stands for the model, unless the other is one parameter. */
function oriented(claim: Relation): Relation {
  const { left, right, subjects, tolerance } = claim;
  const holdsSubject = dependence(subjects.keys());
  const isNamed = left.kind === "symbol" && !tolerance;
  const isMirrored = holdsSubject(right) && !holdsSubject(left) && !isNamed;
  return isMirrored ? { ...claim, left: right, right: left } : claim;
}

function compare(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Relation,
  [derived, claimed]: Sides,
  noise: number | undefined,
): Judgement {
  const comparer = new Comparer(audited.secondOpinion, analysis, claim, claimed);
  const value = analysis.context.valueOf(derived);
  const meaning = { formula: noise === undefined ? derived : undefined, value };
  if (claim.tolerance) {
    const judgement = comparer.closeness(meaning, claim.tolerance, noise ?? FLOAT_NOISE);
    const notes = judgement.verdict === "holds" ? looseness(claim, judgement) : [];
    return withNotes({ ...judgement, claimed }, ...notes);
  }
  const judgement = noise ? comparer.refutation(meaning, noise) : comparer.identity(derived);
  return { ...judgement, claimed };
}

/** As for `endemic(I) ~= …`, it is enough that one equilibrium fits. */
function closenessAtEndemic(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Relation,
  filled: FilledIn,
): Judgement {
  const judge = (sides: readonly Expr[], noise: number | undefined): Judgement =>
    compare(audited, analysis, claim, sides as Sides, noise);
  return atEndemicValues(analysis, filled, judge, "some");
}

function judgeFilledIn(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Relation,
  filled: FilledIn,
): Judgement {
  const { formulas, stars, doubt, noise } = filled;
  if (doubt) return undecided(doubt);
  if (stars.size > 0 && claim.tolerance)
    return closenessAtEndemic(audited, analysis, claim, filled);
  const isOfJacobian = [...claim.subjects.values()].some(({ kind }) => kind === "jacobian");
  if (stars.size > 0) {
    const judgement = judgeEndemicIdentity(audited.secondOpinion, analysis, claim, filled);
    const [derived, claimed] = formulas;
    // An entry is best read in the coordinates, as it was derived.
    const isEntry = isOfJacobian && claim.left.kind === "symbol" && judgement.verdict === "fails";
    return isEntry ? { ...judgement, derived, claimed, difference: undefined } : judgement;
  }
  const judgement = compare(audited, analysis, claim, formulas as Sides, noise);
  const isFree = judgement.verdict === "holds" || (isOfJacobian && !claim.tolerance);
  const moving = isFree ? undefined : doubtOfStates(analysis, formulas);
  return moving ? undecided(moving) : judgement;
}

/** Papers differ on whether R0 is the gain of one generation or of two. */
function wrongPowerOfR0(claim: Relation, holds: (other: Relation) => boolean): Cause | undefined {
  if (!claim.subjects.has(R0)) return undefined;
  const power = [(base: Expr): Expr => pow(base, num(2)), sqrt].find((raised) => {
    const edit = (side: Expr): Expr => substitute(side, [[R0, raised(symbol(R0))]]);
    return holds({ ...claim, left: edit(claim.left), right: edit(claim.right) });
  });
  return power && { kind: "power of R0", right: power(symbol("R0")) };
}

/** An equation with a formula on each side. */
export function judgeRelation(
  audited: AuditedModel,
  analysis: Analysis,
  stated: Relation,
): Judgement {
  const judge = (claim: Relation): Judgement => {
    const filled = filledIn(audited, analysis, claim, [claim.left, claim.right], !claim.tolerance);
    return withCaveats(judgeFilledIn(audited, analysis, claim, filled), filled);
  };
  const claim = balanced(oriented(stated));
  const judgement = judge(claim);
  if (judgement.verdict !== "fails" || claim.tolerance) return judgement;
  const cause = wrongPowerOfR0(claim, (other) => judge(other).verdict === "holds");
  return cause ? { ...judgement, causes: [cause] } : judgement;
}
