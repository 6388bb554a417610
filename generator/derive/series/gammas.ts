import { add, div, mul, neg, productOf, sumOf } from "../../algebra/arithmetic.js";
import {
  asPower,
  type Expr,
  factorsOf,
  integerOf,
  isCall,
  num,
  ONE,
  termsOf,
} from "../../algebra/expression.js";

/** Γ(x + n)/Γ(x) is written out only up to this n, unless x is a number. */
const MAX_STEPS = 3;

export const isGamma = (factor: Expr): boolean => isCall(asPower(factor)[0], "Gamma");

const argumentOf = (factor: Expr): Expr => asPower(factor)[0].args[0]!;

/** x (x + 1) … (x + steps − 1), which is Γ(x + steps)/Γ(x). */
const rising = (x: Expr, steps: number): Expr =>
  productOf(Array.from({ length: steps }, (_, k) => add(x, num(k))));

/** Γ(a)/Γ(b) as a rational function, if a and b are a few whole steps apart. */
function ratioOf(a: Expr, b: Expr): Expr | undefined {
  const steps = integerOf(sumOf([a, ...termsOf(b).map(neg)]));
  if (steps === undefined || (a.kind !== "number" && Math.abs(steps) > MAX_STEPS)) return undefined;
  return steps > 0 ? rising(b, steps) : div(ONE, rising(a, -steps));
}

/** In a product, Γ(k)/Γ(k + 1) becomes 1/k. */
export function withGammasCancelled(product: Expr): Expr {
  const gammas = factorsOf(product).filter(isGamma);
  const exponentOf = (factor: Expr): number => integerOf(asPower(factor)[1]) ?? 0;
  for (const over of gammas.filter((factor) => exponentOf(factor) > 0)) {
    for (const under of gammas.filter((factor) => exponentOf(factor) < 0)) {
      const ratio = ratioOf(argumentOf(over), argumentOf(under));
      if (!ratio) continue;
      const pair = div(asPower(over)[0], asPower(under)[0]);
      return withGammasCancelled(mul(div(product, pair), ratio));
    }
  }
  return product;
}
