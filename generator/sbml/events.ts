import { delaysIn } from "../algebra/delays.js";
import type { Reporter } from "../diagnostics/diagnostic.js";
import { checkOrder, type Schedule } from "./open-order.js";
import { areConstant, readEvent, type SbmlEvent } from "./read-event.js";
import { inOrder } from "./simultaneous.js";
import type { Statement } from "./spec-text.js";
import { executionsOf } from "./timed-events.js";
import type { Translation } from "./translation.js";
import { usesTime } from "./triggers.js";
import { changeLine, whenLines } from "./when.js";
import { labelOf } from "./xml.js";

/**
 * The events that stay `at`. That comes before any `when`, whatever their priorities, so beside a
 * `when` an event must have its time to itself.
 */
function scheduled(translation: Translation, schedule: Schedule): SbmlEvent[] {
  const { numberOf, start } = translation;
  const events = [...schedule.keys()];
  const timed = events.filter((event) => schedule.get(event));
  const untimed = events.filter((event) => !schedule.get(event));
  const executions = timed.flatMap((event) => schedule.get(event)!);
  if (untimed.length === 0 && inOrder(translation, executions)) return timed;
  const mayMeetAny = ({ test, delay }: SbmlEvent): boolean =>
    !!delay || usesTime(test) || delaysIn([test]).length > 0;
  if (untimed.some(mayMeetAny)) return [];
  const counts = new Map([[numberOf(start), 1]]);
  for (const { time } of executions)
    counts.set(numberOf(time), (counts.get(numberOf(time)) ?? 0) + 1);
  const comesFirst = ({ priority }: SbmlEvent): boolean =>
    untimed.every(
      ({ priority: other }) =>
        !priority ||
        !other ||
        (areConstant(translation, [priority, other]) && numberOf(priority) > numberOf(other)),
    );
  return timed.filter(
    (event) =>
      comesFirst(event) &&
      schedule.get(event)!.every(({ time }) => counts.get(numberOf(time)) === 1),
  );
}

/** The `at` and `when` statements for a file's events. */
export function changesOf(translation: Translation, reporter: Reporter): Statement[] {
  const { inventory } = translation;
  const read = reporter.each(inventory.events, (element) => readEvent(translation, element));
  const schedule = new Map(
    read.flatMap((event) => (event ? [[event, executionsOf(translation, event)] as const] : [])),
  );
  for (const [event, executions] of schedule) {
    if (executions?.length !== 0) continue;
    inventory.note(event.element, `${labelOf(event.element)} never fires, and is left out`);
    schedule.delete(event);
  }
  const events = [...schedule.keys()];
  const timed = scheduled(translation, schedule);
  const triggered = events.filter((event) => !timed.includes(event));
  // An exported spec has its changes in the order that was meant.
  if (!inventory.own) reporter.attempt(() => checkOrder(translation, triggered, schedule));
  const changes = inOrder(
    translation,
    timed.flatMap((event) => schedule.get(event)!),
  )!;
  return [
    ...changes.map(({ event, time, values }) => changeLine(event, ["at ", time], values)),
    ...triggered.flatMap((event) => whenLines(translation, event, events)),
  ];
}
