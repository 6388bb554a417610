import { distinct, type Expr, isNegated } from "../../../algebra/expression.js";
import { nodesOf } from "../../../algebra/traverse.js";
import type { Context } from "../../context.js";

/**
 * The factors such as 1 - S - I - R that may stand for a state which the spec has eliminated. A
 * point at which one is negative is no state of the population.
 */
export function impliedStates({ rhs, holdsState }: Context): Expr[] {
  const isRemainder = ({ kind, args }: Expr): boolean => {
    const taken = args.filter(holdsState);
    const isPartial = taken.length > 0 && taken.length < args.length;
    return kind === "sum" && isPartial && taken.every(isNegated);
  };
  const factors = nodesOf(rhs).flatMap(({ kind, args }) =>
    kind === "product" || kind === "power" ? args : [],
  );
  return distinct(factors.filter(isRemainder));
}
