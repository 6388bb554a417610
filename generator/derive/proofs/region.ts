import { Pieces } from "../../../runtime/core/inputs.js";
import { randomSource } from "../../../runtime/numerics/random.js";
import { add, div, mul, neg, sub, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { isDelay } from "../../algebra/delays.js";
import { evaluator } from "../../algebra/evaluate.js";
import { numericFunction } from "../../algebra/numeric-function.js";
import { distinct, type Expr, isZero, same, symbol, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { initialName } from "../../algebra/indices.js";
import { linearParts } from "../../algebra/linear-parts.js";
import { memoisedFold, withArgs } from "../../algebra/traverse.js";
import { delayPusher } from "../../model/delays.js";
import type { Context } from "../context.js";
import { allHold } from "../equilibria/existence.js";
import { curveAtValues } from "../ranges.js";
import { monomialsOf, populationsOf } from "../transfers.js";
import type { Prover } from "./prover.js";

export interface Positivity {
  readonly state: number;
  /** Its rate of change where it is 0. */
  readonly rate: Expr;
  readonly status: "proved" | "no counterexample" | "fails";
}

/** A delayed state may be anything that is not negative. A negative rate then refutes nothing. */
function positivityWithDelays(context: Context, prover: Prover): Positivity[] {
  const { states, written } = context;
  const push = delayPusher({ moves: context.varies });
  const replacer = (replacement: (expr: Expr) => Expr | undefined): ((expr: Expr) => Expr) =>
    memoisedFold<Expr>(
      (expr, args) => replacement(expr) ?? (isDelay(expr) ? expr : withArgs(expr, args)),
      (expr) => (isDelay(expr) ? [] : expr.args),
    );
  const apart = replacer((expr) =>
    isDelay(expr) && context.holdsState(expr) ? symbol(`#past ${expr.key}`) : undefined,
  );
  return states.map((name, state) => {
    const emptied = replacer((expr) => (same(expr, symbol(name)) ? ZERO : undefined));
    const rate = emptied(push(written.states[state]!.rhs));
    const isProved = prover.sign(context.simplify(apart(rate)))! >= 0;
    return { state, rate, status: isProved ? "proved" : "no counterexample" };
  });
}

/**
 * A state stays non-negative if its rate is non-negative wherever it is 0 and no other state is
 * negative.
 */
export function positivityOf(context: Context, prover: Prover): Positivity[] {
  if (context.hasDelays) return positivityWithDelays(context, prover);
  const { states, system } = context;
  const values = context.valuesOrSamples();
  const scale = Math.max(...states.map((name) => Math.abs(values(initialName(name))!))) || 1;
  const span =
    (system.model.end ? context.valueOf(system.model.end) : NaN) - context.valueOf(system.start) ||
    1;
  const { inputs } = system.model;
  const curves = inputs.map((input) => new Pieces(curveAtValues(input, evaluator(values))));
  const variables = [...states, "t", ...inputs.map(({ name }) => name)];
  return states.map((_, state) => {
    const rate = context.simplify(context.at([[state, ZERO]])(system.states[state]!.rhs));
    if (prover.sign(rate)! >= 0) return { state, rate, status: "proved" };
    const random = randomSource(state);
    const rateAt = numericFunction([rate], variables, values);
    const sample = (): number[] => {
      const x = states.map(() => (scale / states.length) * random() ** 8);
      const t = context.valueOf(system.start) + span * random();
      return [...x, t, ...curves.map((curve) => curve.valueAt(t))];
    };
    const fails = Array.from({ length: 200 }, sample).some((x) => rateAt(x)[0]! < 0);
    return { state, rate, status: fails ? "fails" : "no counterexample" };
  });
}

/** A population whose total N obeys D^q N ≤ inflow − rate·N, or does not grow at all. */
export interface Population {
  readonly states: readonly number[];
  readonly inflow: Expr;
  readonly rate: Expr;
  readonly bound: Expr;
  readonly containsStart: boolean | undefined;
}

export interface Region {
  readonly populations: readonly Population[];
  /** A bound on the sum of the populations. */
  readonly bound: Expr;
  readonly containsStart: boolean | undefined;
}

function boundOf(
  context: Context,
  prover: Prover,
  states: readonly number[],
  bounded: readonly Population[],
): Population | undefined {
  const { valueOf, system } = context;
  const orders = states.map((state) => system.states[state]!.order);
  if (orders.some((order) => !same(order, orders[0]!) && valueOf(order) !== valueOf(orders[0]!)))
    return undefined;
  const total = sumOf(states.map((state) => system.states[state]!.rhs));
  const field = context.field(100_000);
  const { varies } = context;
  const terms = withinBudget(() => {
    const { functions, rows } = linearParts(field, [total], varies);
    return functions.map((amount, at) => ({
      amount: field.write(amount),
      coefficient: field.write(rows[0]![at]!),
    }));
  });
  if (!terms) return undefined;
  const isAtLeastZero = (expr: Expr): boolean =>
    prover.sign(expr)! >= 0 || (!context.holdsState(expr) && valueOf(expr) === 0);
  let inflow = ZERO;
  const losses = new Map(states.map((state) => [state, ZERO]));
  for (const { amount, coefficient } of terms.filter((term) => !isZero(term.coefficient))) {
    const state = amount.kind === "symbol" ? context.states.indexOf(amount.name) : -1;
    const source = bounded.find((population) => population.states.includes(state));
    if (amount.kind === "number") inflow = add(inflow, coefficient);
    else if (losses.has(state)) losses.set(state, context.simplify(neg(coefficient)));
    else if (source && isAtLeastZero(coefficient))
      inflow = add(inflow, mul(coefficient, source.bound));
    else if (!isAtLeastZero(neg(mul(coefficient, amount)))) return undefined;
  }
  const rates = distinct([...losses.values()]);
  if (!rates.every((rate) => isAtLeastZero(rate) || valueOf(rate) > 0)) return undefined;
  const rate = call(
    "min",
    ...rates.filter(
      (own) => !rates.some((other) => other !== own && prover.sign(sub(own, other)) === 1),
    ),
  );
  const start = sumOf(states.map((state) => symbol(initialName(context.states[state]!))));
  if (isZero(inflow) || (valueOf(inflow) === 0 && valueOf(rate) === 0)) {
    return {
      states,
      inflow: ZERO,
      rate: ZERO,
      bound: sumOf(states.map((state) => context.initial(state))),
      containsStart: true,
    };
  }
  if (isZero(rate) || valueOf(rate) === 0) return undefined;
  const bound = context.simplify(div(inflow, rate));
  const room = valueOf(bound) * (1 + 1e-12) - valueOf(start);
  return {
    states,
    inflow: context.simplify(inflow),
    rate,
    bound,
    containsStart: Number.isNaN(room) ? undefined : room >= 0,
  };
}

/** A region that solutions cannot leave, found by adding up each population's equations. */
export function regionOf(
  context: Context,
  prover: Prover,
  positivity: readonly Positivity[],
): Region | undefined {
  const monomials = monomialsOf(context);
  if (!monomials || positivity.some(({ status }) => status === "fails")) return undefined;
  const populations: Population[] = [];
  let open = populationsOf(context, monomials).filter((group) =>
    group.some((state) => context.active.includes(state)),
  );
  const isActive = (state: number): boolean => context.active.includes(state);
  // One population may be bounded only once another is, as a reservoir is by its hosts.
  for (let before = Infinity; open.length < before;) {
    before = open.length;
    const unbounded: number[][] = [];
    for (const group of open) {
      const found =
        boundOf(context, prover, group, populations) ??
        boundOf(context, prover, group.filter(isActive), populations);
      if (found) populations.push(found);
      else unbounded.push(group);
    }
    open = unbounded;
  }
  if (open.length > 0 || populations.length === 0) return undefined;
  const contained = populations.map(({ containsStart }) => containsStart);
  return {
    populations,
    bound: sumOf(populations.map(({ bound }) => bound)),
    containsStart: allHold(contained),
  };
}
