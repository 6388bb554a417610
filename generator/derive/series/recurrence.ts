import { EXPANDABLE } from "../../../runtime/series/expansion.js";
import { mul, overAndUnder, productOf } from "../../algebra/arithmetic.js";
import { coefficientOf, type Expr, integerOf, num } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { finder } from "../../algebra/traverse.js";

/** An expression that varies, as one operation on power series. */
export type Recurrence =
  | { readonly rule: "sum" | "product" | "quotient"; readonly operands: readonly Expr[] }
  | { readonly rule: "power"; readonly operands: readonly [Expr]; readonly exponent: Expr }
  | { readonly rule: "apply"; readonly operands: readonly [Expr]; readonly name: string };

/**
 * Tells whether an expression has a kink or a jump in something that varies, or a function without
 * a recurrence.
 */
export function roughnessFinder(varies: (expr: Expr) => boolean): (expr: Expr) => boolean {
  return finder(
    (expr) =>
      expr.kind === "call" &&
      !EXPANDABLE.includes(expr.name) &&
      varies(expr.name === "if" ? expr.args[0]! : expr),
  );
}

/**
 * For a sum, product, power or smooth function that varies. A product's constant factors come
 * first, as one.
 */
export function recurrenceOf(expr: Expr, varies: (expr: Expr) => boolean): Recurrence {
  if (expr.kind === "sum") return { rule: "sum", operands: expr.args };
  if (expr.kind === "call") return { rule: "apply", operands: [expr.args[0]!], name: expr.name };
  const [over, under] = overAndUnder(expr);
  const divisors = under.filter(varies);
  if (divisors.length > 0 && (expr.kind === "product" || integerOf(expr.args[1]!) !== undefined)) {
    return { rule: "quotient", operands: [productOf([expr, ...divisors]), productOf(divisors)] };
  }
  if (expr.kind === "product") {
    const constant = productOf([
      num(coefficientOf(expr)),
      ...expr.args.filter((factor) => factor.kind !== "number" && !varies(factor)),
    ]);
    return {
      rule: "product",
      operands: [...(integerOf(constant) === 1 ? [] : [constant]), ...over.filter(varies)],
    };
  }
  const [base, exponent] = expr.args as [Expr, Expr];
  if (varies(exponent))
    return { rule: "apply", operands: [mul(exponent, call("log", base))], name: "exp" };
  return { rule: "power", operands: [base], exponent };
}
