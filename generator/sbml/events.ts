import { add, div, mul } from "../algebra/arithmetic.js";
import {
  type Expr,
  isUndefined,
  ONE,
  same,
  symbol,
  UNDEFINED,
  ZERO,
} from "../algebra/expression.js";
import { call } from "../algebra/functions.js";
import { namesIn, substitute } from "../algebra/traverse.js";
import type { Reporter } from "../diagnostics/diagnostic.js";
import { hasMath } from "./inventory.js";
import { asTest } from "./operators.js";
import type { Translation } from "./translation.js";
import { type Firing, firingsOf, usesTime } from "./triggers.js";
import { attributeOf, childOf, type Element, flagOf, labelOf, listIn } from "./xml.js";

export interface ImportedChange {
  readonly event: Element;
  readonly time: Expr;
  /** The new value of each holder. */
  readonly values: ReadonlyMap<string, Expr>;
}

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

interface Timed extends ImportedChange {
  readonly priority: number;
  /** The holders that it reads after any earlier event at its time. */
  readonly reads: ReadonlySet<string>;
}

function changesOfEvent(translation: Translation, event: Element): Timed[] {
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
  const priority = numberOf(math.formulaIn(childOf(event, "priority"), writtenOut) ?? UNDEFINED);
  return firings.map(({ time, guard }) => ({
    event,
    time: delayed(time),
    priority: same(guard, ONE) ? priority : NaN,
    reads: readsEarly ? new Set() : namesIn(formulas),
    values: new Map(
      [...values].map(([name, value]) => [name, call("if", guard, value, symbol(name))]),
    ),
  }));
}

/**
 * Whether a change reads what another at its time sets, or both set it and neither has priority.
 */
function clashes(own: Timed, other: Timed): boolean {
  const isRanked = Math.abs(own.priority - other.priority) > 0;
  return [...other.values].some(([name, value]) => {
    const disagrees = own.values.has(name) && !same(value, own.values.get(name)!);
    return own.reads.has(name) || (disagrees && !isRanked);
  });
}

/**
 * In the order of their times. Of two that set one name at one time, the later line wins, as the
 * lower priority does.
 */
export function changesOf(translation: Translation, reporter: Reporter): ImportedChange[] {
  const { numberOf, inventory } = translation;
  const changes = reporter
    .each(inventory.events, (event) => changesOfEvent(translation, event))
    .flat();
  changes.sort((a, b) => numberOf(a.time) - numberOf(b.time) || b.priority - a.priority || 0);
  reporter.each(changes, (own) => {
    const isSimultaneous = (other: Timed): boolean =>
      other.event !== own.event && numberOf(other.time) === numberOf(own.time);
    const rival = changes.find((other) => isSimultaneous(other) && clashes(own, other));
    if (!rival) return;
    const both = `${labelOf(own.event)} and ${labelOf(rival.event)}`;
    const message = `${both} come at one time, and the result depends on their order`;
    inventory.file.refuse(own.event, message);
  });
  return changes;
}
