import { productOf } from "../algebra/arithmetic.js";
import { asPower, type Expr, integerOf, isCall, unnamed } from "../algebra/expression.js";
import { dependence, nodesOf } from "../algebra/traverse.js";
import type { ModuleContext } from "./module-context.js";
import { isLinearInTime } from "./shapes.js";

/** Of a linear function of time, these have no quiet stretch before a rise and fall. */
const PLAIN_FUNCTIONS = ["sin", "cos", "exp", "log"];
const MAX_PLAIN_POWER = 4;

/** The functions of time alone in the right sides that may hold a pulse. */
export function forcingsOf({ heldSides, facts, dependsOnTime }: ModuleContext): Expr[] {
  if (!dependsOnTime) return [];
  const holdsTime = dependence(["t"]);
  const isOfTime = (expr: Expr): boolean => holdsTime(expr) && !facts.holdsState(expr);
  const isCurve = (expr: Expr): boolean =>
    isOfTime(expr) && (expr.kind === "power" || (expr.kind === "call" && !isCall(expr, "if")));
  const isWave = (expr: Expr): boolean =>
    (isCall(expr, "sin") || isCall(expr, "cos")) && isLinearInTime(expr.args[0]!);
  const isPlain = (curve: Expr): boolean => {
    if (curve.kind === "call")
      return PLAIN_FUNCTIONS.includes(curve.name) && isLinearInTime(curve.args[0]!);
    const [base, exponent] = asPower(curve);
    const count = integerOf(exponent) ?? 0;
    return count > 0 && count <= MAX_PLAIN_POWER && (isLinearInTime(base) || isWave(unnamed(base)));
  };
  const values = heldSides.map(({ value }) => value);
  const forcings = nodesOf(values, (expr) => (isCurve(expr) ? [] : expr.args)).flatMap((expr) => {
    if (isCurve(expr)) return isPlain(expr) ? [] : [expr];
    // A rise times a fall is a pulse too.
    const factors = expr.kind === "product" ? expr.args.filter(isOfTime) : [];
    const steep = factors.filter((factor) => !isLinearInTime(factor) && !isWave(factor));
    return steep.length > 1 ? [productOf(factors)] : [];
  });
  return [...new Map(forcings.map((forcing) => [forcing.key, forcing])).values()];
}
