import type { Draws } from "../core/reactions.js";
import { ASYMPTOTIC_FROM, gamma, stirling } from "../numerics/special.js";

const REJECTION_FROM = 10;

function byInversion(random: Draws, mean: number): number {
  let chance = Math.exp(-mean);
  let left = random.uniform();
  let count = 0;
  while (left >= chance && chance > 0) {
    left -= chance;
    count++;
    chance *= mean / count;
  }
  // Rounding may leave the chances short of 1.
  return chance > 0 ? count : byInversion(random, mean);
}

/** In a form whose large terms do not cancel. */
function logChance(count: number, mean: number): number {
  if (count < ASYMPTOTIC_FROM) return count * Math.log(mean) - mean - Math.log(gamma(count + 1));
  const excess = mean - count;
  return count * Math.log1p(excess / count) - excess - 0.5 * Math.log(count) - stirling(count);
}

/** Hörmann's transformed rejection, PTRS. The constants are his. */
function byRejection(random: Draws, mean: number): number {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const surelyBelow = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const fromEdge = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / fromEdge + b) * u + mean + 0.43);
    if (fromEdge >= 0.07 && v <= surelyBelow) return count;
    if (count < 0 || (fromEdge < 0.013 && v > fromEdge)) continue;
    const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (fromEdge * fromEdge) + b);
    if (Math.log(v * hat) <= logChance(count, mean)) return count;
  }
}

export const poisson = (random: Draws, mean: number): number =>
  mean < REJECTION_FROM ? byInversion(random, mean) : byRejection(random, mean);
