import { OptionError } from "../core/errors.js";
import { OPERATORS } from "../core/operators.js";
import type { SeriesSettings } from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { minimise } from "../numerics/minimise.js";
import { GRAIN, type PowerSum, PowerSums, totalOf } from "./power-sums.js";
import { numericTerms } from "./series-terms.js";

const POINTS = 40;
/** The values that are scanned: −2.45, −2.4, …, −0.05. */
const LOWEST = -2.45;
const SPACING = 0.05;
const CANDIDATES = 49;
const DIGITS = 6;
const TOLERANCE = 1e-7;

/** By the key of a power of time, its value at each of the times. */
type Powers = Map<number, Float64Array>;

/**
 * A sum at each of the times. The sums for every ħ hold the same powers, which are slow to take.
 */
function valuesOf({ keys, coefficients }: PowerSum, powers: Powers): Float64Array {
  const values = new Float64Array(POINTS);
  for (let i = keys.length - 1; i >= 0; i--) {
    const key = keys[i]!;
    if (!powers.has(key))
      powers.set(
        key,
        values.map((_, k) => ((k + 1) / POINTS) ** (key / GRAIN)),
      );
    const own = powers.get(key)!;
    for (let k = 0; k < POINTS; k++) values[k]! += coefficients[i]! * own[k]!;
  }
  return values;
}

/** The mean square of D^q x − f(t, x) for HAM's sum, over all states and evenly spaced times. */
function squaredResidual(
  problem: Problem,
  settings: SeriesSettings,
  span: number,
  powers: Powers,
): number {
  const { kernel, p, orders } = problem.values;
  const sums = numericTerms(problem, "ham", settings, span).terms.map(totalOf);
  const curves = sums.map((sum) => valuesOf(sum, powers));
  const derivatives = sums.map((sum, i) =>
    valuesOf(new PowerSums(span).derivative(sum, orders[i]!), powers),
  );
  const state = new Float64Array(kernel.size);
  const rates = new Float64Array(kernel.size);
  let total = 0;
  for (let k = 0; k < POINTS; k++) {
    for (let i = 0; i < state.length; i++) state[i] = curves[i]![k]!;
    kernel.rhs(kernel.start(p) + (span * (k + 1)) / POINTS, state, p, rates);
    total += rates.reduce((squares, rate, i) => squares + (derivatives[i]![k]! - rate) ** 2, 0);
  }
  return Number.isNaN(total) ? Infinity : total / POINTS;
}

/**
 * The ħ between −2.5 and 0 with the least residual. It may have several dips, so the range is
 * scanned first.
 */
export function bestHbar(problem: Problem, settings: SeriesSettings, span: number): number {
  const operator = problem.values.operator();
  if (operator === problem.kernel.derivative?.operator) {
    const message = `\`hbar\` cannot be found for the ${OPERATORS[operator].adjective} derivative`;
    throw new OptionError(message, "Give a number. A report draws the ħ curve.", "no-series");
  }
  const powers: Powers = new Map();
  const residual = (hbar: number): number =>
    squaredResidual(problem, { ...settings, hbar }, span, powers);
  const candidates = Array.from({ length: CANDIDATES }, (_, k) => LOWEST + SPACING * k);
  const scanned = candidates.map(residual);
  const near = candidates[scanned.indexOf(Math.min(...scanned))]!;
  const best = minimise(residual, near - SPACING, near + SPACING, TOLERANCE, near);
  return Number(best.toPrecision(DIGITS));
}
