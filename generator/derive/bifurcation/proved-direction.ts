import { dependence } from "../../algebra/traverse.js";
import { type Direction, directionOf } from "../stability/centre-manifold.js";
import type { SymbolicAnalysis } from "../symbolic-analysis.js";
import { withDefaultsFollowing } from "./family.js";
import { hasProvedConditions, manifoldFormulas } from "./manifold-formulas.js";
import { ThresholdSigns } from "./threshold-signs.js";

/** For each threshold, the first state in which its new infections arise. */
export function pivotsOf(symbolic: SymbolicAnalysis): number[] {
  const blocks = symbolic.thresholds().length > 0 ? symbolic.nextGeneration()!.radius!.blocks : [];
  return blocks.map(({ members }) => symbolic.context.infected[members[0]!]!);
}

/**
 * The direction at R0 = 1, if it is proved for all values and every strain that the parameter
 * moves.
 */
export function provedDirection(
  symbolic: SymbolicAnalysis,
  parameter: string,
): Direction | undefined {
  if (!hasProvedConditions(symbolic)) return undefined;
  const follow = withDefaultsFollowing(symbolic.context, parameter);
  const pivots = pivotsOf(symbolic);
  const [first, ...others] = symbolic.thresholds().flatMap((threshold, at) => {
    if (!dependence([parameter])(follow(threshold.rational))) return [];
    const signs = new ThresholdSigns(symbolic.context, threshold);
    const formulas = manifoldFormulas(symbolic, pivots[at]!, signs);
    return [typeof formulas === "string" ? undefined : directionOf(signs.sign(formulas.a))];
  });
  return others.every((direction) => direction === first) ? first : undefined;
}
