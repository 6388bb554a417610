import {
  diseaseFreePoint,
  reproductionNumber,
} from "../../../runtime/equilibria/numeric-system.js";
import { div, mul, sumOf } from "../../algebra/arithmetic.js";
import { differentiator } from "../../algebra/differentiate.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { asPower, type Expr, factorsOf, isCall, symbol, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { dependence, namesIn } from "../../algebra/traverse.js";
import { shortest } from "../../algebra/writer.js";
import type { Context } from "../context.js";
import { numericSystemOf } from "../equilibria/symbolic-system.js";
import type { Reproduction } from "./reproduction.js";

export interface Elasticity {
  readonly name: string;
  readonly formula: Expr | undefined;
  readonly value: number;
}

/** R0 at other values. Its formula serves only where the disease-free state cannot change with them. */
export function r0At(
  context: Context,
  { formula, diseaseFree, terrain }: Reproduction,
  values: Values,
): number {
  if (formula && diseaseFree.count === 1 && diseaseFree.zeros.length === 0)
    return evaluator(values)(formula);
  const landscape = numericSystemOf(context, terrain, values);
  const point = diseaseFreePoint(landscape);
  return point ? reproductionNumber(landscape, point) : NaN;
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
export function sensitivityOf(context: Context, reproduction: Reproduction): Elasticity[] {
  const { system } = context;
  const { formula, value } = reproduction;
  const names = system.parameters.map(({ name }) => name);
  if (formula) {
    const formulas = context.abbreviator.shorten(
      names.map((name) => elasticityOf(context, formula, name)),
    );
    return names.map((name, at) => ({
      name,
      formula: formulas[at],
      value: context.valueOf(formulas[at]!),
    }));
  }
  const used = namesIn([
    ...context.rhs,
    ...[...system.diseaseFree.values()].map((fixed) => fixed.value),
  ]);
  return names.map((name) => {
    const scaled = (by: number): number =>
      r0At(context, reproduction, (other) => system.values(other)! * (other === name ? 1 + by : 1));
    const h = 1e-3;
    const slope =
      used.has(name) && Number.isFinite(value)
        ? (8 * (scaled(h) - scaled(-h)) - (scaled(2 * h) - scaled(-2 * h))) / (12 * h)
        : 0;
    return { name, formula: undefined, value: Math.abs(slope / value) < 1e-11 ? 0 : slope / value };
  });
}
