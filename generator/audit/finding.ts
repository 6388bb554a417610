import type { Expr } from "../algebra/expression.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Cause } from "./causes.js";
import type { Claim } from "./claims.js";
import type { Verdict } from "./identity.js";
import type { Point } from "./points.js";

export interface Finding {
  readonly claim: Claim;
  readonly verdict: Verdict;
  readonly method: "exact" | "sampled" | "at the values" | undefined;
  readonly claimed: Expr;
  readonly derived: Expr | undefined;
  /** The claim less the derived formula. */
  readonly difference: Expr | undefined;
  readonly counterexample: Point | undefined;
  /** Both sides at the counterexample, or at the spec's values. */
  readonly values: { readonly claimed: number; readonly derived: number } | undefined;
  readonly causes: readonly Cause[];
  /** Whether mathjs could check the verdict. */
  readonly isConfirmed: boolean;
  /** Hints, and the caveats of what the claim was held against. */
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export type Judgement = Partial<Finding> & Pick<Finding, "verdict">;

export const undecided = (why: string): Judgement => ({
  verdict: "undecided",
  notes: [`Undecided, because ${why}.`],
});
