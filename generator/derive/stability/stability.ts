import { isZero, same, symbol } from "../../algebra/expression.js";
import { hasBoundedKernel } from "../../model/derivative.js";
import type { Context } from "../context.js";
import { type Sides, UNPROVED } from "../equilibria/existence.js";
import { isCaputo } from "../operator.js";
import type { Threshold } from "../reproduction/thresholds.js";
import { type CharacteristicFactor, type Linearisation, provedStability } from "./routh-hurwitz.js";

/** Whether the part of the Jacobian without infected states is proved stable. */
export function isStableWithoutInfected(
  { infected }: Context,
  linearisation: Linearisation | undefined,
): boolean {
  if (!linearisation || linearisation.isImplicit) return false;
  const healthy = linearisation.factors.filter(
    ({ states }) => !states.every((state) => infected.includes(state)),
  );
  return provedStability(healthy, undefined).below === true;
}

/** Whether that part cannot be unstable: each of its blocks is proved stable, or is all 0. */
export function isNeverUnstableWithoutInfected(
  context: Context,
  linearisation: Linearisation | undefined,
): boolean {
  const isIdle = ({ coefficients }: CharacteristicFactor): boolean => !!coefficients?.every(isZero);
  const factors = linearisation?.factors.filter((factor) => !isIdle(factor)) ?? [];
  return isStableWithoutInfected(context, linearisation && { ...linearisation, factors });
}

/** Of the disease-free state, by van den Driessche and Watmough's theorem. */
export const STABLE_BELOW_THRESHOLD: Sides = {
  threshold: { symbol: symbol("R0") },
  below: true,
  above: false,
};

/**
 * What is left under the model's derivative of a proof about the eigenvalues' real parts. With a
 * bounded kernel a positive eigenvalue may be stable, and a fractal-fractional model has no
 * theorem.
 */
export function underDerivative({ system, active }: Context, sides: Sides): Sides {
  const { model, states } = system;
  if (isCaputo(model)) return sides;
  const hasOneOrder = active.every((at) => same(states[at]!.order, states[active[0]!]!.order));
  if (!hasBoundedKernel(model.derivative) || !hasOneOrder) return UNPROVED;
  if (!sides.below && !sides.above) return UNPROVED;
  return { ...sides, below: sides.below || undefined, above: sides.above || undefined };
}

/** What Routh-Hurwitz proves about an equilibrium's stability. */
export function stabilityProof(
  linearisation: Linearisation | undefined,
  thresholds: readonly Threshold[],
): Sides {
  if (!linearisation) return UNPROVED;
  const proofs = [undefined, ...thresholds].map((threshold) =>
    provedStability(linearisation.factors, threshold),
  );
  return proofs.find(({ below, above }) => below !== undefined || above !== undefined) ?? UNPROVED;
}
