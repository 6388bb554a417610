import type { SolverError, SolverErrorKind } from "../../runtime/core/errors.js";
import { numericFunction } from "../algebra/numeric-function.js";
import type { Expr } from "../algebra/expression.js";
import { initialName } from "../algebra/indices.js";
import type { Span } from "../diagnostics/source.js";
import { hasDelays } from "../model/delays.js";
import type { Model } from "../model/model.js";
import { stateNames, type System, systemOf } from "../model/system.js";

/** The search writes every stratum out. */
const MAX_SEARCHED_STATES = 500;
const DUE_TO_A_RATE: readonly SolverErrorKind[] = ["blow-up", "bad-rate", "stalled"];
/** A run stops just short of the trouble, so these shares of its time are looked ahead too. */
const LOOK_AHEAD = [0, 1e-12, 1e-9, 1e-6, 1e-3];

interface Suspect {
  readonly rate: Expr;
  readonly span: Span;
  readonly what: "flow" | "equation";
}

function suspectsIn({ flows, states }: System): Suspect[] {
  const equations = states.flatMap(({ rhs, equation }): Suspect[] =>
    equation ? [{ rate: rhs, span: equation.span, what: "equation" }] : [],
  );
  return [...flows.map(({ rate, span }): Suspect => ({ rate, span, what: "flow" })), ...equations];
}

/** Formulas as a function of the states and then the time, at the values of the failed run. */
function functionOf(
  system: System,
  formulas: Expr[],
  { values }: SolverError,
): (point: number[]) => number[] {
  const states = stateNames(system);
  const names = [...system.parameters.map(({ name }) => name), ...states.map(initialName)];
  const known = new Map(names.map((name, at) => [name, values[at]]));
  const valueOf = (name: string): number | undefined =>
    known.get(name) ?? system.values(initialName(name));
  return numericFunction(formulas, [...states, "t"], valueOf);
}

/** The point of the failure, and some just past it along the tangent. */
function pointsAhead(system: System, error: SolverError): number[][] {
  const { state, time } = error;
  const rightSides = system.states.map(({ rhs }) => rhs);
  const slopes = functionOf(system, rightSides, error)([...state, time]);
  return LOOK_AHEAD.map((share) => {
    const h = share * (Math.abs(time) || 1);
    return [...state.map((value, i) => value + h * (slopes[i]! || 0)), time + h];
  });
}

/** The flow or equation that a failed run is likeliest to be due to. */
export function locateFailure(
  model: Model,
  error: SolverError,
): { span: Span; fault: string } | undefined {
  const { kind, state, time } = error;
  if (state.length > MAX_SEARCHED_STATES || !DUE_TO_A_RATE.includes(kind)) return undefined;
  // The error does not hold the past that the rates read.
  if (hasDelays(model)) return undefined;
  const system = systemOf(model);
  const suspects = suspectsIn(system);
  const formulas = suspects.map(({ rate }) => rate);
  const ratesAt = functionOf(system, formulas, error);

  for (const point of kind === "blow-up" ? [] : pointsAhead(system, error)) {
    const found = suspects[ratesAt(point).findIndex((rate) => !Number.isFinite(rate))];
    if (found)
      return { span: found.span, fault: `this ${found.what} has no finite value from there on` };
  }

  const sizes = ratesAt([...state, time]).map(Math.abs);
  const largest = suspects[sizes.reduce((best, size, at) => (size > sizes[best]! ? at : best), 0)];
  return largest && { span: largest.span, fault: `this ${largest.what} has the largest rate` };
}
