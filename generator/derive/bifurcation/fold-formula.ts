import { add, div, mul, neg, pow, sqrt, sub } from "../../algebra/arithmetic.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, num, symbol } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { Fraction } from "../../algebra/fraction.js";
import { integerGcd, Rational } from "../../algebra/rational.js";
import { dependence } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { withDefaultsFollowing } from "./family.js";

const WORK = 40_000;
const MAX_SIZE = 90;

/** The square root, up to its sign, with the squares among its factors taken out. */
function rootOf(field: Field, square: Fraction): [outside: Fraction, root: Expr] {
  const halves = [...square.powers].map(([factor, exponent]) => Fraction.of(factor, exponent >> 1));
  const whole = [4, 2, 1].find((root) => square.coefficient.num % BigInt(root ** 2) === 0n)!;
  const outside = Fraction.product(halves).scaled(Rational.of(whole));
  return [outside, sqrt(field.write(square.over(outside.power(2))))];
}

/** The roots of a linear or quadratic polynomial, each in the forms that may be the shortest. */
function rootsOf(field: Field, coefficients: readonly Fraction[]): Expr[] {
  const [c, b, a] = coefficients as [Fraction, Fraction, Fraction?];
  if (!a) return [field.write(c.over(b).negated())];
  const [outside, root] = rootOf(
    field,
    field.difference(b.power(2), a.times(c).scaled(Rational.of(4))),
  );
  const two = Rational.of(2);
  const divisor = Rational.of(integerGcd(b.coefficient.num, outside.coefficient.num));
  const shared = b
    .part((factor, exponent) => exponent === 1 && outside.powers.has(factor))
    .scaled(divisor);
  const middle = field.write(b.over(shared).negated());
  const spread = mul(field.write(outside.over(shared)), root);
  return [spread, neg(spread)].flatMap((signed) => [
    mul(field.write(shared.over(a.scaled(two))), add(middle, signed)),
    div(field.write(c.scaled(two).over(shared)), add(middle, signed)),
  ]);
}

/**
 * The parameter's value at which a quadratic has a double root, if that is short and gives `at`.
 */
export function foldFormula(
  context: Context,
  quadratic: readonly Expr[],
  parameter: string,
  at: number,
  values: Values,
): Expr | undefined {
  const [c0, c1, c2] = quadratic.map(withDefaultsFollowing(context, parameter)) as [
    Expr,
    Expr,
    Expr,
  ];
  const field = context.field(0, { isOpaque: () => false });
  const variable = field.variable(symbol(parameter));
  const solve = (): Expr[] =>
    field
      .from(sub(pow(c1, num(2)), mul(num(4), c2, c0)))
      .above.filter(({ polynomial }) => [1, 2].includes(polynomial.degree(variable)))
      .flatMap(({ polynomial }) =>
        rootsOf(
          field,
          polynomial.coefficients(variable).map((part) => field.factored(part)),
        ),
      );
  const valueOf = evaluator(values);
  return (field.attempt(WORK, solve) ?? [])
    .filter((formula) => formula.size <= MAX_SIZE && !dependence([parameter])(formula))
    .sort((a, b) => a.size - b.size)
    .find((formula) => Math.abs(valueOf(formula) - at) <= 1e-8 * Math.abs(at));
}
