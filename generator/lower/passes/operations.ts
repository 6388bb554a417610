import { asQuotient, overAndUnder } from "../../algebra/arithmetic.js";
import {
  coefficientOf,
  type Expr,
  HALF,
  integerOf,
  isNegated,
  same,
} from "../../algebra/expression.js";
import { STEPS } from "../../algebra/functions.js";
import { added, negate, operation, over, times, timesEach } from "../build.js";
import type { Reference } from "../references.js";
import type { Value } from "../routine.js";
import { isDivisor } from "../shapes.js";

/** Up to this power, multiplying a variable by itself is faster than calling `power`. */
const MAX_MULTIPLIED_POWER = 4;

export type Read = (reference: Reference) => Value;

/** Fixes the floating-point operations that work out a formula, and their order. */
export function operationsOf(expr: Expr, read: Read): Value {
  if (isNegated(expr)) return negate(quotient(expr, read));
  switch (expr.kind) {
    case "number":
      return expr;
    case "symbol":
    case "element":
    case "index":
      return read(expr);
    case "named":
      return operationsOf(expr.args[0]!, read);
    case "sum":
      return added(eachOf(expr.args, read));
    case "product":
      return quotient(expr, read);
    case "power":
      return isDivisor(expr) ? quotient(expr, read) : power(expr, read);
    case "call":
      return operation(
        expr.name,
        ...expr.args.map((arg) => (STEPS.includes(expr.name) ? divided : operationsOf)(arg, read)),
      );
    case "total":
      throw new Error("a sum over an index must become a loop before its operations are fixed");
  }
}

const eachOf = (exprs: readonly Expr[], read: Read): Value[] =>
  exprs.map((expr) => operationsOf(expr, read));

/** x/49 by a division, which is slower than by 1/49, but gives exactly 1 at 49. */
function divided(expr: Expr, read: Read): Value {
  const [above, below] = asQuotient(expr) ?? [];
  if (!above?.length) return operationsOf(expr, read);
  return over(eachOf(above, read).reduce(timesEach), eachOf(below!, read).reduce(times));
}

/** A product without its sign. It has at most one division, which comes last. */
function quotient(expr: Expr, read: Read): Value {
  const [above, below] = overAndUnder(expr);
  const factors = eachOf(above, read);
  const coefficient = coefficientOf(expr).abs();
  if (!coefficient.isOne || factors.length === 0) {
    factors.unshift({ kind: "number", value: coefficient });
  }
  const numerator = factors.reduce(timesEach);
  return below.length ? over(numerator, eachOf(below, read).reduce(timesEach)) : numerator;
}

function power(expr: Expr, read: Read): Value {
  const [base, exponent] = expr.args as [Expr, Expr];
  const value = operationsOf(base, read);
  if (same(exponent, HALF)) return operation("sqrt", value);
  const count = integerOf(exponent);
  if (count !== undefined && count <= MAX_MULTIPLIED_POWER && base.kind === "symbol") {
    return Array<Value>(count).fill(value).reduce(times);
  }
  return operation("power", value, operationsOf(exponent, read));
}
