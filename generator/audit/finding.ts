import type { Expr } from "../algebra/expression.js";
import type { Caveats } from "../derive/caveats.js";
import type { FunctionCounterexample } from "../derive/global/refute/claimed-function.js";
import type { Counterexample } from "../derive/global/refute/counterexample.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Cause } from "./causes.js";
import type { Claim } from "./claims.js";
import type { Verdict } from "./identity.js";
import type { Point } from "./points.js";

export interface Finding {
  readonly claim: Claim;
  readonly verdict: Verdict;
  readonly method: "exact" | "sampled" | "at the values" | undefined;
  readonly claimed: Expr | undefined;
  readonly derived: Expr | undefined;
  /** The claim less the derived formula. */
  readonly difference: Expr | undefined;
  readonly counterexample: Point | undefined;
  /** The coordinates that go with it: an equilibrium, or where a Lyapunov function fails. */
  readonly point: Point | undefined;
  /** A theorem's counterexample as `--set` takes it, on top of the claim's scenario. */
  readonly settings: readonly string[] | undefined;
  readonly refutation: Counterexample | FunctionCounterexample | undefined;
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

export const NO_BRANCH: Judgement = {
  verdict: "fails",
  notes: ["No endemic equilibrium was found that is non-negative for any positive parameters."],
};

export const withNotes = (judgement: Judgement, ...notes: readonly string[]): Judgement => ({
  ...judgement,
  notes: [...new Set([...(judgement.notes ?? []), ...notes])],
});

export function withCaveats(
  judgement: Judgement,
  { assumptions = [], warnings = [] }: Partial<Caveats>,
): Judgement {
  const messages = warnings.map(({ message }) => `Warning: ${message}.`);
  return { ...withNotes(judgement, ...assumptions, ...messages), warnings };
}
