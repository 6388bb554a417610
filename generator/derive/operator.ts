// What the analysis needs to know of a fractional derivative other than Caputo's.
import type { NumericOperator } from "../../runtime/equilibria/numeric-system.js";
import { type Expr, ONE, same, symbol } from "../algebra/expression.js";
import {
  hasBoundedKernel,
  integralFormOf,
  normalisationOf,
  OPERATOR_NAMES,
} from "../model/derivative.js";
import type { Derivative, Model } from "../model/model.js";
import type { System } from "../model/system.js";
import { printerFor } from "../print/spec-printer.js";

export const isCaputo = ({ derivative }: Model): boolean => derivative.operator === "caputo";

/** The one order of the fractional states, or else a name that stands for each one's own. */
export function typicalOrder({ states }: Model): Expr {
  const [first = ONE, ...others] = states.map(({ order }) => order).filter((q) => !same(q, ONE));
  const isShared = first.kind === "symbol" && others.every((order) => same(order, first));
  return isShared ? first : symbol("order");
}

/**
 * Order 1 is the ordinary derivative, whatever M is. So formulas for a general order do not hold
 * where its value is 1 and M's is not.
 */
export const dropsNormalisation = (
  derivative: Derivative,
  order: Expr,
  valueOf: (expr: Expr) => number,
): boolean => valueOf(order) === 1 && valueOf(normalisationOf(derivative, order)) !== 1;

/** The parameter that is the order of every state, if there is one. */
export function orderParameterOf({ states }: Model): string | undefined {
  const order = states[0]?.order;
  const isCommon = order?.kind === "symbol" && states.every((one) => same(one.order, order));
  return isCommon ? order.name : undefined;
}

const READINGS: Readonly<Record<Derivative["start"], string>> = {
  jump: "a jump, from x(0) to the x(0+) that solves the integral equation",
  continuous: "continuous, which takes the rates at the start off the integral equation",
};

/** Names the operator, its normalisation and the reading of the start. Caputo's needs none. */
export function derivativeSentence(model: Model): string | undefined {
  if (isCaputo(model)) return undefined;
  const { derivative } = model;
  const printer = printerFor(model);
  const subject = `The model has the ${OPERATOR_NAMES[derivative.operator]} derivative`;
  if (!hasBoundedKernel(derivative))
    return (
      `${subject} with a power-law kernel and the fractal dimension ` +
      `${printer.print(derivative.dimension)}, in Caputo's form, with time counted from the start.`
    );
  const M = printer.print(normalisationOf(derivative, typicalOrder(model)));
  return `${subject} with M = ${M}, and its start is read as ${READINGS[derivative.start]}.`;
}

/** Undefined where the derivative is Caputo's or the ordinary one at these values. */
export function numericOperatorOf(
  { model, states }: System,
  valueOf: (expr: Expr) => number,
): NumericOperator | undefined {
  const { derivative } = model;
  if (derivative.operator === "caputo") return undefined;
  const orders = states.map(({ order }) => (valueOf(order) === 1 ? ONE : order));
  const isPlain = hasBoundedKernel(derivative)
    ? orders.every((order) => same(order, ONE))
    : valueOf(derivative.dimension) === 1;
  if (isPlain) return undefined;
  const forms = orders.map((order) => integralFormOf(derivative, order));
  return {
    name: derivative.operator,
    a: forms.map(({ a }) => valueOf(a)),
    b: forms.map(({ b }) => valueOf(b)),
    powers: forms.map(({ q }) => valueOf(q)),
  };
}
