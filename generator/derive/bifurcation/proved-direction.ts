import type { Threshold } from "../reproduction/thresholds.js";
import { type Direction, directionOf } from "../stability/centre-manifold.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { hasProvedConditions, manifoldFormulas } from "./manifold-formulas.js";
import { ThresholdSigns } from "./threshold-signs.js";

/** For each threshold, the first state in which its new infections arise. */
export function pivotsOf(symbolic: SymbolicAnalysis): number[] {
  const blocks = symbolic.thresholds().length > 0 ? symbolic.nextGeneration()!.radius!.blocks : [];
  return blocks.map(({ members }) => symbolic.context.infected[members[0]!]!);
}

/**
 * Whether the formula of a serves at all values: the rates are smooth at the disease-free state,
 * and 0 is a simple eigenvalue with the signs that the next-generation method proves.
 */
export function holdsForAllValues(symbolic: SymbolicAnalysis): boolean {
  return hasProvedConditions(symbolic) && symbolic.vanishingExponents().length === 0;
}

/**
 * The direction at R0 = 1, if it is proved the same for all values, whichever strain gets there.
 */
export function provedDirection(symbolic: SymbolicAnalysis): Direction | undefined {
  if (!holdsForAllValues(symbolic)) return undefined;
  const pivots = pivotsOf(symbolic);
  const directionBy = (threshold: Threshold, at: number): Direction | undefined => {
    const signs = new ThresholdSigns(symbolic.context, threshold);
    const formulas = manifoldFormulas(symbolic, pivots[at]!, signs);
    return typeof formulas === "string" ? undefined : directionOf(signs.sign(formulas.a));
  };
  const [first, ...others] = symbolic.thresholds().map(directionBy);
  return others.every((direction) => direction === first) ? first : undefined;
}
