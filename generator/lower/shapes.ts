import { mul, productOf, sumOf, total } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/differentiate.js";
import { asPower, type Expr, factorsOf, isNegated, num, termsOf } from "../algebra/expression.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { dependence, memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import { type Target, targetOf } from "../model/model.js";

export const isLeaf = ({ kind }: Expr): boolean =>
  kind === "number" || kind === "symbol" || kind === "element" || kind === "index";

/** Whether it is a power with a negative number as its exponent. */
export function isDivisor(expr: Expr): boolean {
  const [, exponent] = asPower(expr);
  return exponent.kind === "number" && isNegated(exponent);
}

export const isLinearInTime = (expr: Expr): boolean => !dependence(["t"])(differentiate(expr, "t"));

export function referenceTo(name: string, variables: readonly Index[]): Target {
  const axes = variables.map(({ axis }) => axis);
  return targetOf(name, axes, variables);
}

/** Makes a function that moves out of each sum over an index whatever does not depend on it. */
export function separator(): (expr: Expr) => Expr {
  const freeIn = freeIndexFinder();
  const summed = (variable: Index, term: Expr): Expr => {
    const isInside = (factor: Expr): boolean =>
      freeIn(factor).some(({ key }) => key === variable.key);
    const inside = factorsOf(term).filter(isInside);
    const outside = factorsOf(term).filter((factor) => !isInside(factor));
    const sum = inside.length ? total(variable, productOf(inside)) : num(variable.axis.size);
    return mul(productOf(outside), sum);
  };
  return memoisedFold((expr, args) => {
    if (expr.kind !== "total") return withEqualArgs(expr, args);
    return sumOf(termsOf(args[1]!).map((term) => summed(expr.args[0] as Index, term)));
  });
}
