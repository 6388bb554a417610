import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { reduced, reducedJacobian } from "../../../runtime/equilibria/reduction.js";
import { dot } from "../../../runtime/numerics/dense.js";
import { type CentreManifold, centreManifoldAt } from "../stability/centre-manifold.js";
import type { Family } from "./family.js";

/** A share of v·w below this is rounding: that state takes no part in the bifurcation. */
const LEAST_SHARE = 1e-12;
const STEP = 1e-5;

/** The centre manifold at a critical value, with w and v scaled to 1 at an infected state. */
export interface Critical extends CentreManifold {
  readonly at: number;
  readonly pivot: number;
}

/**
 * The pivot is the first state that can be one, of the `preferred` and then of all the infected.
 */
export function criticalPoint(
  family: Family,
  at: number,
  preferred: readonly number[],
): Critical | undefined {
  const found = centreManifoldAt(family.systemAt(at), family.curvatureAt(at));
  if (!found) return undefined;
  const { system, point, w, v, a } = found;
  const takesPart = (state: number): boolean =>
    w[state]! > 0 && v[state]! * w[state]! > LEAST_SHARE * dot(v, w);
  const pivot = [...preferred, ...system.infected].find(takesPart);
  if (pivot === undefined) return undefined;
  return {
    system,
    point,
    at,
    pivot,
    w: w.map((entry) => entry / w[pivot]!),
    v: v.map((entry) => entry / v[pivot]!),
    a: a / (v[pivot]! * w[pivot]! ** 2),
  };
}

/** b = v·(dJ/dp)·w, where J is the Jacobian at the disease-free state, which may move with p. */
export function coefficientB(family: Family, { at, w, v }: Critical): number {
  const growthAt = (value: number): number => {
    const whole = family.systemAt(value);
    const point = diseaseFreePoint(whole);
    if (!point) return NaN;
    const system = reduced(whole, point);
    const right = system.independent.map((state) => w[state]!);
    const left = system.independent.map((state) => v[state]!);
    const moved = reducedJacobian(system, point).map((row) => dot(row, right));
    return dot(left, moved);
  };
  if (at === 0) return (growthAt(STEP ** 2) - growthAt(0)) / STEP ** 2;
  const step = STEP * at;
  return (growthAt(at + step) - growthAt(at - step)) / (2 * step);
}
