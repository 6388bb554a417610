import { add, div, mul } from "../algebra/arithmetic.js";
import {
  type Expr,
  isUndefined,
  isZero,
  ONE,
  symbol,
  UNDEFINED,
  ZERO,
} from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { namesIn, substitute } from "../algebra/traverse.js";
import type { Reporter } from "../diagnostics/diagnostic.js";
import { hasMath } from "./inventory.js";
import { allOf, asTest } from "./operators.js";
import { type Execution, type ImportedChange, inOrder } from "./simultaneous.js";
import type { Translation } from "./translation.js";
import { type Firing, firingsOf, usesTime } from "./triggers.js";
import { attributeOf, childOf, type Element, flagOf, labelOf, listIn } from "./xml.js";

function assignmentsOf(translation: Translation, event: Element): Map<string, Expr> {
  const { math, now, inventory } = translation;
  const values = new Map<string, Expr>();
  const sizes = new Map<string, Expr>();
  for (const assignment of listIn(event, "listOfEventAssignments").filter(hasMath)) {
    const { holder, holdsAmount, volume, item } = translation.variable(
      attributeOf(assignment, "variable"),
      assignment,
    );
    const value = math.formulaIn(assignment, now)!;
    if (!holder)
      inventory.file.invalid(assignment, `\`${item.id}\` is set by both a rule and an event`);
    values.set(holder!.name, holdsAmount ? mul(value, now.of(volume!.id, assignment)) : value);
    sizes.set(item.id, value);
  }
  // A concentration with a rate rule keeps its amount when its compartment jumps.
  for (const { item, volume, name } of translation.variables.values()) {
    if (!item.rateRule || !volume || !sizes.has(volume.id)) continue;
    const amount = mul(values.get(name) ?? symbol(name), now.of(volume.id, event));
    values.set(name, div(amount, sizes.get(volume.id)!));
  }
  return values;
}

function changesOfEvent(translation: Translation, event: Element): Execution[] {
  const { math, writtenOut, inventory, numberOf } = translation;
  const refuse = (why: string): never =>
    inventory.file.refuse(
      event,
      `${labelOf(event)} ${why}, and a spec has only changes at fixed times`,
    );
  const moving = new Set(
    translation
      .all()
      .flatMap(({ holder, item }) =>
        holder && (holder.role === "state" || item.isAssignedByEvent) ? [holder.name] : [],
      ),
  );
  const movingIn = (exprs: readonly Expr[]): string | undefined =>
    [...namesIn(exprs)].find((name) => moving.has(name));
  const condition = childOf(event, "trigger");
  const values = assignmentsOf(translation, event);
  if (!hasMath(condition) || values.size === 0) {
    inventory.note(event, `${labelOf(event)} has no effect, and is left out`);
    return [];
  }
  const trigger = asTest(math.formulaIn(condition, writtenOut)!);
  if (isUndefined(trigger)) refuse("has a trigger that is not a number");
  if (movingIn([trigger])) refuse(`is triggered by \`${movingIn([trigger])}\`, which changes`);
  const firings =
    firingsOf(translation, trigger, flagOf(condition, "initialValue", true)) ??
    refuse("has a trigger that is not a plain comparison of time");
  if (firings.length === 0) inventory.note(event, `${labelOf(event)} never fires, and is left out`);
  const delay = math.formulaIn(childOf(event, "delay"), writtenOut) ?? ZERO;
  const formulas = listIn(event, "listOfEventAssignments").flatMap(
    (assignment) => math.formulaIn(assignment, writtenOut) ?? [],
  );
  const readsEarly = flagOf(event, "useValuesFromTriggerTime", true);
  if (movingIn([delay])) refuse("has a delay that changes");
  const delayed = (time: Expr): Expr => add(time, substitute(delay, [["t", time]]));
  if (firings.some(({ time }) => numberOf(delayed(time)) < numberOf(time)))
    refuse("has a negative delay");
  if (numberOf(delay) !== 0) {
    if (readsEarly && (movingIn(formulas) ?? formulas.some(usesTime)))
      refuse("applies values from before its delay");
    // An inequality in t that still holds after the delay has held throughout.
    const isInequality = trigger.kind === "call" && /^[<>]/.test(trigger.name);
    const outlastsDelay = ({ time }: Firing): boolean =>
      !!numberOf(substitute(trigger, [["t", delayed(time)]]));
    const persists =
      flagOf(condition, "persistent", true) || (isInequality && firings.every(outlastsDelay));
    if (!persists) refuse("may be cancelled during its delay");
  }
  const priority = math.formulaIn(childOf(event, "priority"), writtenOut) ?? UNDEFINED;
  // A priority counts as it is when the event is carried out. One that follows a state is unknown.
  const priorityAt = (time: Expr): number =>
    movingIn([priority]) ? NaN : numberOf(substitute(priority, [["t", time]]));
  // A spec ignores a change before the start, but a delay could carry it past there.
  const isInRun = (time: Expr): Expr => (isZero(delay) ? ONE : call(">=", time, translation.start));
  return firings
    .map(({ time, guard }) => ({
      event,
      time: delayed(time),
      guard: allOf([guard, isInRun(time)]),
      values,
      priority: priorityAt(delayed(time)),
      reads: namesIn([...formulas, ...values.values()]),
      readsEarly,
    }))
    .filter(({ guard }) => !isZero(guard));
}

/** The changes that the events make, in the order in which they are made. */
export function changesOf(translation: Translation, reporter: Reporter): ImportedChange[] {
  const executions = reporter
    .each(translation.inventory.events, (event) => changesOfEvent(translation, event))
    .flat();
  return inOrder(translation, executions, reporter);
}
