import { type Expr, isZero } from "../algebra/expression.js";
import { fingerprinter } from "../algebra/fingerprint.js";
import { definitionsIn, memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import { type AuditedModel, derivationFor, FLOAT_NOISE } from "./audited-model.js";
import { Canonical } from "./canonical.js";
import type { SubjectClaim } from "./claims.js";
import { Comparer } from "./compare.js";
import { judgeClipped } from "./control.js";
import { type Judgement, NO_BRANCH, undecided, withCaveats } from "./finding.js";
import { hintsOn } from "./hints.js";
import { atEquilibrium, type Meaning, resolved } from "./subjects.js";
import { judgeWithoutClosedForm } from "./without-closed-form.js";

/** The same formula, with the abbreviations of another wherever a sum equals one. */
function inAbbreviationsOf(other: Expr | undefined, expr: Expr): Expr {
  const fingerprint = fingerprinter();
  const known = new Map(
    definitionsIn(other ? [other] : []).map((name) => [fingerprint(name), name]),
  );
  return memoisedFold<Expr>(
    (part, args) =>
      (part.kind === "sum" ? known.get(fingerprint(part)) : undefined) ?? withEqualArgs(part, args),
  )(expr);
}

/** How many of the other coordinates of a printed tuple lie on one branch. */
function fitsOn(
  audited: AuditedModel,
  analysis: Analysis,
  fellows: readonly SubjectClaim[],
  branch: number,
): number {
  const canonical = new Canonical(analysis.context);
  return fellows.filter((fellow) => {
    const general = derivationFor(audited, analysis, fellow).meanings[branch];
    if (!general) return false;
    const { claimed, meaning } = atEquilibrium(
      analysis.context,
      resolved(analysis, fellow),
      general,
    );
    return meaning.formula && canonical.areEqual(claimed, meaning.formula);
  }).length;
}

/**
 * A claim holds if it does for one meaning. Otherwise the nearest miss is shown, on the branch that
 * the rest of its tuple fits, and rather not on one where the subject is always 0.
 */
function decisive(
  claim: SubjectClaim,
  judgements: Judgement[],
  doubt: string | undefined,
  fits: (branch: number) => number,
): Judgement {
  const holding = judgements.find(({ verdict }) => verdict === "holds");
  if (doubt && (claim.subject.kind === "series" || !holding)) return undecided(doubt);
  const miss = ({ values, difference }: Judgement): number =>
    claim.tolerance && values
      ? Math.abs(values.claimed - values.derived)
      : (difference?.size ?? Infinity);
  const isOpen = ({ verdict }: Judgement): number => Number(verdict === "undecided");
  if (holding) return holding;
  const fit = (one: Judgement): number => fits(judgements.indexOf(one));
  const isNil = ({ derived }: Judgement): number => Number(!!derived && isZero(derived));
  const [nearest] = judgements.toSorted(
    (a, b) => isOpen(b) - isOpen(a) || fit(b) - fit(a) || isNil(a) - isNil(b) || miss(a) - miss(b),
  );
  return nearest ?? NO_BRANCH;
}

/** A claim with one subject on its left. */
export function judgeSubject(
  audited: AuditedModel,
  analysis: Analysis,
  claim: SubjectClaim,
  fellows: readonly SubjectClaim[] = [],
): Judgement {
  const claimed = resolved(analysis, claim);
  const derivation = derivationFor(audited, analysis, claim);
  const { noise = FLOAT_NOISE } = derivation;
  const compare = (general: Meaning): Judgement => {
    const { claimed: own, meaning } = atEquilibrium(analysis.context, claimed, general);
    const comparer = new Comparer(audited.secondOpinion, analysis, claim, own);
    if (claim.tolerance) return comparer.closeness(meaning, claim.tolerance, noise);
    const clipped =
      claim.subject.kind === "optimal" &&
      judgeClipped(analysis, claim.subject.name, own, (inner, derived) =>
        new Comparer(audited.secondOpinion, analysis, claim, inner).identity(derived),
      );
    if (clipped) return clipped;
    if (meaning.formula) return comparer.identity(meaning.formula);
    return comparer.refutation(meaning, noise);
  };
  const { meanings, doubt, implicit } = derivation;
  const byFormulas = decisive(claim, meanings.map(compare), doubt, (branch) =>
    fitsOn(audited, analysis, fellows, branch),
  );
  const isOpen = byFormulas.verdict === "undecided" && implicit !== undefined;
  const judgement = (isOpen && judgeWithoutClosedForm(analysis, claimed, implicit)) || byFormulas;
  const [first] = meanings;
  const inParameters = first ? atEquilibrium(analysis.context, claimed, first).claimed : claimed;
  const notes = [...(judgement.notes ?? []), ...hintsOn(analysis, claim, inParameters, judgement)];
  const shown = inAbbreviationsOf(judgement.derived, claimed);
  return withCaveats({ claimed: shown, ...judgement, notes }, derivation);
}
