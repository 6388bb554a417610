import { mul, overAndUnder, productOf, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, factorsOf, ONE, same, termsOf } from "../../algebra/expression.js";
import { withSignOutside } from "../../algebra/simplify.js";
import { isVariable } from "../../algebra/traverse.js";
import type { Facts } from "../facts.js";
import { groupedBy } from "../grouped-by.js";
import type { ModuleContext } from "../module-context.js";
import type { RightSide } from "../right-sides.js";

export interface Summand {
  /** Constant between time switches. */
  readonly coefficient: Expr;
  readonly varying: Expr;
}

/** A term that needs a guard keeps its constants, since they may be what it guards against. */
function split({ varies, isUnbounded }: Facts, term: Expr): Summand {
  const [, divisors] = overAndUnder(term);
  const staysWhole = varies(term) && (divisors.length > 0 || isUnbounded(term));
  const isTakenOut = (factor: Expr): boolean =>
    factor.kind === "number" || (!staysWhole && !varies(factor));
  return {
    coefficient: productOf(factorsOf(term).filter(isTakenOut)),
    varying: productOf(factorsOf(term).filter((factor) => !isTakenOut(factor))),
  };
}

/** Looks inside a flow that is only a multiple of a state. */
function summandOf(facts: Facts, term: Expr): Summand {
  const outer = split(facts, term);
  if (outer.varying.kind !== "named") return outer;
  const inner = split(facts, outer.varying.args[0]!);
  if (!isVariable(inner.varying)) return outer;
  return { coefficient: mul(outer.coefficient, inner.coefficient), varying: inner.varying };
}

/** Constants, then other states, then the state itself, then what takes longest to work out. */
function rankOf(varying: Expr, state: Expr): number {
  if (same(varying, ONE)) return 0;
  if (same(varying, state)) return 2;
  return varying.kind === "symbol" ? 1 : 3;
}

/**
 * A right side with its constants hoisted and its linear terms collected, as in -(mu + v)*S. That
 * takes fewer operations than flow by flow.
 */
export function summandsOf({ facts, hoister }: ModuleContext, side: RightSide): Summand[] {
  const summands = termsOf(side.value).map((term) => summandOf(facts, term));
  const collected = [...groupedBy(summands, ({ varying }) => varying.key).values()].map((like) => ({
    coefficient: sumOf(like.map(({ coefficient }) => coefficient)),
    varying: like[0]!.varying,
  }));
  return collected
    .sort((a, b) => rankOf(a.varying, side.target) - rankOf(b.varying, side.target))
    .map(({ coefficient, varying }) => ({
      coefficient: hoister.apply(withSignOutside(coefficient)),
      varying: hoister.apply(varying),
    }));
}
