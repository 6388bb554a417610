import type { SeriesSettings } from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { minimise } from "../numerics/minimise.js";
import { PowerSums, totalOf, valueOf } from "./power-sums.js";
import { numericTerms } from "./series-terms.js";

const POINTS = 40;
/** The values that are scanned: −2.45, −2.4, …, −0.05. */
const LOWEST = -2.45;
const SPACING = 0.05;
const CANDIDATES = 49;
const DIGITS = 6;
const TOLERANCE = 1e-7;

/** The mean square of D^q x − f(t, x) for HAM's sum, over all states and evenly spaced times. */
function squaredResidual(problem: Problem, settings: SeriesSettings, span: number): number {
  const { kernel, p, orders } = problem.values;
  const sums = numericTerms(problem, "ham", settings, span).terms.map(totalOf);
  const derivatives = sums.map((sum, i) => new PowerSums(span).derivative(sum, orders[i]!));
  const rates = new Float64Array(kernel.size);
  let total = 0;
  for (let k = 1; k <= POINTS; k++) {
    const share = k / POINTS;
    const state = Float64Array.from(sums, (sum) => valueOf(sum, share));
    kernel.rhs(kernel.start(p) + (span * k) / POINTS, state, p, rates);
    const residuals = rates.map((rate, i) => valueOf(derivatives[i]!, share) - rate);
    total += residuals.reduce((squares, residual) => squares + residual ** 2, 0);
  }
  return Number.isNaN(total) ? Infinity : total / POINTS;
}

/**
 * The ħ between −2.5 and 0 with the least residual. It may have several dips, so the range is
 * scanned first.
 */
export function bestHbar(problem: Problem, settings: SeriesSettings, span: number): number {
  const residual = (hbar: number): number => squaredResidual(problem, { ...settings, hbar }, span);
  const candidates = Array.from({ length: CANDIDATES }, (_, k) => LOWEST + SPACING * k);
  const scanned = candidates.map(residual);
  const near = candidates[scanned.indexOf(Math.min(...scanned))]!;
  const best = minimise(residual, near - SPACING, near + SPACING, TOLERANCE, near);
  return Number(best.toPrecision(DIGITS));
}
