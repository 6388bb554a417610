// The routines that steer Taylor steps. The runtime's `RUN` names the numbers that they keep.
import { LEAP, RUN, SAFETY, TIME_ROUNDING } from "../../../runtime/core/taylor-recurrences.js";
import { MIN_STEP } from "../../../runtime/ode/step-size.js";
import {
  assign,
  comment,
  decimal,
  declare,
  declareMutable,
  entry,
  heading,
  integer,
  local,
  loop,
  minus,
  operation,
  over,
  plus,
  subroutine,
  times,
} from "../build.js";
import { H, P, parameter, T, Y } from "../parameters.js";
import type { Entry, Local, Routine, Statement, Value } from "../routine.js";
import { COEFFICIENTS, DEGREE, UNIT } from "./expansion.js";
import { FIRST, LIMITS, raiseTo, ROWS, type States, TABLE } from "./states.js";

/** The last term but one may be this many times as large as the last. */
const TERM_RATIO = 8;
/** Where steps are cut short, the degree falls only while it reaches this many times as far. */
const SPARE_REACH = 2;

/** A number's high word is 2²⁰·(1023 + log2 of it), less up to 2²⁰ times this. */
const CHORD_GAP = 0.0861;
const WORD_UNIT = 2 ** 20;
const EXPONENT_BIAS = 1023;

const RUN_ARRAY = parameter("run", "numbers");
const WATCHED = parameter("watched", "count");
const MOST = parameter("most", "count");

type Slot = keyof typeof RUN;
const slot = (name: Slot): Entry => entry(RUN_ARRAY, integer(RUN[name]));
const read = (own: Local, name: Slot): Statement => declare(own, slot(name));
const write = (name: Slot, value: Value): Statement => ({
  ...assign(slot(name), value),
  remark: name,
});

const abs = (value: Value): Value => operation("abs", value);
const below = (a: Value, b: Value): Value => operation("<", a, b);
const either = (test: Value, yes: Value, no: Value): Value => operation("if", test, yes, no);
const returnIf = (test: Value, value: Value): Statement => ({
  kind: "if",
  test,
  body: [{ kind: "return", value }],
});

/** Three decimals keep the printed code short. */
const constant = (value: number): Value => decimal(Number(value.toFixed(3)));

/** Never above log2(goal/x). */
const logOfRatio = (goal: number, x: Value): Value =>
  minus(
    constant(Math.log2(goal) + EXPONENT_BIAS - CHORD_GAP),
    times(operation("highWord", x), over(integer(1), integer(WORD_UNIT))),
  );

/** Never above 2^x, and at most 6% below. */
const powerOfTwo = (x: Value): Value =>
  operation(
    "fromHighWord",
    times(plus(x, constant(EXPONENT_BIAS - CHORD_GAP)), integer(WORD_UNIT)),
  );

const lowered = (by: number): Value => (by ? minus(DEGREE, integer(by)) : DEGREE);

export function proposeRoutine(states: States): Routine {
  const rtol = local("rtol");
  const weight = local("weight");
  const norms = ["last", "before", "lower"].map((label) => local(label));
  const reaches = ["byLast", "byBefore", "byLower"].map((label) => local(label));
  const [byLast, byBefore, byLower] = reaches as [Local, Local, Local];
  const goals = [SAFETY, SAFETY * TERM_RATIO, SAFETY];
  const longest = local("longest");
  const reach = local("reach");
  const useful = local("useful");
  const gain = local("gain");

  const allowed = plus(states.limit("absolute"), times(rtol, abs(states.coefficient(integer(0)))));
  const threshold = (name: Slot): Value => entry(RUN_ARRAY, plus(integer(RUN[name]), DEGREE));
  const isFree = below(times(UNIT, reach), longest);
  const rise = either(below(threshold("risesAbove"), gain), integer(2), integer(0));
  const fall = either(below(gain, threshold("fallsBelow")), integer(2), integer(0));
  const body = [
    read(rtol, "rtol"),
    read(UNIT, "unit"),
    declare(
      longest,
      operation("lesser", minus(slot("limit"), slot("origin")), slot("longestStep")),
    ),
    heading("The three last terms, in errors that are allowed"),
    ...norms.map((norm) => declareMutable(norm, integer(0))),
    states.each([
      declare(weight, over(integer(1), allowed)),
      ...norms.map((norm, by) =>
        raiseTo(norm, times(abs(states.coefficient(lowered(by))), weight)),
      ),
    ]),
    heading("log2 of how many units each lets the series reach, read off the bits of numbers"),
    ...reaches.map((own, by) =>
      declare(own, times(logOfRatio(goals[by]!, norms[by]!), over(integer(1), lowered(by)))),
    ),
    declare(reach, powerOfTwo(operation("lesser", byLast, byBefore))),
    write("step", either(isFree, times(UNIT, reach), longest)),
    write("reach", either(isFree, reach, over(longest, UNIT))),
    heading("What the last two terms have gained decides the next degree"),
    declare(useful, logOfRatio(SPARE_REACH, over(UNIT, longest))),
    declare(gain, minus(operation("lesser", byLast, useful), byLower)),
    write("nextDegree", minus(plus(DEGREE, rise), fall)),
  ];
  return { description: [], parameters: [DEGREE, RUN_ARRAY, COEFFICIENTS, LIMITS], body };
}

