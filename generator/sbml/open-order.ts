// SBML leaves the order of simultaneous events open, unless their priorities differ.
import { add, flipped } from "../algebra/arithmetic.js";
import { type Expr, same, ZERO } from "../algebra/expression.js";
import { affects, areConstant, type SbmlEvent, valueAtStart } from "./read-event.js";
import type { Execution } from "./simultaneous.js";
import type { Translation } from "./translation.js";
import { labelOf } from "./xml.js";

/** The executions of each event whose times are known. */
export type Schedule = ReadonlyMap<SbmlEvent, readonly Execution[] | undefined>;

const alike = (a: Expr | undefined, b: Expr | undefined): boolean => same(a ?? ZERO, b ?? ZERO);

/** Whether it matters to `own` that `other` comes first. */
function dependsOn(own: SbmlEvent, other: SbmlEvent): boolean {
  const disagrees = ([name, value]: [string, Expr]): boolean =>
    own.values.has(name) && !same(value, own.values.get(name)!);
  return (
    [...other.values].some(disagrees) ||
    (!own.readsEarly && affects(other, own.values.values())) ||
    (!own.persists && affects(other, [own.test]))
  );
}

/** A difference in which equal terms cancel. */
const less = (a: Expr, b: Expr): Expr => add(a, flipped(b));

/** What rises through 0 where an inequality turns true. */
function gapOf(test: Expr): Expr | undefined {
  if (test.kind !== "call" || !/^[<>]/.test(test.name)) return undefined;
  const [left, right] = test.args as [Expr, Expr];
  return test.name.startsWith(">") ? less(left, right) : less(right, left);
}

/** Whether two events watch one quantity, and cannot turn true together. */
function watchApart(
  translation: Translation,
  pair: readonly [SbmlEvent, SbmlEvent],
  all: readonly SbmlEvent[],
): boolean {
  const [a, b] = pair.map(({ test }) => gapOf(test));
  const firesAtStart = ({ startsTrue, test }: SbmlEvent): boolean =>
    !startsTrue && valueAtStart(translation, test) !== 0;
  if (!a || !b || pair.every(firesAtStart)) return false;
  if (!alike(pair[0].delay, pair[1].delay)) return false;
  if (areConstant(translation, [add(a, b)])) return true;
  const distance = less(a, b);
  const jumps = all.some((event) => affects(event, [a]));
  return !jumps && areConstant(translation, [distance]) && translation.numberOf(distance) !== 0;
}

/** Refuses what SBML decides by a random draw, and warns of each other order that is open. */
export function checkOrder(
  translation: Translation,
  events: readonly SbmlEvent[],
  schedule: Schedule,
): void {
  const { inventory, numberOf } = translation;
  const timesOf = (event: SbmlEvent): number[] | undefined =>
    schedule.get(event)?.map(({ time }) => numberOf(time));
  const mayMeet = (a: SbmlEvent, b: SbmlEvent): boolean => {
    const own = timesOf(a);
    const other = timesOf(b);
    if (own && other) return own.some((time) => other.includes(time));
    return !watchApart(translation, [a, b], events);
  };
  const areRanked = ({ priority: a }: SbmlEvent, { priority: b }: SbmlEvent): boolean =>
    !!a && !!b && areConstant(translation, [a, b]) && numberOf(a) !== numberOf(b);
  for (const [at, own] of events.entries()) {
    const rivals = events
      .slice(at + 1)
      .filter((other) => dependsOn(own, other) || dependsOn(other, own))
      .filter((other) => !areRanked(own, other) && mayMeet(own, other));
    const drawn = rivals.find(
      ({ test, delay, priority }) =>
        same(test, own.test) &&
        alike(delay, own.delay) &&
        priority &&
        own.priority &&
        same(priority, own.priority),
    );
    const rival = drawn ?? rivals[0];
    if (!rival) continue;
    const both = `${labelOf(own.element)} and ${labelOf(rival.element)}`;
    if (drawn)
      inventory.file.refuse(
        own.element,
        `${both} come at one time with one priority, so SBML draws their order at random`,
      );
    inventory.note(
      own.element,
      `the order of ${both} matters, and SBML leaves it open if they come at one time and no ` +
        "priorities decide; the spec then takes them as written",
    );
  }
}
