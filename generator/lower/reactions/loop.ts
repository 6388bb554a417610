import { PICK, SINCE, WAIT } from "../../../runtime/core/reactions.js";
import { mul, productOf } from "../../algebra/arithmetic.js";
import { type Expr, factorsOf, isNegated, unnamed } from "../../algebra/expression.js";
import {
  added,
  assign,
  declare,
  entry,
  heading,
  integer,
  local,
  loop,
  minus,
  operation,
  over,
  perform,
  plus,
  scaled,
  times,
} from "../build.js";
import { groupedBy } from "../grouped-by.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, Y } from "../parameters.js";
import { finishedStatements, finishedValue } from "../passes/finish.js";
import { withLoads } from "../passes/load.js";
import { Sharer } from "../passes/share.js";
import type { Entry, Local, Routine, Statement, Value } from "../routine.js";
import { labelOf } from "../storage.js";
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

/**
 * Joins all constant factors, divisors too, since the next event waits for each rate. If that gives
 * 0/0, the loop leaves the event to the guarded rates.
 */
function withOneConstant({ facts, hoister }: ModuleContext, rate: Expr): Expr {
  const factors = factorsOf(unnamed(rate));
  const constant = productOf(factors.filter((factor) => !facts.varies(factor)));
  return mul(hoister.apply(constant), hoister.apply(productOf(factors.filter(facts.varies))));
}

/** 1 for the event that is picked, and 0 for the others. A branch would often be mispredicted. */
function picking(events: readonly Event[], sums: readonly Local[]): [Statement[], Value[]] {
  if (events.length === 1) return [[], [integer(1)]];
  const upTo = events.slice(0, -1).map((_, at) => local(`up_to_${at + 1}`));
  const fires = events.map((_, at) => local(`fires_${at + 1}`));
  const statements = [
    declare(PICKED, times(coming(PICK), sums.at(-1)!)),
    ...upTo.map((one, at) => declare(one, operation("truth", operation("<", PICKED, sums[at]!)))),
    ...events.map(({ text }, at) => {
      const value = at === 0 ? upTo[0]! : minus(upTo[at] ?? integer(1), upTo[at - 1]!);
      return { ...declare(fires[at]!, value), remark: text };
    }),
  ];
  return [statements, fires];
}

/** Moves the states, unless one would fall below 0. */
function moving(context: ModuleContext, events: readonly Event[], fires: Value[]): Statement[] {
  const { references, hoister } = context;
  const terms = events.flatMap(({ moves }, at) =>
    moves.map(({ target, count }) => {
      const change = finishedValue(context, hoister.apply(count));
      // A count from a formula may miss its whole number by rounding.
      const whole = count.kind === "number" ? change : operation("round", change);
      const mayTake = count.kind !== "number" || isNegated(count);
      return { target, mayTake, value: scaled(whole, fires[at]!) };
    }),
  );
  const states = [...groupedBy(terms, ({ target }) => target.name)].map(([name, own]) => ({
    target: own[0]!.target,
    next: local(`next_${labelOf(name)}`, `next value of ${name}`),
    value: added([references.valueOf(own[0]!.target), ...own.map(({ value }) => value)]),
    mayFall: own.some(({ mayTake }) => mayTake),
  }));
  const checks = states
    .filter(({ mayFall }) => mayFall)
    .map(({ next }) => operation(">=", next, integer(0)));
  return [
    ...states.map(({ next, value }) => declare(next, value)),
    ...(checks.length > 0 ? [leaveUnless(checks)] : []),
    ...states.map(({ target, next }) => assign(references.entryOf(target), next)),
  ];
}

/** The direct method for a small model whose rates do not change with time: an `EventLoop`. */
export function loopRoutine(context: ModuleContext, events: readonly Event[]): Routine {
  const hoisted = events.map(({ rate }) => withOneConstant(context, rate));
  const { definitions, formulas } = new Sharer(context).among(hoisted);
  const rates = events.map((_, at) => local(`rate_${at + 1}`));
  const sums: Local[] = rates.map((rate, at) => (at === 0 ? rate : local(`sum_${at + 1}`)));
  const total = sums.at(-1)!;
  const [pick, fires] = picking(events, sums);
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
    ...pick,
    ...moving(context, events, fires),
    heading("The draws for the next one"),
    assign(coming(SINCE), NEXT),
    perform("drawEvent", RANDOM, COMING),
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
