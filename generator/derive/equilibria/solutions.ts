import type { Branch } from "../../../runtime/equilibria/numeric-system.js";
import { add, div, flipped, mul, neg, pow, sqrt, sub } from "../../algebra/arithmetic.js";
import type { Values } from "../../algebra/evaluate.js";
import { numericFunction } from "../../algebra/numeric-function.js";
import { type Expr, isNegated, isZero, num } from "../../algebra/expression.js";
import { substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";

/** Equilibria in which a few states are roots of polynomials, and the others follow from those. */
export interface Solution {
  /** The coefficients start with the constant, and may hold the states of earlier roots. */
  readonly roots: readonly { readonly state: number; readonly coefficients: readonly Expr[] }[];
  readonly point: readonly Expr[];
  /** States that the equations leave open. */
  readonly free: readonly number[];
}

export interface Solved {
  readonly solutions: Solution[];
  /** Expressions in the parameters that were taken to be non-zero. */
  readonly assumptions: Expr[];
}

function quadraticRoots(context: Context, coefficients: readonly Expr[]): Expr[] {
  const negative = (expr: Expr): Expr => (expr.kind === "sum" ? flipped(expr) : neg(expr));
  const [c, plainB, a] = (
    isNegated(coefficients[2]!) ? coefficients.map(negative) : coefficients
  ) as [Expr, Expr, Expr];
  if (isZero(plainB))
    return [(root: Expr) => root, neg].map((signed) =>
      signed(sqrt(context.simplify(div(neg(c), a)))),
    );
  const short = (part: Expr, limit: number): Expr =>
    part.size > limit ? context.abbreviator.name(part, "b") : part;
  const b = short(plainB, 6);
  const lead = short(a, 10);
  const root = sqrt(sub(pow(b, num(2)), mul(num(4), lead, short(c, 30))));
  return [add(negative(b), root), sub(negative(b), root)].map((top) => div(top, mul(num(2), lead)));
}

/**
 * The points of a solution as formulas, where its polynomials are quadratic. Each root is named
 * after its state.
 */
export function closedForms(
  context: Context,
  { roots, point }: Solution,
  mark: string,
): Expr[][] | undefined {
  if (roots.some(({ coefficients }) => coefficients.length !== 3)) return undefined;
  let choices = [new Map<string, Expr>()];
  for (const { state, coefficients } of roots) {
    choices = choices.flatMap((chosen) =>
      quadraticRoots(context, coefficients.map(substituter(chosen))).map(
        (root) =>
          new Map([...chosen, [context.states[state]!, context.coordinate(state, mark, root)]]),
      ),
    );
  }
  return choices.map((chosen) => point.map(substituter(chosen)));
}

export function branchOf(context: Context, { roots, point }: Solution, values: Values): Branch {
  return {
    roots: roots.map(({ state, coefficients }) => ({
      state,
      coefficients: numericFunction(coefficients, context.states, values),
    })),
    point: numericFunction(point, context.states, values),
  };
}
