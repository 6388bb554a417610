import { divergenceAtStart } from "../../../runtime/series/divergence.js";
import type { PowerSum } from "../../../runtime/series/power-sums.js";
import { sub } from "../../algebra/arithmetic.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { finder } from "../../algebra/traverse.js";
import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.js";
import { hasBoundedKernel, integralFormOf } from "../../model/derivative.js";
import { fileSpan } from "../../model/model.js";
import type { Context } from "../context.js";
import { dropsNormalisation } from "../operator.js";
import { equationsOf, type SeriesRequest } from "./equations.js";

export function guessWarnings({ system, holdTime, valueOf }: Context): Diagnostic[] {
  return [...system.guesses].flatMap(([state, guess]) => {
    const initial = symbol(initialName(state));
    const miss = Math.abs(valueOf(sub(holdTime(guess), initial)));
    if (!(miss > 1e-12 * Math.abs(valueOf(initial)))) return [];
    const cause = `the guess for ${state} does not start at its initial value`;
    const message = `${cause}, so the series solves another problem`;
    const help = "Make the guess equal the initial value at the start.";
    return [diagnostic("accuracy", fileSpan(system.model), message, help)];
  });
}

/** The terms are general in the initial values, and a root or quotient may fail at the spec's. */
export function poleWarnings({ system, valueOf }: Context, terms: readonly Expr[]): Diagnostic[] {
  const hasPole = finder(
    (expr) => expr.kind === "power" && valueOf(expr.args[1]!) < 0 && valueOf(expr.args[0]!) === 0,
  );
  if (!terms.some((term) => hasPole(term))) return [];
  const message = "the terms divide by 0 at the spec's values, so they do not hold there";
  const help = "Start at a later time or from other values.";
  return [diagnostic("accuracy", fileSpan(system.model), message, help)];
}

export function normalisationWarnings({ system, valueOf }: Context): Diagnostic[] {
  const { model, states } = system;
  if (!states.some(({ order }) => dropsNormalisation(model.derivative, order, valueOf))) return [];
  const message =
    "the terms are for orders below 1, and do not hold at the spec's values: " +
    "order 1 is the ordinary derivative, which does not divide by M";
  const help = "Read them with M = 1 for the states of order 1, or write that order as a number.";
  return [diagnostic("accuracy", fileSpan(model), message, help)];
}

/** At the spec's values. An ħ that has none is taken as −1, as in a run. */
export function divergenceWarnings(context: Context, request: SeriesRequest): Diagnostic[] {
  const { system, valueOf, hasValues } = context;
  const { derivative } = system.model;
  if (derivative.operator === "caputo" || !hasBoundedKernel(derivative) || !hasValues) return [];
  const equations = equationsOf<PowerSum, number>(context, request, valueOf);
  const weights = system.states.map(({ order }) => {
    const { a, b, q } = integralFormOf(derivative, order);
    return { a: valueOf(a), b: valueOf(b), q: valueOf(q) };
  });
  const given = [...equations.initial, ...weights.flatMap(({ a, q }) => [a, q])];
  if (!given.every(Number.isFinite)) return [];
  const message = divergenceAtStart({
    ...equations,
    hbar: equations.hbar.map((hbar) => (Number.isNaN(hbar) ? -1 : hbar)),
    derivative: { operator: derivative.operator, start: derivative.start, weights, dimension: 1 },
  });
  return message ? [diagnostic("divergent-series", fileSpan(system.model), message)] : [];
}
