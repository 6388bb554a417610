import { neg, overAndUnder, productOf } from "../../algebra/arithmetic.js";
import {
  coefficientOf,
  type Expr,
  integerOf,
  isNegated,
  node,
  num,
  symbol,
} from "../../algebra/expression.js";
import type { Facts } from "../facts.js";
import { isDivisor } from "../shapes.js";
import { SLACK } from "../storage.js";

/**
 * - `ratio(a, b)` is a/b, but 0 where a is 0: a rate over an empty group is 0, not 0/0.
 * - `acting(rate, states)` is their product, but 0 where `states` is, even at an infinite rate.
 * - `nonNegative(x, slack)` is x, but 0 where x is below 0 by no more than the slack.
 */
export type Guard = "ratio" | "acting" | "nonNegative";

const guard = (name: Guard, ...args: Expr[]): Expr => node({ kind: "call", name }, args);

/** Puts guards where an empty or slightly negative state would make a formula NaN. */
export function guarded(facts: Facts, expr: Expr): Expr {
  switch (expr.kind) {
    case "named":
      return guarded(facts, expr.args[0]!);
    case "product":
      return guardedProduct(facts, expr) ?? withGuardedArgs(facts, expr, { kind: "product" });
    case "power":
      return guardedRoot(facts, expr) ?? withGuardedArgs(facts, expr, { kind: "power" });
    case "sum":
      return withGuardedArgs(facts, expr, { kind: "sum" });
    case "call":
      return withGuardedArgs(facts, expr, { kind: "call", name: expr.name });
    default:
      return expr;
  }
}

/** Builds the node as it stands, since simplifying it might reorder its operations. */
function withGuardedArgs(facts: Facts, expr: Expr, shape: Parameters<typeof node>[0]): Expr {
  const args = expr.args.map((arg) => guarded(facts, arg));
  return args.every((arg, at) => arg === expr.args[at]) ? expr : node(shape, args);
}

function guardedRoot(facts: Facts, power: Expr): Expr | undefined {
  const [base, exponent] = power.args as [Expr, Expr];
  if (integerOf(exponent) !== undefined || !facts.holdsState(base)) return undefined;
  const radicand = guard("nonNegative", guarded(facts, base), symbol(SLACK));
  return node({ kind: "power" }, [radicand, guarded(facts, exponent)]);
}

/** A product with an empty state in its numerator is 0, whatever it is divided by. */
function guardedProduct(facts: Facts, product: Expr): Expr | undefined {
  const { holdsState, isUnbounded } = facts;
  if (!product.args.some((factor) => isDivisor(factor) || isUnbounded(factor))) return undefined;
  const [over, under] = overAndUnder(product);
  const states = over.filter((factor) => holdsState(factor) && !isUnbounded(factor));
  if (states.length === 0) return undefined;
  if (isNegated(product)) return neg(guarded(facts, neg(product)));

  const joined = (factors: readonly Expr[]): Expr => guarded(facts, productOf(factors));
  if (over.some(isUnbounded)) {
    const rate = product.args.filter((factor) => !states.includes(factor));
    return guard("acting", joined(rate), joined(states));
  }
  return guard("ratio", joined([num(coefficientOf(product)), ...over]), joined(under));
}
