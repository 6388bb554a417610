import { pick } from "../numerics/dense.js";
import { eigenvalues } from "../numerics/eigen.js";
import { lawsOf, sampledLaws } from "./conservation.js";
import { growthWithoutDisease } from "./growth.js";
import { linearisedAt } from "./limit.js";
import {
  largestOf,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
  uninfectedStates,
} from "./numeric-system.js";
import { reduced, reducedJacobian } from "./reduction.js";
/**
 * Whether the uninfected states return to the disease-free point, and are not only neutrally stable
 * there. A direction that a conservation law rules out does not count.
 */
export function fadesWithoutDisease(whole: NumericSystem, x: Point): boolean {
  const system = linearisedAt(whole, x);
  if (x.length <= MAX_DENSE_STATES) {
    const confined = { ...reduced(whole, x), slopes: system.slopes };
    const uninfected = [...confined.independent.keys()].filter(
      (at) => !system.infected.includes(confined.independent[at]!),
    );
    const spectrum = eigenvalues(pick(reducedJacobian(confined, x), uninfected));
    const zero = 1e-14 * largestOf(spectrum.map(({ re }) => re));
    return spectrum.every(({ re }) => re < -zero);
  }
  const growth = growthWithoutDisease(system, x);
  if (growth !== "neutral") return growth === "fades";
  const totals = sampledLaws(whole, uninfectedStates(system), x);
  return totals.length > 0 && totals.length <= lawsOf(whole).length;
}
