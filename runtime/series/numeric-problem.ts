import type { KernelDerivative } from "../core/operators.js";
import { boundedKernelIntegral, fractalWeight, type Weights } from "./integral-forms.js";
import { type PowerSum, PowerSums } from "./power-sums.js";
import type { Integral, SeriesProblem } from "./series-problem.js";

/** With a quadratic right side, iterate 12 of VIM is the last. */
const MAX_POWERS = 2048;
/** Less than this share of its parts is what rounding leaves of a sum that is 0. */
const CANCELLED = 1e-13;

/** A derivative other than Caputo's, at the values. */
export interface NumericDerivative extends Pick<KernelDerivative, "operator" | "start"> {
  readonly weights: readonly Weights<number>[];
  readonly dimension: number;
}

export interface NumericEquations extends Omit<
  SeriesProblem<PowerSum, number>,
  "algebra" | "integral" | "maxPowers"
> {
  readonly derivative: NumericDerivative | undefined;
}

/** VIM can divide by a conserved total only if the powers of t in it cancel exactly. */
export class CancellingSums extends PowerSums {
  override sum(terms: readonly PowerSum[]): PowerSum {
    const sizes = new Map<number, number>();
    for (const { keys, coefficients } of terms)
      keys.forEach((key, k) => sizes.set(key, (sizes.get(key) ?? 0) + Math.abs(coefficients[k]!)));
    const { keys, coefficients } = super.sum(terms);
    const stays = (_: number, k: number): boolean =>
      !(Math.abs(coefficients[k]!) < CANCELLED * sizes.get(keys[k]!)!);
    return { keys: keys.filter(stays), coefficients: coefficients.filter(stays) };
  }
}

function integralFor(algebra: PowerSums, derivative: NumericDerivative): Integral<PowerSum> {
  const { operator, start, weights, dimension } = derivative;
  if (operator !== "fractal_fractional")
    return (term, state) => boundedKernelIntegral(algebra, weights[state]!, start, term);
  const weight = fractalWeight(algebra, dimension, dimension - 1);
  return (term, state) => algebra.integral(algebra.products([[weight, term]]), weights[state]!.q);
}

export function numericProblem(
  equations: NumericEquations,
  algebra: PowerSums,
): SeriesProblem<PowerSum, number> {
  const integral = equations.derivative && integralFor(algebra, equations.derivative);
  return { ...equations, algebra, integral, maxPowers: MAX_POWERS };
}
