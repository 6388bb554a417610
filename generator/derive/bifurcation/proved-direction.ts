import { div } from "../../algebra/arithmetic.js";
import type { Expr } from "../../algebra/expression.js";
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
 * moves. `positives` are formulas in the parameters that may be taken to be positive.
 */
export function provedDirection(
  symbolic: SymbolicAnalysis,
  parameter: string,
  positives: readonly Expr[] = [],
): Direction | undefined {
  if (!hasProvedConditions(symbolic)) return undefined;
  const follow = withDefaultsFollowing(symbolic.context, parameter);
  const pivots = pivotsOf(symbolic);
  const [first, ...others] = symbolic.thresholds().flatMap((threshold, at) => {
    if (!dependence([parameter])(follow(threshold.rational))) return [];
    const signs = new ThresholdSigns(symbolic.context, threshold);
    const formulas = manifoldFormulas(symbolic, pivots[at]!, signs);
    if (typeof formulas === "string") return [undefined];
    const quotients = positives.flatMap((positive) =>
      signs.eliminations().map((atThreshold) => atThreshold(div(formulas.a, positive))),
    );
    const given = quotients.map((quotient) => signs.prover.sign(quotient));
    return [directionOf(signs.sign(formulas.a) ?? given.find((sign) => sign))];
  });
  return others.every((direction) => direction === first) ? first : undefined;
}
