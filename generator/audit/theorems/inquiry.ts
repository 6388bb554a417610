import type { Expr } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Accepts, Counterexample } from "../../derive/global/refute/counterexample.js";
import type { FunctionCounterexample } from "../../derive/global/refute/claimed-function.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import type { TheoremClaim } from "../claims.js";
import type { Judgement } from "../finding.js";
import type { Point } from "../points.js";
import type { Hypothesis } from "./condition.js";
import { settingsForSpec, type Variant } from "./variant.js";

/** A theorem, with the model and the values that it speaks of. */
export interface Inquiry {
  readonly claim: TheoremClaim;
  readonly analysis: Analysis;
  readonly symbolic: SymbolicAnalysis;
  /** The parameters that the condition fixes, which have left the model. */
  readonly equations: ReadonlyMap<string, Expr>;
  /** The rest of the condition. */
  readonly tests: readonly Expr[];
  readonly hypothesis: Hypothesis;
  readonly accepts: Accepts;
  /** The model at some values that meet the condition. */
  readonly examples: readonly Variant[];
  /** Where searches for a counterexample start. */
  readonly starts: readonly Variant[];
}

export function numbersOf(settings: readonly string[]): Point {
  const pairs = settings.map((setting) => {
    const at = setting.lastIndexOf("=");
    return [setting.slice(0, at), Number(setting.slice(at + 1))] as const;
  });
  return new Map(pairs.filter(([, value]) => Number.isFinite(value)));
}

/** A theorem that is false in a variant, with `own` settings besides. */
export function failsAt(
  variant: Variant,
  own: readonly string[],
): Judgement & { settings: readonly string[] } {
  const settings = settingsForSpec(variant, own);
  return { verdict: "fails", method: "sampled", settings, counterexample: numbersOf(settings) };
}

/** The first counterexample that a search finds from any start. */
export function refutedBy(
  { starts }: Inquiry,
  search: (symbolic: SymbolicAnalysis) => Counterexample | FunctionCounterexample | undefined,
): Judgement | undefined {
  for (const start of starts) {
    const { symbolic } = start.analysis;
    const found = symbolic && search(symbolic);
    if (!found) continue;
    const judgement = failsAt(start, found.settings);
    const { settings } = judgement;
    if (!("kind" in found))
      return {
        ...judgement,
        refutation: { ...found, settings },
        point: new Map(Object.entries(found.state)),
      };
    const isAtSpec = found.isAtSpec && start.settings.size === 0;
    return { ...judgement, refutation: { ...found, settings, isAtSpec } };
  }
  return undefined;
}
