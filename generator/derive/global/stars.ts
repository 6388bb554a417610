import { type Expr, symbol } from "../../algebra/expression.js";
import type { Context } from "../context.js";

/** `X_star`, a state's coordinate at the equilibrium in question, unless the spec has that name. */
export function starOf({ states, system }: Context, state: number): Expr {
  let name = `${states[state]!.replace(/\W+/g, "_").replace(/_$/, "")}_star`;
  const isTwin = (other: string): boolean =>
    other.replace(/\W+/g, "_") === states[state]!.replace(/\W+/g, "_");
  // Labels such as `<1` and `1+` differ only in their marks.
  if (states.slice(0, state).some(isTwin)) name = name.replace(/_star$/, `_${state + 1}_star`);
  while (system.model.scope.declarations.has(name)) name += "star";
  return symbol(name);
}
