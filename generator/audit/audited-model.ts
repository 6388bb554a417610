import type { Expr } from "../algebra/expression.js";
import type { Analysis } from "../derive/analysis.js";
import { type Diagnostic, KermackError } from "../diagnostics/diagnostic.js";
import type { SubjectClaim } from "./claims.js";
import type { SecondOpinion } from "./second-opinion.js";
import { type Derivation, derive } from "./subjects.js";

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

export const FLOAT_NOISE = 1e-11;
/** These errors leave one claim undecided. Any other ends the audit. */
const UNDECIDING = ["no-series", "run-failed", "missing-value"];

export function derivationFor(
  audited: AuditedModel,
  analysis: Analysis,
  claim: SubjectClaim,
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
