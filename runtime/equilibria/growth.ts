import { eigenvalues } from "../numerics/eigen.js";
import {
  largestOf,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
  uninfectedStates,
} from "./numeric-system.js";
import { fastestRate } from "./settle.js";
import { denseBlock, hasNoPositiveCoupling, sparseBlock, SparseMatrix } from "./slopes.js";

/** A growth rate below this share of the fastest rate counts as 0. */
const NEUTRAL = 1e-11;

export type Growth = "grows" | "neutral" | "fades";

/**
 * Whether small changes of the uninfected states grow, and whether they all fade. Undefined where
 * there are no eigenvalues: without a derivative, or for a large block that is not cooperative.
 */
export function growthWithoutDisease(system: NumericSystem, x: Point): Growth | undefined {
  const uninfected = uninfectedStates(system);
  if (uninfected.length <= MAX_DENSE_STATES) {
    const spectrum = eigenvalues(denseBlock(system.slopes, x, uninfected));
    if (spectrum.some(({ re }) => Number.isNaN(re))) return undefined;
    // Births and deaths that cancel leave rounding noise, which may be all that there is.
    const noise = 1e-14 * fastestRate(system, x, system.infected);
    const zero = NEUTRAL * largestOf(spectrum.map(({ re, im }) => Math.hypot(re, im))) + noise;
    if (!spectrum.every(({ re }) => re <= zero)) return "grows";
    return spectrum.every(({ re }) => re < -zero) ? "fades" : "neutral";
  }
  // A cooperative J has all its eigenvalues left of s exactly when s − J is an M-matrix.
  const among = new Set(uninfected);
  const entries = sparseBlock(system.slopes, x, among, -1);
  if (!hasNoPositiveCoupling(entries)) return undefined;
  const matrix = new SparseMatrix(x.length + system.slopes.sharedSums, among, entries);
  const zero = NEUTRAL * (fastestRate(system, x, uninfected) || 1);
  if (matrix.factor(entries, -zero)) return "fades";
  return matrix.factor(entries, zero) ? "neutral" : "grows";
}
