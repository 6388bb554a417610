import { add } from "./arithmetic.js";
import { type Expr, isCall, isZero, type Node } from "./expression.js";
import { call, DELAY } from "./functions.js";
import { memoisedFold, nodesOf, withArgs } from "./traverse.js";

export { DELAY };

export const isDelay = (expr: Expr): boolean => isCall(expr, DELAY);

/** What a quantity was `lag` earlier. */
export function delayed(quantity: Expr, lag: Expr): Expr {
  if (isZero(lag) || quantity.kind === "number") return quantity;
  if (isDelay(quantity)) return delayed(quantity.args[0]!, add(quantity.args[1]!, lag));
  return call(DELAY, quantity, lag);
}

export const delaysIn = (roots: readonly Expr[]): Node<"call">[] =>
  nodesOf(roots).filter((expr): expr is Node<"call"> => isDelay(expr));

/** Makes a function that takes every quantity now, as is right where nothing moves. */
export const undelayer = (): ((expr: Expr) => Expr) =>
  memoisedFold((expr, args) => (isDelay(expr) ? args[0]! : withArgs(expr, args)));
