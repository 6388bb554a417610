import { mul, overAndUnder, productOf, sumOf } from "../algebra/arithmetic.js";
import { type Expr, factorsOf, ONE, same, termsOf } from "../algebra/expression.js";
import { withSignOutside } from "../algebra/simplify.js";
import type { Change } from "./derivative.js";
import type { ModuleContext } from "./module-context.js";

export interface Summand {
  /** Constant between switches, and already hoisted. */
  readonly coefficient: Expr;
  readonly varying: Expr;
}

/**
 * A right side with its linear terms collected, as in -(mu + v)*S, which takes fewer operations than flow by flow.
 * The terms that take longest to work out come last.
 */
export function summandsOf(unit: ModuleContext, { value, target }: Change): Summand[] {
  const { varies, hoister } = unit;
  const groups = new Map<string, { varying: Expr; coefficients: Expr[] }>();
  const split = (term: Expr): [constant: Expr, varying: Expr] => {
    const isGuarded = overAndUnder(term)[1].length > 0 || unit.isUnbounded(term);
    const constant = factorsOf(term).filter(
      (factor) => factor.kind === "number" || (!varies(factor) && !(isGuarded && varies(term))),
    );
    return [
      productOf(constant),
      productOf(factorsOf(term).filter((factor) => !constant.includes(factor))),
    ];
  };
  for (const term of termsOf(value)) {
    let [coefficient, varying] = split(term);
    const inner = varying.kind === "named" ? split(varying.args[0]!) : undefined;
    if (inner && ["symbol", "element"].includes(inner[1].kind))
      [coefficient, varying] = [mul(coefficient, inner[0]), inner[1]];
    (
      groups.get(varying.key) ??
      groups.set(varying.key, { varying, coefficients: [] }).get(varying.key)!
    ).coefficients.push(coefficient);
  }
  const rank = (varying: Expr): number =>
    same(varying, ONE) ? 0 : same(varying, target) ? 2 : varying.kind === "symbol" ? 1 : 3;
  return [...groups.values()]
    .sort((a, b) => rank(a.varying) - rank(b.varying))
    .map(({ varying, coefficients }) => ({
      coefficient: hoister.apply(withSignOutside(sumOf(coefficients))),
      varying: hoister.apply(varying),
    }));
}

export const collected = (unit: ModuleContext, change: Change): Change => ({
  ...change,
  value: sumOf(
    summandsOf(unit, change).map(({ coefficient, varying }) => mul(coefficient, varying)),
  ),
});
