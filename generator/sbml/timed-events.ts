// Events whose times are known before the run, which become `at`.
import { add } from "../algebra/arithmetic.js";
import { type Expr, isZero, ONE, UNDEFINED, ZERO } from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { namesIn, substitute } from "../algebra/traverse.js";
import { allOf } from "./operators.js";
import { areConstant, type SbmlEvent } from "./read-event.js";
import type { Execution } from "./simultaneous.js";
import type { Translation } from "./translation.js";
import { type Firing, firingsOf } from "./triggers.js";

/** Each time that an event is carried out. Undefined unless `at` can say all of it. */
export function executionsOf(translation: Translation, event: SbmlEvent): Execution[] | undefined {
  const { numberOf, start } = translation;
  const { test, delay = ZERO, priority = UNDEFINED, readsEarly } = event;
  const followsTime = (formula: Expr): boolean =>
    [...namesIn([formula])].every((name) => name === "t" || translation.isConstant(name));
  if (!followsTime(test) || !followsTime(delay)) return undefined;
  const firings = firingsOf(translation, test, event.startsTrue);
  const delayed = (time: Expr): Expr => add(time, substitute(delay, [["t", time]]));
  if (!firings || firings.some(({ time }) => numberOf(delayed(time)) < numberOf(time)))
    return undefined;
  if (!isZero(delay)) {
    if (readsEarly && !areConstant(translation, event.assigned.values())) return undefined;
    // An inequality in t that still holds after the delay has held throughout.
    const isInequality = test.kind === "call" && /^[<>]/.test(test.name);
    const outlastsDelay = ({ time }: Firing): boolean =>
      numberOf(call(">", delayed(time), time)) === 1 &&
      !!numberOf(substitute(test, [["t", delayed(time)]]));
    if (!event.persists && !(isInequality && firings.every(outlastsDelay))) return undefined;
  }
  // A priority counts as it is when the event is carried out. One that follows a state is unknown.
  const priorityAt = (time: Expr): number =>
    followsTime(priority) ? numberOf(substitute(priority, [["t", time]])) : NaN;
  // A spec ignores a change before the start, but a delay could carry it past there.
  const isInRun = (time: Expr): Expr => (isZero(delay) ? ONE : call(">=", time, start));
  return firings
    .map(({ time, guard }) => ({
      event,
      time: delayed(time),
      guard: allOf([guard, isInRun(time)]),
      values: event.written.values,
      priority: priorityAt(delayed(time)),
      reads: namesIn([...event.values.values()]),
      readsEarly,
    }))
    .filter(({ guard }) => !isZero(guard));
}
