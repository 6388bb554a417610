import { minimise } from "../../runtime/numerics/minimise.js";
import { gamma } from "../../runtime/numerics/special.js";
import type { Point } from "./observations.js";
import { sumOver } from "./pools.js";
import { NORMAL_QUANTILE } from "./uncertainty.js";

const LEAST_DISPERSION = 1e-3;
const LARGEST_DISPERSION = 1e7;
/** Above this mean, a gamma distribution stands in for the counts. */
const LARGEST_SUMMED_MEAN = 200;
const TAIL = 0.025;

/** By Stirling's series where that is accurate to rounding. */
function logGamma(x: number): number {
  if (x < 20) return Math.log(gamma(x));
  return (
    (x - 0.5) * Math.log(x) -
    x +
    0.5 * Math.log(2 * Math.PI) +
    1 / (12 * x) -
    1 / (360 * x ** 3) +
    1 / (1260 * x ** 5)
  );
}

/** In all of these, a dispersion k of Infinity gives Poisson's distribution. */
export const countVariance = (mean: number, k: number): number => mean + mean ** 2 / k;

/** The terms of the negative log-likelihood that have k in them. */
const dispersionTerms = (y: number, mean: number, k: number, logGammaOfK: number): number =>
  logGammaOfK - logGamma(y + k) + y * Math.log(k) + (y + k) * Math.log1p(mean / k);

/** The negative log-likelihood of the count y. */
export const countLoss = (y: number, mean: number, k: number): number =>
  logGamma(y + 1) -
  y * Math.log(mean) +
  (k === Infinity ? mean : dispersionTerms(y, mean, k, logGamma(k)));

/**
 * The likeliest k. That one is too large in small samples, since the curve has been drawn towards
 * the points. With their `leverages`, Cox and Reid's adjustment makes up for it.
 */
export function bestDispersion(
  points: readonly Point[],
  members: readonly number[],
  means: readonly number[],
  leverages?: readonly number[],
): number {
  const lossAt = (logarithm: number): number => {
    const k = Math.exp(logarithm);
    const logGammaOfK = logGamma(k);
    return sumOver(members, (at) => {
      const { value, weight } = points[at]!;
      const adjustment = leverages ? (leverages[at]! / 2) * Math.log1p(means[at]! / k) : 0;
      return weight * dispersionTerms(value, means[at]!, k, logGammaOfK) - adjustment;
    });
  };
  return Math.exp(minimise(lossAt, Math.log(LEAST_DISPERSION), Math.log(LARGEST_DISPERSION), 1e-6));
}

/** The 2.5% and 97.5% points of counts with this mean and variance. */
export function countRange(mean: number, variance: number): [number, number] {
  if (!(mean > 0)) return [0, 0];
  if (mean > LARGEST_SUMMED_MEAN) {
    // Wilson and Hilferty: the cube root of a gamma variable is nearly normal.
    const spread = Math.sqrt(variance) / mean / 3;
    const end = (z: number): number => mean * Math.max(0, 1 - spread ** 2 + z * spread) ** 3;
    return [end(-NORMAL_QUANTILE), end(NORMAL_QUANTILE)];
  }
  const k = Math.min(mean ** 2 / Math.max(variance - mean, 0), LARGEST_DISPERSION);
  const quantile = (share: number): number => {
    let count = 0;
    let chance = Math.exp(-k * Math.log1p(mean / k));
    for (let below = chance; below < share; below += chance) {
      chance *= ((count + k) / (count + 1)) * (mean / (mean + k));
      count++;
    }
    return count;
  };
  return [quantile(TAIL), quantile(1 - TAIL)];
}
