import { mul, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { type Expr, isUndefined, isZero, same, ZERO } from "../../algebra/expression.js";
import { linearParts } from "../../algebra/linear-parts.js";
import { nullSpace, range, rowReduce } from "../../algebra/matrix.js";
import type { Context } from "../context.js";

/**
 * A weighted sum of states that never changes. Its weight at `pivot` is 1, and that of other laws
 * is 0 there.
 */
export interface Law {
  readonly weights: readonly Expr[];
  readonly pivot: number;
}

export const weighted = (
  { weights }: Pick<Law, "weights">,
  coordinate: (state: number) => Expr,
): Expr =>
  sumOf(weights.map((weight, state) => (isZero(weight) ? ZERO : mul(weight, coordinate(state)))));

/** Derivatives of different orders do not add up, so a law stays within states of one order. */
function byOrder({ system, valueOf }: Context, states: readonly number[]): number[][] {
  const groups: number[][] = [];
  for (const state of states) {
    const { order } = system.states[state]!;
    const isAlike = ([other]: number[]): boolean =>
      same(system.states[other!]!.order, order) ||
      valueOf(system.states[other!]!.order) === valueOf(order);
    const group = groups.find(isAlike);
    if (group) group.push(state);
    else groups.push([state]);
  }
  return groups;
}

/** The linear laws that some rates keep among some states. None if that outgrows the budget. */
export function conservationLaws(
  context: Context,
  rhs: readonly Expr[],
  among: readonly number[],
): Law[] {
  if (among.some((state) => isUndefined(rhs[state]!))) return [];
  const field = context.field(400_000);
  const lawsOf = (states: number[]): Law[] => {
    const { rows, functions } = linearParts(
      field,
      states.map((state) => rhs[state]!),
      context.varies,
    );
    const basis = nullSpace(
      field,
      range(functions.length).map((column) => rows.map((row) => row[column]!)),
      states.length,
    );
    const reduced = rowReduce(field, basis);
    return reduced.rows.map((row, at) => ({
      weights: context.states.map((_, state) =>
        states.includes(state) ? field.write(row[states.indexOf(state)]!) : ZERO,
      ),
      pivot: states[reduced.pivots[at]!]!,
    }));
  };
  return withinBudget(() => byOrder(context, among).flatMap(lawsOf)) ?? [];
}

export const statesOf = ({ weights }: Law): number[] =>
  [...weights.keys()].filter((state) => !isZero(weights[state]!));
