import { div, neg, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { differentiate } from "../../algebra/differentiate.js";
import {
  asPower,
  type Expr,
  factorsOf,
  isNegated,
  isZero,
  named,
  termsOf,
  ZERO,
} from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { call } from "../../algebra/functions.js";
import { linearParts } from "../../algebra/linear-parts.js";
import type { Context } from "../context.js";
import type { Prover } from "./prover.js";
import type { Region } from "./region.js";

const MAX_TERMS = 60;

/**
 * A bound on |∂f/∂x| within the region, for each state's own right side. Undefined where none is
 * found.
 */
export function lipschitzConstants(
  context: Context,
  prover: Prover,
  region: Region,
): (Expr | undefined)[] {
  const bounds = region.populations.flatMap(({ states, bound }) => {
    const name =
      region.populations.length > 1
        ? context.names.numbered("N_max")
        : context.names.claim("N_max");
    return states.map((state) => [state, bound.size > 1 ? named(name, bound) : bound] as const);
  });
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
  return context.system.states.map(({ name, rhs }) => {
    const field = context.field(6000);
    const slope = differentiate(rhs, name);
    const plain = sumOf(termsOf(slope).filter((term) => !varies(term)));
    const quotients = sumOf(termsOf(slope).filter((term) => varies(term)));
    const bound = withinBudget(() => (isZero(quotients) ? ZERO : boundOn(field, quotients)));
    const constant =
      bound && context.simplify(sumOf([bound, ...termsOf(context.simplify(magnitude(plain)))]));
    return constant && !context.holdsState(constant) ? constant : undefined;
  });
}
