import { add, div, mul, neg, pow } from "../algebra/arithmetic.js";
import { type Expr, HALF, isCall, MINUS_ONE, num, ONE, same } from "../algebra/expression.js";
import { call, wholeLogarithm } from "../algebra/functions.js";
import { memoisedFold, withArgs } from "../algebra/traverse.js";

/** The logarithms that have a function of their own, with their bases. */
export const BASES: ReadonlyMap<string, number> = new Map([
  ["log10", 10],
  ["log2", 2],
]);

const wholeValue = (expr: Expr): bigint | undefined =>
  expr.kind === "number" && expr.value.isInteger ? expr.value.num : undefined;

export function logarithm(base: Expr, x: Expr): Expr {
  for (const [name, own] of BASES) if (same(base, num(own))) return call(name, x);
  const whole = wholeValue(base) ?? 0n;
  const exact = whole > 1n && x.kind === "number" && wholeLogarithm(x.value, whole);
  return exact ? num(exact) : div(call("log", x), call("log", base));
}

/** A negative number has a real root of odd degree, which a power would not give. */
export function root(degree: Expr, x: Expr): Expr {
  const isOdd = (wholeValue(degree) ?? 0n) % 2n !== 0n;
  const isNegative = x.kind === "number" && x.value.sign < 0;
  return isOdd && isNegative ? neg(root(degree, neg(x))) : pow(x, div(ONE, degree));
}

/** The nearest whole number in the place of a value, where that number passes a test. */
function snapped(value: Expr, isExact: (whole: Expr) => Expr): Expr {
  const whole = call("floor", add(value, HALF));
  return call("if", isExact(whole), whole, value);
}

function exactRoot(power: Expr): Expr {
  const [x, exponent] = power.args as [Expr, Expr];
  const degree = div(ONE, exponent);
  // A square root is exact as it is.
  const isRoot = exponent.kind === "number" ? (wholeValue(degree) ?? 0n) > 2n : isInverse(exponent);
  return isRoot ? snapped(power, (whole) => call("==", pow(whole, degree), x)) : power;
}

const isInverse = (expr: Expr): boolean => expr.kind === "power" && same(expr.args[1]!, MINUS_ONE);

function exactLogarithm(product: Expr): Expr {
  const over = product.args.find((factor) => isCall(factor, "log"));
  const under = product.args.find((factor) => isInverse(factor) && isCall(factor.args[0]!, "log"));
  if (!over || !under) return product;
  const base = under.args[0]!.args[0]!;
  const exact = snapped(mul(over, under), (whole) => call("==", pow(base, whole), over.args[0]!));
  return mul(exact, ...product.args.filter((factor) => factor !== over && factor !== under));
}

/**
 * In floats, the cube root of 1000 and the logarithm of 243 to base 3 fall just short of a whole
 * number. This mends the formulas for where that matters: in a test, a floor or a ceiling.
 */
export const exactWhereWhole = (expr: Expr): Expr =>
  memoisedFold<Expr>((part, args) => {
    // Inner steps have been mended, and would only grow.
    if (["floor", "ceil", "if"].some((name) => isCall(part, name))) return part;
    const rebuilt = withArgs(part, args);
    if (rebuilt.kind === "power") return exactRoot(rebuilt);
    return rebuilt.kind === "product" ? exactLogarithm(rebuilt) : rebuilt;
  })(expr);
