import { neg } from "../../algebra/arithmetic.js";
import { type Expr, isNegated, named } from "../../algebra/expression.js";
import { withSignOutside } from "../../algebra/simplify.js";
import { memoisedFold } from "../../algebra/traverse.js";
import type { Target } from "../../model/model.js";
import { negate } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { finishedValue } from "../passes/finish.js";
import type { Value } from "../routine.js";

function hoistedFactor(context: ModuleContext, factor: Expr): Value {
  const signed = withSignOutside(factor);
  if (isNegated(signed)) return negate(hoistedFactor(context, neg(signed)));
  // A name gets a divisor hoisted too. At 0 the series fails, and another method takes over.
  const whole = signed.kind === "power" ? named("reciprocal", signed) : signed;
  return finishedValue(context, context.hoister.apply(whole));
}

/** Makes a function that gives the value of a constant factor, with its sign outside. */
export function factorValues(context: ModuleContext): (factor: Expr) => Value {
  return memoisedFold<Value>(
    (factor) => hoistedFactor(context, factor),
    () => [],
  );
}

/** A formula at the start of the step, where each series equals its coefficient of degree 0. */
export function valueAtStart(
  context: ModuleContext,
  formula: Expr,
  firstCoefficient: (series: Target) => Value,
): Value {
  const { facts, references, hoister } = context;
  return finishedValue(context, hoister.apply(formula), (reference) => {
    const isSeries = reference.kind !== "index" && facts.varies(reference);
    return isSeries ? firstCoefficient(reference) : references.valueOf(reference);
  });
}
