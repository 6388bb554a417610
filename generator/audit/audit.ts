import type { Expr } from "../algebra/expression.js";
import { fingerprinter } from "../algebra/fingerprint.js";
import {
  definitionsIn,
  dependence,
  memoisedFold,
  namesIn,
  withEqualArgs,
} from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import { orError } from "../derive/lazy.js";
import { type Diagnostic, KermackError } from "../diagnostics/diagnostic.js";
import type { Claim } from "./claims.js";
import { Comparer } from "./compare.js";
import { type Finding, type Judgement, undecided } from "./finding.js";
import { hintsOn } from "./hints.js";
import type { SecondOpinion } from "./second-opinion.js";
import {
  atEquilibrium,
  type Derivation,
  derive,
  isAtRest,
  type Meaning,
  resolved,
} from "./subjects.js";
import { judgeWithoutClosedForm } from "./without-closed-form.js";

/** A number from a run, and its relative error. */
interface Solved {
  readonly value: number;
  readonly noise: number;
  readonly warnings: readonly Diagnostic[];
}

/** What an audit needs from the later phases. */
export interface AuditedModel {
  readonly secondOpinion: SecondOpinion;
  analysis(scenario: string | undefined): Analysis;
  /** An expression on the solution at a time. */
  solve(scenario: string | undefined, of: Expr, time: Expr): Solved;
}

const FLOAT_NOISE = 1e-11;
/** These errors leave one claim undecided. Any other ends the audit. */
const UNDECIDING = ["no-series", "run-failed", "missing-value"];

const NO_BRANCH: Judgement = {
  verdict: "fails",
  notes: ["No endemic equilibrium was found that is non-negative for any positive parameters."],
};

const BLANK = {
  method: undefined,
  derived: undefined,
  difference: undefined,
  counterexample: undefined,
  values: undefined,
  causes: [],
  isConfirmed: false,
};

function derivationFor(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Claim,
): Derivation & { noise?: number } {
  const { subject, scenario } = claim;
  try {
    if (subject.kind !== "value") return derive(analysis, claim, subject);
    const { value, ...accuracy } = audited.solve(scenario, subject.of, subject.time);
    return { meanings: [{ formula: undefined, value }], ...accuracy };
  } catch (error) {
    const [problem] = error instanceof KermackError ? error.diagnostics : [];
    if (!problem || !UNDECIDING.includes(problem.code)) throw error;
    return { meanings: [], doubt: problem.message };
  }
}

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

/** A claim holds if it does for one meaning. Otherwise the nearest miss is shown. */
function decisive(claim: Claim, judgements: Judgement[], doubt: string | undefined): Judgement {
  const holding = judgements.find(({ verdict }) => verdict === "holds");
  if (doubt && (claim.subject.kind === "series" || !holding)) return undecided(doubt);
  const miss = ({ values, difference }: Judgement): number =>
    claim.tolerance && values
      ? Math.abs(values.claimed - values.derived)
      : (difference?.size ?? Infinity);
  const isOpen = ({ verdict }: Judgement): number => Number(verdict === "undecided");
  const [nearest] = judgements.sort((a, b) => isOpen(b) - isOpen(a) || miss(a) - miss(b));
  return holding ?? nearest ?? NO_BRANCH;
}

function findingOn(audited: AuditedModel, analysis: Analysis, claim: Claim): Finding {
  const claimed = resolved(analysis, claim);
  const derivation = derivationFor(audited, analysis, claim);
  const { noise = FLOAT_NOISE, assumptions = [], warnings = [] } = derivation;
  const compare = (general: Meaning): Judgement => {
    const { claimed: own, meaning } = atEquilibrium(analysis.context, claimed, general);
    const comparer = new Comparer(audited.secondOpinion, analysis, claim, own);
    if (claim.tolerance) return comparer.closeness(meaning, claim.tolerance, noise);
    if (meaning.formula) return comparer.identity(meaning.formula);
    return comparer.refutation(meaning, noise);
  };
  const { meanings, doubt, implicit } = derivation;
  const byFormulas = decisive(claim, meanings.map(compare), doubt);
  const isOpen = byFormulas.verdict === "undecided" && implicit !== undefined;
  const judgement = (isOpen && judgeWithoutClosedForm(analysis, claimed, implicit)) || byFormulas;
  const [first] = meanings;
  const inParameters = first ? atEquilibrium(analysis.context, claimed, first).claimed : claimed;
  const notes = [
    ...(judgement.notes ?? []),
    ...hintsOn(analysis, claim, inParameters, judgement),
    ...assumptions,
    ...warnings.map(({ message }) => `Warning: ${message}.`),
  ];
  const shown = inAbbreviationsOf(judgement.derived, claimed);
  return { ...BLANK, claim, claimed: shown, ...judgement, notes, warnings };
}

const withNote = (finding: Finding, note: string): Finding => ({
  ...finding,
  notes: [...finding.notes, note],
});

/**
 * Where the spec's values are special, a formula may be meant for them or for all others. One that
 * holds a parameter which they fix is meant for the others, if there is an R0 to speak of there.
 */
function auditClaim(audited: AuditedModel, claim: Claim): Finding {
  const analysis = audited.analysis(claim.scenario);
  const own = findingOn(audited, analysis, claim);
  const nearby = isAtRest(claim.subject) && !claim.tolerance ? analysis.nearby() : undefined;
  const general = nearby && orError(() => findingOn(audited, nearby, claim));
  if (!general || general instanceof KermackError) return own;
  if (general.verdict === "holds")
    return withNote(general, "That is for ordinary values. The spec's own are special.");
  const fixed = namesIn(analysis.special()!.replacements.map(([constant]) => constant));
  const isSound = !!nearby.reproduction()?.value && nearby.r0Diagnostics().length === 0;
  if (general.verdict !== "fails" || !isSound || !dependence(fixed)(claim.value)) return own;
  return own.verdict === "holds"
    ? withNote(general, "It holds at the spec's own, special values.")
    : general;
}

export function audit(audited: AuditedModel, claims: readonly Claim[]): Finding[] {
  const { symbolic } = audited.analysis(undefined);
  if (symbolic) audited.secondOpinion.checkJacobian(symbolic);
  return claims.map((claim) => auditClaim(audited, claim));
}
