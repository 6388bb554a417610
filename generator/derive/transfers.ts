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
  readonly kernel: Expr;
  readonly rate: Expr;
}

const MAX_TERMS = 3000;

export function monomialsOf(context: Context, rates = context.rhs): Monomial[] | undefined {
  const distribute = distributor(() => true);
  const all = rates.map(distribute);
  if (all.includes(undefined) || all.flat().length > MAX_TERMS) return undefined;
  return all.flatMap((terms, state) =>
    terms!.map((term) => {
      const [kernel, rate] = [true, false].map((holds) =>
        productOf(factorsOf(coreOf(term)).filter((factor) => context.holdsState(factor) === holds)),
      );
      return { state, term, isLoss: isNegated(term), kernel: kernel!, rate: rate! };
    }),
  );
}

export const isSameAmount = (a: Monomial, b: Monomial): boolean =>
  a.kernel.key === b.kernel.key && a.rate.key === b.rate.key;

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
    ({ state, kernel }) => context.system.states[state]!.equation && context.holdsState(kernel),
  );
  for (const loss of written.filter(({ isLoss }) => isLoss)) {
    for (const gain of written)
      if (!gain.isLoss && isSameAmount(loss, gain)) join(loss.state, gain.state);
  }
  return groups.sort((a, b) => a[0]! - b[0]!);
}
