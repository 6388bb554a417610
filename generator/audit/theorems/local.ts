import { isZero, ONE, same } from "../../algebra/expression.js";
import type { Context } from "../../derive/context.js";
import type { Sides } from "../../derive/equilibria/existence.js";
import { isCaputo } from "../../derive/operator.js";
import { whyNotCarriedOver } from "../../derive/proofs/scope.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import type { Stability } from "./at-values.js";
import type { Hypothesis } from "./condition.js";

/** What is proved of a statement at all values that a hypothesis allows. */
function provedUnder(
  symbolic: SymbolicAnalysis,
  hypothesis: Hypothesis,
  sides: Sides,
): boolean | undefined {
  if (!sides.threshold) return sides.below;
  const threshold = symbolic.thresholds().find((one) => one === sides.threshold);
  const side = (["below", "above"] as const).find((one) => hypothesis.implies(one, { threshold }));
  return side && sides[side];
}

function hasCommonOrder({ active, system, valueOf }: Context): boolean {
  const [first = ONE, ...others] = active.map((state) => system.states[state]!.order);
  return others.every((order) => same(order, first) || valueOf(order) === valueOf(first));
}

export function assumptionsOnOrders({ active, system }: Context): string[] {
  const isFractional = active.some((state) => !same(system.states[state]!.order, ONE));
  return isFractional ? ["The states are taken to have one common order, of at most 1."] : [];
}

function endemicObstacle(
  symbolic: SymbolicAnalysis,
  hypothesis: Hypothesis,
  wanted: boolean,
): string | undefined {
  const { infected } = symbolic.context;
  const { branches } = symbolic.withBranches();
  const { obstacle, free } = symbolic.equilibria();
  if (!branches) return `the endemic equilibria have no formulas, since ${obstacle}`;
  if (free.length > 0) return "the equilibria form a continuum";
  const proved = (sides: Sides): boolean | undefined => provedUnder(symbolic, hypothesis, sides);
  const possible = branches
    .filter(({ point }) => !infected.every((state) => isZero(point[state]!)))
    .map((branch) => {
      const studies = symbolic.studies().filter(({ solution }) => solution === branch);
      const exists = proved(symbolic.existence(branch));
      return { exists, isAsWanted: studies.some(({ stable }) => proved(stable) === wanted) };
    })
    .filter(({ exists }) => exists !== false);
  if (!possible.every(({ isAsWanted }) => isAsWanted))
    return "the signs of the Routh-Hurwitz conditions are not proved";
  return possible.some(({ exists }) => exists)
    ? undefined
    : "it is not proved that an endemic equilibrium exists";
}

/**
 * The step that fails in the proof of local stability or instability. Undefined if it is proved.
 */
export function localObstacle(
  symbolic: SymbolicAnalysis,
  hypothesis: Hypothesis,
  { kind, of }: Stability,
): string | undefined {
  const wanted = kind !== "unstable";
  const { model } = symbolic.context.system;
  if (model.derivative.operator === "fractal_fractional")
    return "for the fractal-fractional derivative there is only a linear test";
  if (!wanted && !isCaputo(model))
    return `${whyNotCarriedOver(model)}, under which a large positive eigenvalue is stable`;
  if (symbolic.nextGeneration()?.footing)
    return "the rates repeat in time, or switch at the disease-free state";
  // A positive real eigenvalue, which the proofs of instability give, serves at any orders.
  if (wanted && !hasCommonOrder(symbolic.context))
    return "the states have different orders, to which the proofs do not carry over";
  if (of === "endemic") return endemicObstacle(symbolic, hypothesis, wanted);
  const [study] = symbolic.studies();
  const isProved = study?.kind === of && provedUnder(symbolic, hypothesis, study.stable) === wanted;
  return isProved
    ? undefined
    : "neither the theorem on R0 nor the Routh-Hurwitz conditions " +
        "prove it for every value that meets its condition";
}
