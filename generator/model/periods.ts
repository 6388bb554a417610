import { div, mul } from "../algebra/arithmetic.js";
import { differentiator } from "../algebra/differentiate.js";
import {
  distinct,
  type Expr,
  isCall,
  isUndefined,
  num,
  ONE,
  same,
  symbol,
  ZERO,
} from "../algebra/expression.js";
import { call, COMPARISONS, isTest } from "../algebra/functions.js";
import { bindingsOf, freeIndexFinder, instantiator, sizeOfAxes } from "../algebra/indices.js";
import { dependence, finder, nodesOf } from "../algebra/traverse.js";
import { hasDelays } from "./delays.js";
import { type Model, ratesOf } from "./model.js";
import { unmarker } from "./system.js";

const TURN = mul(num(2), call("pi"));

/** The period of a function in its first argument, if it has one. */
function ownPeriod(expr: Expr): Expr | undefined {
  if (isCall(expr, "sin") || isCall(expr, "cos") || isCall(expr, "tan")) return TURN;
  return isCall(expr, "mod") ? expr.args[1] : undefined;
}

/**
 * If time enters the rates only through sines, cosines and `mod`, at a steady pace, the period of
 * each of those. With delays the seasons are not followed, and time is held.
 */
export function periodsOf(model: Model): Expr[] | undefined {
  const rates = ratesOf(model);
  const holdsTime = dependence(["t"]);
  const inputs = model.inputs.map(({ name }) => name);
  if (!rates.some(holdsTime) || rates.some(dependence(inputs))) return undefined;
  if (hasDelays(model)) return undefined;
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
  return distinct(periods);
}

/** More strata than this, each with its own seasons, are not followed one by one. */
const MAX_PATTERN_STRATA = 200;

/** Tests and whole numbers that change where a part of a rate jumps, bends or peaks. */
function landmarksOf(expr: Expr): Expr[] {
  const [x, y] = expr.args as [Expr, Expr];
  const isBelowZero = (value: Expr): Expr => call("<", value, ZERO);
  if (expr.kind === "power") return [isBelowZero(x)];
  if (expr.kind !== "call") return [];
  if (COMPARISONS.includes(expr.name)) return [call("<", x, y)];
  if (expr.name === "floor" || expr.name === "ceil") return [expr];
  if (expr.name === "mod") return [call("floor", div(x, y))];
  if (ownPeriod(expr)) return [isBelowZero(call("sin", x)), isBelowZero(call("cos", x))];
  if (expr.name === "min" || expr.name === "max")
    return expr.args.map((arg) => call("==", arg, expr));
  return expr.name === "if" || expr.name === "new" || isTest(expr) ? [] : [isBelowZero(x)];
}

/** Whole numbers that depend on time alone, and change wherever a rate may jump, bend or peak. */
export function patternOf(model: Model): Expr[] {
  const holdsTime = dependence(["t"]);
  const holdsState = dependence(model.states.map(({ name }) => name));
  const freeIn = freeIndexFinder();
  const instantiate = instantiator();
  const inEachStratum = (expr: Expr): Expr[] => {
    const indices = freeIn(expr);
    if (sizeOfAxes(indices.map(({ axis }) => axis)) > MAX_PATTERN_STRATA) return [];
    return bindingsOf(indices).map((binding) => instantiate(expr, binding));
  };
  const landmarks = nodesOf(ratesOf(model))
    .filter(holdsTime)
    .flatMap(landmarksOf)
    .filter((expr) => holdsTime(expr) && !holdsState(expr))
    .flatMap(inEachStratum);
  const unmarked = unmarker();
  return distinct(landmarks).map((expr) =>
    isTest(expr) ? call("if", unmarked(expr), ONE, ZERO) : unmarked(expr),
  );
}
