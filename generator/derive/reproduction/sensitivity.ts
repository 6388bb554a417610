import { div, mul, sumOf } from "../../algebra/arithmetic.js";
import { differentiator } from "../../algebra/differentiate.js";
import { asPower, type Expr, factorsOf, isCall, symbol, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { dependence } from "../../algebra/traverse.js";
import { shortest } from "../../algebra/writer.js";
import type { Context } from "../context.js";
import type { Numbers } from "../numbers.js";

export interface Elasticity {
  readonly name: string;
  readonly formula: Expr | undefined;
  readonly value: number;
}

/** The elasticity of a product is the sum of those of its factors. */
function elasticityOf(context: Context, formula: Expr, name: string): Expr {
  const derivative = differentiator(name);
  const holds = dependence([name]);
  const visit = (expr: Expr): Expr => {
    const [base, exponent] = asPower(expr);
    if (!holds(expr)) return ZERO;
    if (expr.kind === "product") return sumOf(factorsOf(expr).map(visit));
    if (expr.kind === "power" && !holds(exponent)) return mul(exponent, visit(base));
    if (isCall(expr, "max")) {
      return expr.args
        .slice(0, -1)
        .reduceRight(
          (otherwise, arg, at) =>
            call(
              "if",
              call(">=", arg, call("max", ...expr.args.slice(at + 1))),
              visit(arg),
              otherwise,
            ),
          visit(expr.args.at(-1)!),
        );
    }
    const plain = div(mul(symbol(name), derivative(expr)), expr);
    return shortest(context.factored(plain, 6000) ?? plain, plain);
  };
  const sum = visit(formula);
  return shortest(context.factored(sum, 6000) ?? sum, sum);
}

/** (∂R0/∂p)(p/R0) for each parameter, with all others held. */
export function elasticityFormulas(context: Context, r0: Expr): Elasticity[] {
  const names = context.system.parameters.map(({ name }) => name);
  const formulas = context.abbreviator.shorten(
    names.map((name) => elasticityOf(context, r0, name)),
  );
  return formulas.map((formula, at) => ({
    name: names[at]!,
    formula,
    value: context.valueOf(formula),
  }));
}

const STEP = 1e-3;
/** What rounding leaves of an elasticity of 0. */
const NOISE = 1e-9;

/** The same by central differences of fourth order. */
export function elasticityByDifferences(numbers: Numbers, r0: number, name: string): Elasticity {
  const scaled = (by: number): number => {
    const values = new Map([[name, numbers.valueOf(name) * (1 + by)]]);
    return numbers.r0At({ values, defaultsFollow: false });
  };
  const across = (by: number): number => scaled(by) - scaled(-by);
  const value = Number.isFinite(r0)
    ? (8 * across(STEP) - across(2 * STEP)) / (12 * STEP * r0)
    : NaN;
  return { name, formula: undefined, value: Math.abs(value) < NOISE ? 0 : value };
}
