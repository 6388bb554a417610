import { mul, sumOf } from "../../../algebra/arithmetic.js";
import { type Expr, symbol } from "../../../algebra/expression.js";
import { Fraction } from "../../../algebra/fraction.js";
import { linearParts } from "../../../algebra/linear-parts.js";
import { monomialsOf, populationsOf } from "../../transfers.js";
import { settles, staysBounded } from "../check/ground.js";
import type { Dynamics } from "../dynamics.js";
import type { Exact } from "../exact.js";

/** The total of each group of states between which people move, unless it is conserved. */
export function populationTotals(dynamics: Dynamics): Expr[] {
  const { context, states, conserved } = dynamics;
  const kept = conserved.flatMap((form) => dynamics.statesIn(form));
  return populationsOf(context, monomialsOf(context) ?? [])
    .map((group) => group.map((at) => context.states[at]!).filter((name) => states.includes(name)))
    .filter((names) => names.length > 0 && !names.some((name) => kept.includes(name)))
    .map((names) => sumOf(names.map(symbol)));
}

export const settlingTotals = (dynamics: Dynamics, exact: Exact): Expr[] =>
  populationTotals(dynamics).filter((form) => settles(dynamics, exact, form));

/** For each state, the form that adds those which gain what it loses, weighted so as to cancel. */
function cancellingForms(dynamics: Dynamics, exact: Exact): Expr[] {
  const { field } = exact;
  const { states } = dynamics;
  const { rows, nonLinear } = linearParts(
    field,
    states.map((name) => dynamics.rateOf(name)),
    dynamics.holdsState,
  );
  return states.map((_, first) => {
    const weights = new Map([[first, Fraction.ONE]]);
    for (let before = 0; before < weights.size;) {
      before = weights.size;
      for (let column = 0; column < nonLinear; column++) {
        const loss = field
          .sum([...weights].map(([at, weight]) => weight.times(rows[at]![column]!)))
          .negated();
        if (!exact.isPositive(loss)) continue;
        const gainers = [...states.keys()].filter(
          (at) => !weights.has(at) && exact.isPositive(rows[at]![column]!),
        );
        const gain = field.sum(gainers.map((at) => rows[at]![column]!));
        for (const at of gainers) weights.set(at, loss.over(gain));
      }
    }
    return sumOf([...weights].map(([at, weight]) => mul(field.write(weight), symbol(states[at]!))));
  });
}

/** Forms that bound the states one after another, as hosts bound a reservoir. */
export function boundedForms(dynamics: Dynamics, exact: Exact): Expr[] {
  const known = new Set(dynamics.conserved.flatMap((form) => dynamics.statesIn(form)));
  const found: Expr[] = [];
  const addFrom = (candidates: readonly Expr[]): void => {
    for (let before = -1; before < found.length;) {
      before = found.length;
      for (const form of candidates) {
        const states = dynamics.statesIn(form);
        if (states.every((name) => known.has(name)) || !staysBounded(dynamics, exact, form, known))
          continue;
        found.push(form);
        for (const name of states) known.add(name);
      }
    }
  };
  const plain = [...populationTotals(dynamics), ...dynamics.states.map(symbol)];
  addFrom(plain);
  if (known.size < dynamics.states.length) addFrom([...cancellingForms(dynamics, exact), ...plain]);
  return found;
}
