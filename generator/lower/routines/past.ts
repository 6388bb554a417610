// What the analysis needs of a model's delays. Time is held there, so `t` is free to name a lag.
import type { DelayParameter } from "../../../runtime/equilibria/critical-delay.js";
import { SAME_LAG } from "../../../runtime/equilibria/delay-matrix.js";
import { mul, sub } from "../../algebra/arithmetic.js";
import { type Expr, num, ONE, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { Rational } from "../../algebra/rational.js";
import { delayParameterOf } from "../../derive/delays/parameter.js";
import { type Choice, Past, stateOfChange } from "../../derive/delays/past.js";
import { type Model, TIME } from "../../model/model.js";
import { list } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P, T, Y } from "../parameters.js";
import { routineOf, routineReturning } from "../passes/finish.js";
import { type RightSide, rightSidesOf } from "../right-sides.js";
import type { Routine } from "../routine.js";
import { type Jacobian, lowerJacobian } from "./jacobian.js";
import { stateAssignments } from "./rates.js";

/** The runtime's `DelayCode`. */
export interface LoweredPast {
  readonly lags: Routine;
  readonly slopes: Jacobian;
  readonly terms: Routine;
  readonly history: Routine;
  readonly parameter: DelayParameter | undefined;
}

const isAsked: Choice = (lag) => {
  const slack = mul(num(Rational.fromNumber(SAME_LAG)), TIME);
  return call("if", call("<=", call("abs", sub(lag, TIME)), slack), ONE, ZERO);
};

export function lowerPast(context: ModuleContext, model: Model): LoweredPast | undefined {
  const { plain } = context;
  const past = new Past(model);
  const lags = past.lagsIn();
  if (lags.length === 0) return undefined;
  const sidesOf = (part: (rate: Expr) => Expr): RightSide[] =>
    rightSidesOf(model, (rate) => plain(part(past.pushed(rate))), new Map());
  const assigning = (rules: Parameters<typeof stateAssignments>[2]): Routine =>
    routineOf(context, [T, Y, P, INTO], stateAssignments(context, INTO, rules));
  return {
    lags: routineReturning(context, [P], list(lags)),
    slopes: lowerJacobian(context, sidesOf(past.linearPart(isAsked)), stateOfChange),
    terms: assigning(sidesOf(past.delayedTerms(isAsked))),
    history: assigning(model.histories.map((rule) => ({ ...rule, value: plain(rule.value) }))),
    parameter: delayParameterOf(model),
  };
}
