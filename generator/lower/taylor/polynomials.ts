// The routines that read the states' polynomials, once `expand` has filled in the coefficients.
import { SLOPE_PARTS } from "../../../runtime/core/taylor-recurrences.js";
import {
  assign,
  declare,
  declareMutable,
  entry,
  integer,
  local,
  loop,
  minus,
  operation,
  over,
  plus,
  times,
} from "../build.js";
import { INTO, parameter, T } from "../parameters.js";
import type { Local, Routine, Statement, Value } from "../routine.js";
import { COEFFICIENTS, DEGREE } from "./expansion.js";
import { FIRST, LIMITS, lowerTo, raiseTo, ROWS, STATE, type States, TABLE } from "./states.js";

const HALF = parameter("half", "count");
const X = parameter("x", "number");
const SCALE = parameter("scale", "number");
const COUNT = parameter("count", "count");

const J = local("j");
const ROW = local("row");
const SLOPE = local("slope");
const VALUE = local("value");

/** Horner's rule in x², two terms at a time, whose chain of operations is half as long. */
function valueAtX(states: States): Statement[] {
  const square = local("square");
  const sum = local("sum");
  const twoTerms = (even: Value): Value =>
    plus(states.coefficient(minus(even, integer(1))), times(X, states.coefficient(even)));
  return [
    declare(square, times(X, X)),
    declareMutable(sum, twoTerms(times(integer(2), HALF))),
    loop({ counter: J, from: 1, to: HALF }, [
      assign(sum, plus(times(sum, square), twoTerms(times(integer(2), minus(HALF, J))))),
    ]),
    declare(VALUE, plus(states.coefficient(integer(0)), times(X, sum))),
  ];
}

export function evaluateRoutine(states: States): Routine {
  const isOutside = local("isOutside");
  const isInside = operation(
    "and",
    operation(">=", VALUE, states.limit("low")),
    operation("<=", VALUE, states.limit("high")),
  );
  const body: Statement[] = [
    declareMutable(isOutside, integer(0)),
    states.each([
      ...valueAtX(states),
      assign(entry(INTO, STATE), VALUE),
      raiseTo(isOutside, operation("if", isInside, integer(0), integer(1))),
    ]),
    { kind: "return", value: isOutside },
  ];
  return { description: [], parameters: [HALF, X, COEFFICIENTS, LIMITS, INTO], body };
}

/** Horner's rule for Σ term(k)·x^(k − first), over the degrees k from `first` on. */
function horner(into: Local, x: Value, first: number, term: (k: Value) => Value): Statement[] {
  const count = first ? DEGREE : plus(DEGREE, integer(1));
  return [
    declareMutable(into, integer(0)),
    loop({ counter: J, from: 0, to: count }, [
      assign(into, plus(times(into, x), term(minus(DEGREE, J)))),
    ]),
  ];
}

const slopeAt = (states: States, x: Value): Statement[] =>
  horner(SLOPE, x, 1, (k) => times(k, states.coefficient(k)));

export function differentiateRoutine(states: States): Routine {
  const body = states.each([...slopeAt(states, X), assign(entry(INTO, STATE), times(X, SLOPE))]);
  return { description: [], parameters: [DEGREE, X, COEFFICIENTS, INTO], body: [body] };
}

export function courseRoutine(states: States): Routine {
  const part = local("part");
  const point = local("point");
  const lowest = local("lowest");
  const highest = local("highest");
  const zero = integer(0);
  const ifItFalls = operation("if", operation(">", highest, zero), zero, integer(-1));
  const body: Statement[] = [
    declareMutable(lowest, zero),
    declareMutable(highest, zero),
    loop({ counter: part, from: 0, to: integer(SLOPE_PARTS + 1), isIndependent: true }, [
      declare(point, times(X, over(part, integer(SLOPE_PARTS)))),
      ...slopeAt(states, point),
      lowerTo(lowest, SLOPE),
      raiseTo(highest, SLOPE),
    ]),
    { kind: "return", value: operation("if", operation("<", lowest, zero), ifItFalls, integer(1)) },
  ];
  return { description: [], parameters: [DEGREE, X, STATE, COEFFICIENTS], body };
}

export function integrateRoutine(states: States): Routine {
  const mean = local("mean");
  const body: Statement[] = [
    ...horner(mean, X, 0, (k) => over(states.coefficient(k), plus(k, integer(1)))),
    { kind: "return", value: times(X, mean) },
  ];
  return { description: [], parameters: [DEGREE, X, STATE, COEFFICIENTS], body };
}

export function tabulateRoutine(states: States): Routine {
  const lowest = local("lowest");
  const row = plus(FIRST, ROW);
  const column = loop({ counter: ROW, from: 0, to: COUNT }, [
    declare(X, times(minus(entry(TABLE, row), T), SCALE)),
    ...valueAtX(states),
    assign(entry(TABLE, plus(times(plus(STATE, integer(1)), ROWS), row)), VALUE),
    lowerTo(lowest, VALUE),
  ]);
  return {
    description: [],
    parameters: [HALF, T, SCALE, COEFFICIENTS, TABLE, ROWS, FIRST, COUNT],
    body: [
      declareMutable(lowest, integer(0)),
      states.each([column]),
      { kind: "return", value: lowest },
    ],
  };
}
