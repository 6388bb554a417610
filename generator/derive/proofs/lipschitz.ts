import { div, mul, neg, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { differentiate } from "../../algebra/differentiate.js";
import {
  asPower,
  distinct,
  type Expr,
  factorsOf,
  isCall,
  isNegated,
  isZero,
  named,
  num,
  ONE,
  termsOf,
  ZERO,
} from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { call, STEPS } from "../../algebra/functions.js";
import { linearParts } from "../../algebra/linear-parts.js";
import { nodesOf } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { Prover } from "./prover.js";
import type { Region } from "./region.js";

const MAX_TERMS = 60;

/** The whole Jacobian is bounded only for so many states. */
const MAX_STATES = 30;

/**
 * A set in which no state is negative, and the states of each part add up to at most its bound.
 * Without parts it is the whole space.
 */
export type Box = readonly { readonly states: readonly number[]; readonly bound: Expr }[];

const shortened = (name: string, bound: Expr): Expr =>
  bound.size > 1 ? named(name, bound) : bound;

export function boxOf({ names }: Context, { populations }: Region): Box {
  return populations.map(({ states, bound }) => {
    const name = populations.length > 1 ? names.numbered("N_max") : names.claim("N_max");
    return { states, bound: shortened(name, bound) };
  });
}

/** For want of a region: the states add up to at most twice their first total, or to 1. */
export function boxAroundStart(context: Context): Box {
  const states = [...context.states.keys()];
  const total = sumOf(states.map((state) => context.initial(state)));
  const bound = context.valueOf(total) === 0 ? ONE : mul(num(2), total);
  return [{ states, bound: shortened(context.names.claim("N_set"), bound) }];
}

/** Whether every slope is a constant, so that a bound on it holds everywhere. */
export const isLinear = ({ system, states, varies }: Context): boolean =>
  system.states.every(({ rhs }) => states.every((name) => !varies(differentiate(rhs, name))));

/** Makes a function that bounds the size of a slope within the box, if it can. */
function slopeBounder(
  context: Context,
  prover: Prover,
  box: Box,
): (slope: Expr) => Expr | undefined {
  const bounds = box.flatMap(({ states, bound }) => states.map((state) => [state, bound] as const));
  const atBounds = context.at(bounds);
  const { varies } = context;
  const isMonomial = (expr: Expr): boolean =>
    factorsOf(expr)
      .map(asPower)
      .every(
        ([base, exponent]) =>
          !varies(base) ||
          (base.kind === "symbol" &&
            context.holdsState(base) &&
            !isNegated(exponent) &&
            exponent.kind === "number"),
      );
  const magnitude = (expr: Expr): Expr => {
    const sign = prover.sign(expr);
    if (sign === undefined) return call("abs", expr);
    return sign < 0 ? neg(expr) : expr;
  };
  const monomialsIn = (field: Field, expr: Expr): Expr[] => {
    const { functions, rows } = linearParts(field, [expr], varies);
    return functions
      .map((amount, at) => field.write(amount.times(rows[0]![at]!)))
      .filter((term) => !isZero(term));
  };

  /** A positive denominator is at least any one of its terms. */
  const boundOn = (field: Field, term: Expr): Expr | undefined => {
    const fraction = field.from(term);
    const below = fraction
      .part(
        (factor, exponent) =>
          exponent < 0 &&
          [...factor.polynomial.degrees.keys()].some((variable) => varies(field.atoms[variable]!)),
      )
      .power(-1);
    if (fraction.length > MAX_TERMS) return undefined;
    const divisors = monomialsIn(field, field.write(below));
    if (!divisors.every((divisor) => isMonomial(divisor) && prover.sign(divisor) === 1))
      return undefined;
    const parts = monomialsIn(field, field.write(fraction.times(below))).map((monomial) => {
      const quotients = divisors.map((divisor) => div(monomial, divisor)).filter(isMonomial);
      return quotients
        .map((quotient) => atBounds(magnitude(quotient)))
        .sort((a, b) => context.valueOf(a) - context.valueOf(b) || a.size - b.size)[0];
    });
    return parts.includes(undefined) ? undefined : sumOf(parts as Expr[]);
  };
  return (slope) => {
    const field = context.field(6000);
    const plain = sumOf(termsOf(slope).filter((term) => !varies(term)));
    const quotients = sumOf(termsOf(slope).filter((term) => varies(term)));
    const bound = withinBudget(() => (isZero(quotients) ? ZERO : boundOn(field, quotients)));
    const constant =
      bound && context.simplify(sumOf([bound, ...termsOf(context.simplify(magnitude(plain)))]));
    return constant && !context.holdsState(constant) ? constant : undefined;
  };
}

/**
 * A bound on |∂f/∂x| within the box, for each state's own right side. Undefined where none is
 * found.
 */
export function lipschitzConstants(
  context: Context,
  prover: Prover,
  box: Box,
): (Expr | undefined)[] {
  const boundOn = slopeBounder(context, prover, box);
  return context.system.states.map(({ name, rhs }) => boundOn(differentiate(rhs, name)));
}

/** Leaves out each sum that is proved to be below another. */
function withoutSmaller(sums: readonly Expr[], prover: Prover): Expr[] {
  const different = distinct(sums);
  const isBelow = (sum: Expr, other: Expr): boolean =>
    other !== sum && prover.sign(sumOf([other, ...termsOf(sum).map(neg)])) === 1;
  return different.filter((sum) => !different.some((other) => isBelow(sum, other)));
}

/**
 * The largest column sum of bounds on the Jacobian, which is a Lipschitz constant of the whole
 * right side in the 1-norm. A string says why there is none.
 */
export function systemLipschitz(context: Context, prover: Prover, box: Box): Expr | string {
  const { states, system, holdsState, valueOf } = context;
  if (states.length > MAX_STATES) return `the model has more than ${MAX_STATES} states`;
  const rates = system.states.map(({ rhs }) => rhs);
  const isStep = (expr: Expr): boolean => STEPS.some((name) => isCall(expr, name));
  if (nodesOf(rates).some((expr) => isStep(expr) && holdsState(expr)))
    return "a rate switches with the states, and may jump there";
  if (box.length > 0 && states.some((_, state) => valueOf(context.initial(state)) < 0))
    return "slopes are bounded only where no state is negative, and one starts so";
  const boundOn = slopeBounder(context, prover, box);
  const columns: Expr[] = [];
  for (const name of states) {
    const slopes = rates.map((rate) => differentiate(rate, name)).filter((one) => !isZero(one));
    const bounds = slopes.map(boundOn);
    if (bounds.includes(undefined)) return `no bound was found on the rates' slopes by ${name}`;
    columns.push(sumOf((bounds as Expr[]).flatMap(termsOf)));
  }
  return call("max", ...withoutSmaller(columns, prover));
}