export function rowsUntilRoutine(): Routine {
  const count = local("count");
  const left = minus(ROWS, FIRST);
  const body: Statement[] = [
    loop({ counter: count, from: 0, to: left }, [
      returnIf(below(T, entry(TABLE, plus(FIRST, count))), count),
    ]),
    { kind: "return", value: left },
  ];
  return { description: [], parameters: [T, TABLE, ROWS, FIRST], body };
}

function rowsOfStep(half: Value): Statement {
  const count = local("count");
  const scale = over(integer(1), UNIT);
  const lowest = subroutine("tabulate", half, T, scale, COEFFICIENTS, TABLE, ROWS, FIRST, count);
  const body = [
    read(FIRST, "row"),
    declare(count, subroutine("rowsUntil", plus(T, H), TABLE, ROWS, FIRST)),
    write("lowest", operation("lesser", slot("lowest"), lowest)),
    write("row", plus(FIRST, count)),
  ];
  return { kind: "if", test: below(integer(0), ROWS), body };
}

/** Sets `mayTurn` unless each watched state keeps the course that it had in the step before. */
function watching(mayTurn: Local): Statement[] {
  const k = local("k");
  const course = local("course");
  const own = (name: Slot): Entry => entry(RUN_ARRAY, plus(integer(RUN[name]), k));
  const isKept = below(integer(0), times(course, own("courses")));
  return [
    declareMutable(mayTurn, either(below(slot("longestWatched"), H), integer(1), integer(0))),
    loop({ counter: k, from: 0, to: WATCHED }, [
      declare(course, subroutine("course", DEGREE, slot("reach"), own("watched"), COEFFICIENTS)),
      assign(mayTurn, either(isKept, mayTurn, integer(1))),
      assign(own("courses"), course),
    ]),
    write("mayTurn", mayTurn),
  ];
}

export function marchRoutine(): Routine {
  const steps = local("steps");
  const until = local("until");
  const isOutside = local("isOutside");
  const mayTurn = local("mayTurn");
  const half = times(decimal(0.5), DEGREE);
  const isPlain = [
    below(plus(isOutside, mayTurn), integer(1)),
    below(H, minus(until, T)),
    below(plus(T, H), until),
    operation("<=", H, times(integer(LEAP), UNIT)),
    below(times(decimal(TIME_ROUNDING), abs(T)), H),
    below(decimal(MIN_STEP), H),
  ].reduce((all, test) => operation("and", all, test));
  const step: Statement[] = [
    read(T, "origin"),
    read(UNIT, "unit"),
    read(DEGREE, "degree"),
    read(until, "until"),
    { kind: "call", value: subroutine("expand", DEGREE, T, UNIT, Y, P, COEFFICIENTS) },
    { kind: "call", value: subroutine("propose", DEGREE, RUN_ARRAY, COEFFICIENTS, LIMITS) },
    read(H, "step"),
    declare(isOutside, subroutine("evaluate", half, slot("reach"), COEFFICIENTS, LIMITS, Y)),
    write("isOutside", isOutside),
    ...watching(mayTurn),
    returnIf(operation(">=", steps, MOST), steps),
    returnIf(operation("not", isPlain), steps),
    comment("The step is taken."),
    rowsOfStep(half),
    write("origin", plus(T, H)),
    write("unit", H),
    write("degree", slot("nextDegree")),
  ];
  return {
    description: [],
    parameters: [MOST, ROWS, WATCHED, RUN_ARRAY, Y, P, COEFFICIENTS, LIMITS, TABLE],
    body: [
      loop({ counter: steps, from: 0, to: plus(MOST, integer(1)) }, step),
      { kind: "return", value: MOST },
    ],
  };
}
