import { mul, pow, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Component, Elimination } from "../../algebra/eliminate.js";
import { type Expr, num, same, symbol, unnamed, ZERO } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { Fraction } from "../../algebra/fraction.js";
import { dependence, memoisedFold, withArgs } from "../../algebra/traverse.js";
import { isAlwaysPositive } from "../../derive/proofs/signs.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { equationsAtRest } from "./reduction.js";

const WORK = 300_000;

/** Coefficients start with the constant. */
export const polynomialIn = (unknown: Expr, coefficients: readonly Expr[]): Expr =>
  sumOf(coefficients.map((one, k) => mul(one, pow(unknown, num(k)))).reverse());

function coefficientsOf(field: Field, { roots, values }: Component, variable: number): Fraction[] {
  const value = values.get(variable);
  if (value) return [value.negated(), Fraction.ONE];
  const root = roots.find((one) => one.variable === variable);
  return (
    root?.polynomial.polynomial.coefficients(variable).map((part) => field.factored(part)) ?? []
  );
}

/**
 * For each branch on which just the states in `support` are positive, the coefficients of the
 * polynomial that has a state or let as its root.
 */
export function definingPolynomials(
  symbolic: SymbolicAnalysis,
  support: readonly number[],
  quantity: Expr,
): Expr[][] {
  const { context } = symbolic;
  const field = context.field(0, { isOpaque: () => false });
  const isState = quantity.kind === "symbol";
  const unknown = isState ? quantity : symbol("#root");
  const asUnknown = memoisedFold<Expr>((expr, args) =>
    same(unnamed(expr), unnamed(quantity)) ? unknown : withArgs(expr, args),
  );
  const absent = context.active.filter((state) => !support.includes(state));
  const equations = [...equationsAtRest(symbolic).map(asUnknown), sub(unknown, quantity)].map(
    context.at(absent.map((state) => [state, ZERO])),
  );
  const names = [...support.map((state) => context.states[state]!), ...(isState ? [] : ["#root"])];
  const holdsUnknown = dependence(names);
  const solve = (): Expr[][] => {
    const fractions = equations.map(field.from);
    if (field.atoms.some((atom) => atom.kind !== "symbol" && holdsUnknown(atom))) return [];
    const unknowns = names.map((name) => field.variable(symbol(name)));
    const last = field.variable(unknown);
    const elimination = new Elimination(field, unknowns, {
      last,
      isExcluded: (factor) => isAlwaysPositive(context, field, factor),
    });
    const nonZero = names.flatMap((name) => field.atom(symbol(name)).above);
    return elimination
      .solve(fractions, nonZero)
      .map((component) => coefficientsOf(field, component, last).map((one) => field.write(one)));
  };
  const polynomials = field.attempt(WORK, solve) ?? [];
  return polynomials.filter((one) => one.length > 1 && !one.some(holdsUnknown));
}
