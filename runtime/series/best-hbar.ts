import type { SeriesSettings } from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { minimise } from "../numerics/minimise.js";
import { PowerSums, totalOf, valueOf } from "./power-sums.js";
import { numericTerms } from "./series-terms.js";

const POINTS = 40;

/** The mean square of D^q x − f(t, x) for HAM's sum, over all states and evenly spaced times. */
function squaredResidual(problem: Problem, settings: SeriesSettings, span: number): number {
  const { kernel, p, orders } = problem.values;
  const sums = numericTerms(problem, "ham", settings, span).terms.map(totalOf);
  const derivatives = sums.map((sum, i) => new PowerSums(span).derivative(sum, orders[i]!));
  const rates = new Float64Array(kernel.size);
  let total = 0;
  for (let k = 1; k <= POINTS; k++) {
    kernel.rhs(
      kernel.start(p) + (span * k) / POINTS,
      Float64Array.from(sums, (sum) => valueOf(sum, k / POINTS)),
      p,
      rates,
    );
    total += rates.reduce(
      (squares, rate, i) => squares + (valueOf(derivatives[i]!, k / POINTS) - rate) ** 2,
      0,
    );
  }
  return Number.isNaN(total) ? Infinity : total / POINTS;
}

/** The ħ between −2.5 and 0 with the least residual. It may have several dips, so the range is scanned first. */
export function bestHbar(problem: Problem, settings: SeriesSettings, span: number): number {
  const residual = (hbar: number): number => squaredResidual(problem, { ...settings, hbar }, span);
  const candidates = Array.from({ length: 49 }, (_, k) => -2.45 + 0.05 * k);
  const scanned = candidates.map(residual);
  const near = candidates[scanned.indexOf(Math.min(...scanned))]!;
  return Number(minimise(residual, near - 0.05, near + 0.05, 1e-7, near).toPrecision(6));
}
