import { PICK, SINCE, WAIT } from "../../../runtime/core/reactions.js";
import { isNegated } from "../../algebra/expression.js";
import {
  added,
  assign,
  comment,
  declare,
  entry,
  heading,
  integer,
  invoke,
  local,
  loop,
  negate,
  operation,
  over,
  plus,
  times,
} from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, Y } from "../parameters.js";
import { finishedStatements, finishedValue } from "../passes/finish.js";
import { withLoads } from "../passes/load.js";
import { Sharer } from "../passes/share.js";
import type { Entry, Local, Routine, Statement, Value } from "../routine.js";
import type { Event } from "./events.js";

const RANDOM = parameter("random", "draws");
const COMING = parameter("coming", "numbers");
const UNTIL = parameter("until", "number");
const MOST = parameter("most", "count");
const MADE = local("made");
const NEXT = local("next");
const PICKED = local("picked");
const LARGEST_TOTAL = 1e300;

const coming = (at: number): Entry => entry(COMING, integer(at));
const allOf = (tests: readonly Value[]): Value => tests.reduce((a, b) => operation("and", a, b));

const leaveUnless = (tests: readonly Value[]): Statement => ({
  kind: "if",
  test: operation("not", allOf(tests)),
  body: [{ kind: "return", value: MADE }],
});

/** Moves the states, unless one would fall below 0. */
function firing(context: ModuleContext, { moves, text }: Event): Statement[] {
  const { references, hoister } = context;
  const checks: Value[] = [];
  const updates = moves.map(({ target, count }) => {
    const state = references.valueOf(target);
    const change = finishedValue(context, hoister.apply(count));
    const isNumber = count.kind === "number";
    // A count from a formula may miss its whole number by rounding.
    const whole = isNumber ? change : operation("round", change);
    if (!isNumber || isNegated(count)) checks.push(operation(">=", state, negate(whole)));
    return assign(references.entryOf(target), added([state, whole]));
  });
  return [comment(text), ...(checks.length ? [leaveUnless(checks)] : []), ...updates];
}

/** The direct method for a small model whose rates do not change with time: an `EventLoop`. */
export function loopRoutine(context: ModuleContext, events: readonly Event[]): Routine {
  const hoisted = events.map(({ rate }) => context.hoister.apply(rate));
  const { definitions, formulas } = new Sharer(context).among(hoisted);
  const rates = events.map((_, at) => local(`rate_${at + 1}`));
  const sums: Local[] = rates.map((rate, at) => (at === 0 ? rate : local(`sum_${at + 1}`)));
  const total = sums.at(-1)!;
  const branches = events.flatMap((event, at): Statement[] => {
    const tests = [
      ...(at > 0 ? [operation(">=", PICKED, sums[at - 1]!)] : []),
      ...(at < events.length - 1 ? [operation("<", PICKED, sums[at]!)] : []),
    ];
    const body = firing(context, event);
    return tests.length ? [{ kind: "if", test: allOf(tests), body }] : body;
  });
  const turn = [
    ...finishedStatements(context, definitions),
    ...rates.map((rate, at) => declare(rate, finishedValue(context, formulas[at]!))),
    ...sums.slice(1).map((sum, at) => declare(sum, plus(sums[at]!, rates[at + 1]!))),
    declare(NEXT, plus(coming(SINCE), over(coming(WAIT), total))),
    leaveUnless([
      operation("<=", NEXT, UNTIL),
      operation(">", total, integer(0)),
      operation("<", total, integer(LARGEST_TOTAL)),
      ...rates.map((rate) => operation(">=", rate, integer(0))),
    ]),
    heading("The event"),
    ...(events.length > 1 ? [declare(PICKED, times(coming(PICK), total))] : []),
    ...branches,
    heading("The draws for the next one"),
    assign(coming(SINCE), NEXT),
    assign(coming(WAIT), invoke("exponential", RANDOM)),
    assign(coming(PICK), invoke("uniform", RANDOM)),
  ];
  return {
    description: [],
    parameters: [RANDOM, COMING, UNTIL, MOST, Y, P],
    body: [
      loop({ counter: MADE, from: 0, to: MOST }, withLoads(context.storage, [turn])),
      { kind: "return", value: MOST },
    ],
  };
}
