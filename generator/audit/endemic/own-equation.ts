import { div, neg, sumOf } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { type Expr, isZero, symbol, termsOf, ZERO } from "../../algebra/expression.js";
import { dependence, memoisedFold, substitute, withEqualArgs } from "../../algebra/traverse.js";
import type { Model } from "../../model/model.js";
import { stateNames, systemOf } from "../../model/system.js";

/**
 * A coordinate in the other starred names, from its own equation, as papers give it. Undefined
 * unless that is linear in it, with each let such as a force of infection taken as given.
 */
export function fromOwnEquation(model: Model, state: string): Expr | undefined {
  const system = systemOf(model);
  const holdsState = dependence(stateNames(system));
  const starred = memoisedFold<Expr>((part, args) =>
    (part.kind === "symbol" || part.kind === "named") && holdsState(part)
      ? symbol(`${part.name}_star`)
      : withEqualArgs(part, args),
  );
  const rate = starred(system.states.find(({ name }) => name === state)!.rhs);
  const own = `${state}_star`;
  const loss = sumOf(termsOf(differentiate(rate, own)).map(neg));
  const gain = substitute(rate, [[own, ZERO]]);
  if (isZero(loss) || isZero(gain) || dependence([own, "t"])(loss) || dependence(["t"])(gain))
    return undefined;
  return div(gain, loss);
}
