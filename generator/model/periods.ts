import { div, mul } from "../algebra/arithmetic.js";
import { differentiator } from "../algebra/differentiate.js";
import { type Expr, isCall, isUndefined, num, same, symbol } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { dependence, finder, nodesOf } from "../algebra/traverse.js";
import { type Model, ratesOf } from "./model.js";

const TURN = mul(num(2), call("pi"));

/** The period of a function in its first argument, if it has one. */
function ownPeriod(expr: Expr): Expr | undefined {
  if (isCall(expr, "sin") || isCall(expr, "cos") || isCall(expr, "tan")) return TURN;
  return isCall(expr, "mod") ? expr.args[1] : undefined;
}

/**
 * If time enters the rates only through sines, cosines and `mod`, at a steady pace, the period of
 * each of those.
 */
export function periodsOf(model: Model): Expr[] | undefined {
  const rates = ratesOf(model);
  const holdsTime = dependence(["t"]);
  const inputs = model.inputs.map(({ name }) => name);
  if (!rates.some(holdsTime) || rates.some(dependence(inputs))) return undefined;
  const varies = dependence(["t", ...model.states.map(({ name }) => name)]);
  const hasIndex = finder(({ kind }) => kind === "element" || kind === "index");
  const hasSteps = finder((expr) => expr.kind === "call" && holdsTime(expr));
  const byTime = differentiator("t");
  const periodOf = (expr: Expr): Expr | undefined => {
    const own = ownPeriod(expr);
    if (!own || !holdsTime(expr) || hasSteps(expr.args[0]!)) return undefined;
    const period = div(own, byTime(expr.args[0]!));
    return varies(period) || hasIndex(period) || isUndefined(period) ? undefined : period;
  };
  const outside = nodesOf(rates, (expr) => (periodOf(expr) ? [] : expr.args));
  if (outside.some((expr) => same(expr, symbol("t")))) return undefined;
  const periods = outside.flatMap((expr) => periodOf(expr) ?? []);
  return [...new Map(periods.map((period) => [period.key, period])).values()];
}
