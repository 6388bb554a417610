import {
  asPower,
  type Expr,
  integerOf,
  isNegated,
  isZero,
  same,
  termsOf,
} from "../algebra/expression.js";
import { memoisedFold } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import type { ModuleContext } from "./module-context.js";
import type { RightSide } from "./right-sides.js";

/** How far into a term its state is looked for. */
const MAX_SEARCH_DEPTH = 12;

/** Near 0, these are about their argument. */
const LIKE_IDENTITY = ["abs", "tanh", "atan", "sin", "sinh", "asinh", "atanh"];

/** A cap does not bind on a small state, and a guard does not change one. */
function isMultipleNearZero(
  name: string,
  args: readonly Expr[],
  holds: (arg: Expr) => boolean,
): boolean {
  if (name === "if") return args.slice(1).some(holds);
  if (name !== "max") return (name === "min" || LIKE_IDENTITY.includes(name)) && args.some(holds);
  // max(0, x - cap) is an overflow, which has stopped by then.
  const hasZero = args.some(isZero);
  return args.every((arg) => isZero(arg) || holds(arg) || (hasZero && termsOf(arg).some(holds)));
}

function isMultiple(expr: Expr, state: Target, depth: number): boolean {
  const [base, exponent] = asPower(expr);
  if (same(base, state)) return integerOf(exponent)! >= 1;
  if (depth === MAX_SEARCH_DEPTH) return false;
  const holds = (arg: Expr): boolean => isMultiple(arg, state, depth + 1);
  if (expr.kind === "sum") return expr.args.every(holds);
  if (expr.kind === "call") return isMultipleNearZero(expr.name, expr.args, holds);
  return (expr.kind === "product" || expr.kind === "named") && expr.args.some(holds);
}

/** The states whose every term is either proportional to them or plainly a gain. */
export function proportionalStates({ model, facts, runSides }: ModuleContext): string[] {
  const isGain = memoisedFold<boolean>((expr, inner) => {
    if (isNegated(expr)) return false;
    return !facts.holdsState(expr) || expr.kind === "power" || !inner.includes(false);
  });
  const mayOverdraw = ({ target, value }: RightSide): boolean =>
    termsOf(value).some((term) => !isGain(term) && !isMultiple(term, target, 0));
  const others = new Set(runSides.filter(mayOverdraw).map(({ target }) => target.name));
  return model.states.map(({ name }) => name).filter((name) => !others.has(name));
}
