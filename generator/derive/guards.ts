// Guards such as max(0, I), min(r*I, cap) and if(N > 0, …) make a rate piecewise.
import { neg, sub } from "../algebra/arithmetic.js";
import { evaluator, type Values } from "../algebra/evaluate.js";
import {
  asPower,
  type Expr,
  factorsOf,
  isCall,
  isUndefined,
  isZero,
  same,
  unnamed,
  ZERO,
} from "../algebra/expression.js";
import { vanishes } from "../algebra/fingerprint.js";
import { call, COMPARISONS, FUNCTIONS } from "../algebra/functions.js";
import {
  dependence,
  isVariable,
  memoisedFold,
  namesIn,
  nodesOf,
  withArgs,
  withEqualArgs,
} from "../algebra/traverse.js";

const GUARDS = ["min", "max", "abs", "if"];

type Test = (expr: Expr) => boolean;

const isGuard = (expr: Expr, holdsState: Test): boolean =>
  expr.kind === "call" &&
  GUARDS.includes(expr.name) &&
  (expr.name === "if" ? holdsState(expr.args[0]!) : holdsState(expr));

export const hasGuards = (rates: readonly Expr[], holdsState: Test): boolean =>
  nodesOf(rates).some((expr) => isGuard(expr, holdsState));

export const zeroer = (names: readonly string[]): ((expr: Expr) => Expr) =>
  memoisedFold((expr, args) =>
    isVariable(expr) && names.includes(expr.name) ? ZERO : withArgs(expr, args),
  );

function nonNegativity(isNegative: Test): Test {
  return memoisedFold<boolean>((expr, args) => {
    if (expr.kind === "number") return expr.value.sign >= 0;
    if (isVariable(expr)) return expr.name !== "t" && !isNegative(expr);
    if (expr.kind === "total") return args[1]!;
    if (expr.kind === "power" || expr.kind === "named") return args[0]!;
    if (expr.kind === "call") return isCall(expr, "exp");
    return expr.kind !== "index" && args.every(Boolean);
  });
}

/** For a comparison of some x with 0: x, and its outcome where x is positive and where it is 0. */
function testOfSign(test: Expr): { x: Expr; above: boolean; atZero: boolean } | undefined {
  if (test.kind !== "call" || !COMPARISONS.includes(test.name)) return undefined;
  const at = test.args.findIndex((arg) => !isZero(arg));
  if (!test.args.some(isZero)) return undefined;
  const { value } = FUNCTIONS.get(test.name)!;
  return { x: test.args[at]!, above: !!value(1 - at, at), atZero: !!value(0, 0) };
}

/**
 * Makes a function that drops the guards which change nothing while the states are non-negative.
 * `isNegative` tells the parameters that are.
 */
export function harmlessGuardRemover(
  states: readonly string[],
  isNegative: Test,
): (rate: Expr) => Expr {
  const holdsState = dependence(states);
  const isNonNegative = nonNegativity(isNegative);
  const vanishesWith = (x: Expr, gap: Expr): boolean =>
    factorsOf(unnamed(x))
      .filter(holdsState)
      .map((factor) => zeroer([...namesIn([factor])].filter((name) => states.includes(name)))(gap))
      .every((rest) => isUndefined(rest) || vanishes(rest));
  const ofTest = (test: Expr, yes: Expr, no: Expr): Expr | undefined => {
    const sign = testOfSign(test);
    if (!sign || !isNonNegative(sign.x)) return undefined;
    if (sign.above !== sign.atZero && !vanishesWith(sign.x, sub(yes, no))) return undefined;
    return sign.above ? yes : no;
  };
  const unguarded = (guard: Expr): Expr | undefined => {
    const { args } = guard;
    if (isCall(guard, "if")) return ofTest(args[0]!, args[1]!, args[2]!);
    if (isCall(guard, "abs")) return isNonNegative(args[0]!) ? args[0] : undefined;
    const rivals = args.filter((arg) => arg.kind !== "number" || arg.value.sign > 0);
    return isCall(guard, "max") && rivals.some(isNonNegative) ? call("max", ...rivals) : undefined;
  };
  return memoisedFold<Expr>((expr, args) => {
    if (args.every((arg, at) => same(arg, expr.args[at]!)) && !isGuard(expr, holdsState))
      return expr;
    const rebuilt = withEqualArgs(expr, args);
    return (isGuard(rebuilt, holdsState) && unguarded(rebuilt)) || rebuilt;
  });
}

/** Makes a function that keeps, of each guard, the branch that counts at a point. */
export function branchPicker(holdsState: Test, point: Values): (rate: Expr) => Expr {
  const valueOf = evaluator(point);
  const holdsTime = dependence(["t"]);
  return memoisedFold<Expr>((expr, args) => {
    // One branch does not last through the seasons.
    const decides = isCall(expr, "if") ? expr.args[0]! : expr;
    if (!isGuard(expr, holdsState) || holdsTime(decides)) return withArgs(expr, args);
    const values = expr.args.map(valueOf);
    if (isCall(expr, "if")) return args[values[0] ? 1 : 2]!;
    if (isCall(expr, "abs")) return values[0]! < 0 ? neg(args[0]!) : args[0]!;
    return args[values.indexOf(valueOf(expr))] ?? withArgs(expr, args);
  });
}

/** The exponents p, other than numbers, of the powers that are 0^p at a point. */
export function vanishingExponents(rates: readonly Expr[], atPoint: (expr: Expr) => Expr): Expr[] {
  return nodesOf(rates)
    .map(asPower)
    .filter(([base, exponent]) => exponent.kind !== "number" && isZero(atPoint(base)))
    .map(([, exponent]) => exponent);
}
