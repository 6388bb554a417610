import type { Expr } from "../../algebra/expression.js";
import { type Factor, Fraction } from "../../algebra/fraction.js";
import { namesIn } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { Prover } from "../proofs/prover.js";

interface Removal {
  readonly variable: number;
  readonly value: Fraction;
  readonly cost: number;
}

/** The symbols that an equation is linear in, and whose solution is plainly positive. */
function removalsBy(context: Context, prover: Prover, { polynomial }: Factor): Removal[] {
  const { field } = prover;
  const shares = namesIn(prover.shares.flat());
  const isUsedBy = (rate: Expr, variable: number): boolean =>
    field.from(rate).above.some((factor) => factor.polynomial.degree(variable));
  return [...polynomial.degrees].flatMap(([variable, degree]) => {
    const atom = field.atoms[variable]!;
    if (degree !== 1 || (atom.kind === "symbol" && shares.has(atom.name))) return [];
    const [rest, lead] = polynomial.coefficients(variable).map((part) => field.factored(part));
    const value = rest!.over(lead!).negated();
    // The fewer rates it stands in, the less they grow. Of two alike, a parameter goes first.
    const uses = context.rhs.filter((rate) => isUsedBy(rate, variable)).length;
    const cost = uses + (context.holdsState(atom) ? 0.5 : 0);
    return prover.signOf(value) === 1 && prover.signOf(lead!) ? [{ variable, value, cost }] : [];
  });
}

/**
 * Makes a function that uses the equilibrium conditions to remove one symbol for each. What is
 * positive in the other symbols is then positive at every positive equilibrium, though its
 * coordinates have no formula.
 */
export function onEquilibrium(
  context: Context,
  prover: Prover,
  rates: readonly Expr[],
): (fraction: Fraction) => Fraction {
  const { field } = prover;
  const removals: Removal[] = [];
  const apply = (fraction: Fraction): Fraction =>
    removals.reduce((result, one) => field.substitute(result, one.variable, one.value), fraction);
  const isRational = ({ polynomial }: Factor): boolean =>
    [...polynomial.degrees.keys()].every((variable) => field.atoms[variable]!.kind === "symbol");
  for (const rate of rates.toReversed()) {
    prover.attempt(() => {
      const { above } = apply(field.from(rate));
      const [factor, ...others] = above.filter((part) => !prover.signOf(Fraction.of(part)));
      if (!factor || others.length > 0 || !isRational(factor)) return;
      const [best] = removalsBy(context, prover, factor).sort((a, b) => a.cost - b.cost);
      if (best) removals.push(best);
    });
  }
  return apply;
}
