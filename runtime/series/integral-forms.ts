// The integrals that undo the derivatives other than Caputo's.
import type { TermAlgebra } from "./expansion.js";

export interface Weights<C> {
  readonly a: C;
  readonly b: C;
  readonly q: C;
}

/** a·g + b·J^q g. In the continuous reading, a·g(0) is taken off. */
export function boundedKernelIntegral<T, C>(
  algebra: TermAlgebra<T, C>,
  { a, b, q }: Weights<C>,
  start: "jump" | "continuous",
  term: T,
): T {
  const [, varying] = algebra.splitConstant(term);
  return algebra.products([
    [algebra.constant(a), start === "jump" ? term : varying],
    [algebra.constant(b), algebra.integral(term, q)],
  ]);
}

/** τ·t^(τ − 1) in the time since the start, by which a fractal-fractional integral weighs. */
export function fractalWeight<T, C>(algebra: TermAlgebra<T, C>, dimension: C, exponent: C): T {
  return algebra.products([
    [algebra.constant(dimension), algebra.power(algebra.elapsed(), exponent)],
  ]);
}
