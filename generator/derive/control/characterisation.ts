// The value of a control that makes the Hamiltonian least, or for a maximum greatest.
import { div, mul, neg, pow, sub, sumOf } from "../../algebra/arithmetic.js";
import { directional } from "../../algebra/differentiate.js";
import { type Expr, isNegated, isZero, ONE, same, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { call, isTest } from "../../algebra/functions.js";
import { withCommonFactors } from "../../algebra/simplify.js";
import { dependence, finder, memoisedFold, nodesOf, withArgs } from "../../algebra/traverse.js";
import type { Target } from "../../model/model.js";
import { negated, sumOfTerms } from "./slopes.js";
import type { Term } from "./terms.js";

export interface Bounded {
  readonly control: Target;
  readonly lower: Expr;
  readonly upper: Expr;
}

export interface Characterisation extends Bounded {
  /** ∂H/∂u. For a control that enters linearly it is the switching function. */
  readonly slope: Expr;
  /** An `implicit` one has no closed form. */
  readonly kind: "interior" | "bang-bang" | "implicit";
  /** The root of the slope, before it is clipped. */
  readonly formula: Expr | undefined;
  /** The control, with its bounds. */
  readonly law: Expr | undefined;
  /** What must be above 0 for that root to be the optimum, unless it plainly is. */
  readonly condition: Expr | undefined;
}

export interface Judge {
  readonly isMaximum: boolean;
  readonly simplify: (expr: Expr) => Expr;
  /** At the spec's values, or at samples where it has none. States are positive. */
  readonly valueOf: (expr: Expr) => number;
  /** Whether it holds a state, an adjoint, a control or time. */
  readonly varies: (expr: Expr) => boolean;
  readonly holdsAdjoint: (expr: Expr) => boolean;
}

function hasOneSign(expr: Expr, { varies, holdsAdjoint }: Judge): boolean {
  const isSafe = (part: Expr): boolean => {
    if (!varies(part)) return true;
    if (part.kind === "call") return part.name === "exp";
    return part.kind !== "sum" || part.args.every((term) => !isNegated(term));
  };
  const isExponential = (part: Expr): boolean => part.kind === "call" && part.name === "exp";
  return (
    !holdsAdjoint(expr) &&
    nodesOf([expr], (part) => (isExponential(part) ? [] : part.args)).every(isSafe)
  );
}

function bangBang({ lower, upper }: Bounded, slope: Expr, isMaximum: boolean): Expr {
  return call("if", call(isMaximum ? ">" : "<", slope, ZERO), upper, lower);
}

/** `slopes` are the terms of ∂H/∂u. It is solved where it is c·u^k + b. */
export function characterise(
  bounded: Bounded,
  slopes: readonly Term[],
  judge: Judge,
): Characterisation {
  const { control, lower, upper } = bounded;
  const { isMaximum, simplify, valueOf, varies } = judge;
  const slope = sumOfTerms(slopes);
  const open = { ...bounded, slope, formula: undefined, law: undefined, condition: undefined };
  const holdsOwn = finder((expr) => same(expr, control));
  const holdsName = dependence([control.name]);
  const isCoupled = finder((expr) => expr.kind === "total" && holdsName(expr));
  if (!holdsName(slope))
    return { ...open, kind: "bang-bang", law: bangBang(bounded, slope, isMaximum) };
  const implicit: Characterisation = { ...open, kind: "implicit" };
  // The slope of a min, max or abs of the control has pieces, and the root of one is no answer.
  const hasPieces = finder((expr) => isTest(expr) && holdsName(expr));
  if (hasPieces(slope) || isCoupled(slope) || !holdsOwn(slope)) return implicit;

  const derivative = directional((variable) => (same(variable, control) ? ONE : ZERO));
  const bend = simplify(derivative(slope));
  const isLinear = !holdsOwn(bend);
  const power = isLinear ? ONE : simplify(sumOf([ONE, div(mul(control, derivative(bend)), bend)]));
  if (varies(power) || !(valueOf(power) > 0) || !(isLinear || valueOf(lower) >= 0)) return implicit;
  const factor = isLinear ? bend : simplify(div(bend, mul(power, pow(control, sub(power, ONE)))));
  const atZero = memoisedFold<Expr>((part, args) => {
    if (part.kind === "power" && same(part.args[0]!, control) && valueOf(part.args[1]!) > 0)
      return ZERO;
    return same(part, control) ? ZERO : withArgs(part, args);
  });
  const rest = slopes.map((term) => ({ ...term, rate: simplify(atZero(term.rate)) }));
  const remainder = sub(slope, sumOf([mul(factor, pow(control, power)), sumOfTerms(rest)]));
  if (holdsOwn(factor) || !(isLinear || vanishes(remainder))) return implicit;

  const convexity = isMaximum ? neg(factor) : factor;
  const isSigned = hasOneSign(factor, judge);
  // A weight of 0 leaves H linear, but only at these values, so no law is stated.
  const isSingle = !nodesOf([factor]).some(({ kind }) => kind === "element");
  if (isSigned && isSingle && valueOf(convexity) === 0 && !varies(factor))
    return { ...open, kind: "bang-bang" };
  if (isSigned && valueOf(convexity) <= 0) return implicit;
  const numerator = withCommonFactors(sumOfTerms(isMaximum ? rest : negated(rest)));
  const base = div(numerator, convexity);
  const formula = isLinear ? base : pow(call("max", ZERO, base), div(ONE, power));
  const law = call(
    "min",
    upper,
    isLinear || !isZero(lower) ? call("max", lower, formula) : formula,
  );
  return { ...open, kind: "interior", formula, law, condition: isSigned ? undefined : convexity };
}
