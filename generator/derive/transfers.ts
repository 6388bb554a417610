import { coreOf, productOf } from "../algebra/arithmetic.js";
import { distributor } from "../algebra/distribute.js";
import { type Expr, factorsOf, isNegated } from "../algebra/expression.js";
import type { Context } from "./context.js";

/** One term of a right side that has been multiplied out completely. */
export interface Monomial {
  readonly state: number;
  readonly term: Expr;
  readonly isLoss: boolean;
  /** Its factors with and without states. */
  readonly amount: Expr;
  readonly rate: Expr;
}

const MAX_MONOMIALS = 3000;

function monomialOf({ holdsState }: Context, state: number, term: Expr): Monomial {
  const factors = factorsOf(coreOf(term));
  const amount = productOf(factors.filter((factor) => holdsState(factor)));
  const rate = productOf(factors.filter((factor) => !holdsState(factor)));
  return { state, term, isLoss: isNegated(term), amount, rate };
}

/** Undefined where there are too many. */
export function monomialsOf(context: Context, rates = context.rhs): Monomial[] | undefined {
  const distribute = distributor(() => true);
  const monomials: Monomial[] = [];
  for (const [state, rate] of rates.entries()) {
    const terms = distribute(rate);
    if (!terms || monomials.length + terms.length > MAX_MONOMIALS) return undefined;
    monomials.push(...terms.map((term) => monomialOf(context, state, term)));
  }
  return monomials;
}

export const isSameTerm = (a: Monomial, b: Monomial): boolean =>
  a.amount.key === b.amount.key && a.rate.key === b.rate.key;

/** The groups of states between which something is passed on. */
export function populationsOf(context: Context, monomials: readonly Monomial[]): number[][] {
  let groups = context.states.map((_, state) => [state]);
  const join = (a: number, b: number): void => {
    const joined = groups.filter((group) => group.includes(a) || group.includes(b));
    groups = [
      ...groups.filter((group) => !joined.includes(group)),
      joined.flat().sort((x, y) => x - y),
    ];
  };
  for (const { from, to } of context.system.flows)
    if (from && to) join(context.states.indexOf(from), context.states.indexOf(to));
  const written = monomials.filter(
    ({ state, amount }) => context.system.states[state]!.equation && context.holdsState(amount),
  );
  for (const loss of written.filter(({ isLoss }) => isLoss)) {
    for (const gain of written)
      if (!gain.isLoss && isSameTerm(loss, gain)) join(loss.state, gain.state);
  }
  return groups.sort((a, b) => a[0]! - b[0]!);
}
