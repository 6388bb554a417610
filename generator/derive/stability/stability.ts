import { symbol } from "../../algebra/expression.js";
import type { Context } from "../context.js";
import { type Sides, UNPROVED } from "../equilibria/existence.js";
import type { Assumption } from "../reproduction/conditions.js";
import type { Threshold } from "../reproduction/thresholds.js";
import { type Linearisation, provedStability } from "./routh-hurwitz.js";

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

/**
 * What is proved about an equilibrium's stability. Given its `assumptions`, it is the disease-free state, for which
 * van den Driessche and Watmough's theorem serves where Routh-Hurwitz is too large.
 */
export function stabilityProof(
  linearisation: Linearisation | undefined,
  thresholds: readonly Threshold[],
  assumptions?: readonly Assumption[],
): Sides {
  if (assumptions?.every(({ status }) => status === "proved"))
    return { threshold: { symbol: symbol("R0") }, below: true, above: false };
  if (!linearisation) return UNPROVED;
  const proofs = [undefined, ...thresholds].map((threshold) =>
    provedStability(linearisation.factors, threshold),
  );
  return proofs.find(({ below, above }) => below !== undefined || above !== undefined) ?? UNPROVED;
}
