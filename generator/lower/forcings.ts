import { productOf } from "../algebra/arithmetic.js";
import { differentiator, directional } from "../algebra/differentiate.js";
import {
  asPower,
  distinct,
  type Expr,
  integerOf,
  isCall,
  isNegated,
  isZero,
  same,
  symbol,
  unnamed,
  ZERO,
} from "../algebra/expression.js";
import { dependence, memoisedFold, nodesOf, withArgs } from "../algebra/traverse.js";
import type { Facts } from "./facts.js";
import type { RightSide } from "./right-sides.js";

/** Of a linear function of time, these have no quiet stretch before a rise and fall. */
const PLAIN_FUNCTIONS = ["sin", "cos", "exp", "log"];
const MAX_PLAIN_POWER = 4;

/** The smooth parts of some formulas that may hold a pulse. */
export interface PulseShapes {
  /** Functions of time alone. */
  readonly forcings: readonly Expr[];
  /** Functions that read a state, and peak where a difference is zero. */
  readonly bells: readonly Expr[];
}

const isDifference = (expr: Expr): boolean =>
  nodesOf([expr]).some((node) => node.kind === "sum" && node.args.some(isNegated));

/** The innermost functions around a squared difference, as in exp(-(T - 25)^2). */
function bellsOf(formulas: readonly Expr[], facts: Facts): Expr[] {
  const isSquare = (expr: Expr): boolean => {
    const [base, exponent] = asPower(expr);
    const count = integerOf(exponent) ?? 0;
    return count > 0 && count % 2 === 0 && facts.varies(base) && isDifference(base);
  };
  const bends = (expr: Expr): boolean =>
    isCall(expr, "exp") ||
    isCall(expr, "tanh") ||
    (expr.kind === "power" && (integerOf(asPower(expr)[1]) ?? 0) <= 0);
  const bells: Expr[] = [];
  const holdsValley = memoisedFold<boolean>((expr, inArgs) => {
    const isAround = inArgs.includes(true);
    if (!isAround || !bends(expr))
      return isAround || isSquare(expr) || (isCall(expr, "cosh") && isDifference(expr));
    bells.push(expr);
    return false;
  });
  for (const formula of formulas) holdsValley(formula);
  return bells;
}

export function pulseShapesOf(
  formulas: readonly Expr[],
  heldSides: readonly RightSide[],
  facts: Facts,
  isRough: (expr: Expr) => boolean = () => false,
): PulseShapes {
  // A state with a constant rate, such as an age, is a clock too.
  const moved = heldSides.filter(({ value }) => facts.varies(value));
  const others = new Set(moved.map(({ target }) => target.name));
  const clocks = heldSides
    .filter(({ value }) => !isZero(value))
    .map(({ target }) => target.name)
    .filter((name) => !others.has(name));
  const times = new Set(["t", ...clocks]);
  const holdsTime = dependence(times);
  const holdsOther = dependence([...others, ...facts.delayed]);
  const byTime = directional((variable) =>
    times.has(variable.name) ? symbol(`#rate of ${variable.name}`) : ZERO,
  );
  const isOfTime = (expr: Expr): boolean => holdsTime(expr) && !holdsOther(expr) && !isRough(expr);
  const isLinear = (expr: Expr): boolean => !holdsTime(byTime(expr));
  const isCurve = (expr: Expr): boolean =>
    isOfTime(expr) && (expr.kind === "power" || (expr.kind === "call" && !isCall(expr, "if")));
  const isWave = (expr: Expr): boolean =>
    (isCall(expr, "sin") || isCall(expr, "cos")) && isLinear(expr.args[0]!);
  const isPlain = (curve: Expr): boolean => {
    if (curve.kind === "call")
      return PLAIN_FUNCTIONS.includes(curve.name) && isLinear(curve.args[0]!);
    const [base, exponent] = asPower(curve);
    const count = integerOf(exponent) ?? 0;
    return count > 0 && count <= MAX_PLAIN_POWER && (isLinear(base) || isWave(unnamed(base)));
  };
  const values = formulas.filter(holdsTime);
  const forcings = nodesOf(values, (expr) => (isCurve(expr) ? [] : expr.args)).flatMap((expr) => {
    if (isCurve(expr)) return isPlain(expr) ? [] : [expr];
    // A rise times a fall is a pulse too.
    const factors = expr.kind === "product" ? expr.args.filter(isOfTime) : [];
    const steep = factors.filter((factor) => !isLinear(factor) && !isWave(factor));
    return steep.length > 1 ? [productOf(factors)] : [];
  });
  return {
    forcings: distinct(forcings),
    bells: bellsOf(formulas, facts).filter((bell) => holdsOther(bell) && !isRough(bell)),
  };
}

/** Whether there is just one forcing, and the right sides are linear in it. */
export function isLoneFactor(forcings: readonly Expr[], sides: readonly RightSide[]): boolean {
  if (forcings.length !== 1) return false;
  const name = "#forcing";
  const marked = memoisedFold<Expr>((expr, args) =>
    same(expr, forcings[0]!) ? symbol(name) : withArgs(expr, args),
  );
  const slopes = sides.map(({ value }) => marked(value)).map(differentiator(name));
  return !slopes.some(dependence([name]));
}
