import type { Expr } from "../../algebra/expression.js";
import type { Change, Trigger } from "../../model/model.js";
import { assign } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, T, Y } from "../parameters.js";
import { routineOf, routineReturning } from "../passes/finish.js";
import type { Parameter, Routine } from "../routine.js";

const NEXT_Y = parameter("nextY", "numbers");
const NEXT_P = parameter("nextP", "numbers");

/** The runtime's `Trigger` says what each member does. */
export interface LoweredTrigger {
  readonly kind: Trigger["kind"];
  readonly routines: ReadonlyMap<string, Routine>;
  readonly flags: ReadonlyMap<string, boolean>;
}

export interface LoweredChange {
  /** The head of its statement. */
  readonly text: string;
  readonly trigger: LoweredTrigger;
  /** Reads the values from before the change, and writes to copies of them. */
  readonly apply: Routine;
}

const given = <T>(members: Record<string, T | undefined>): Map<string, T> =>
  new Map(Object.entries(members).filter((entry): entry is [string, T] => entry[1] !== undefined));

function lowerTrigger(context: ModuleContext, trigger: Trigger): LoweredTrigger {
  const giving = (
    parameters: readonly Parameter[],
    formula: Expr | undefined,
  ): Routine | undefined =>
    formula && routineReturning(context, parameters, context.delayed(formula));
  if (trigger.kind !== "test") {
    const { period, last } = trigger.kind === "repeat" ? trigger : {};
    const routines = {
      time: giving([P], trigger.time),
      period: giving([P], period),
      last: giving([P], last),
    };
    return { kind: trigger.kind, routines: given(routines), flags: new Map() };
  }
  const { kind, test, delay, priority, atStart, persists, usesEarlyValues } = trigger;
  const routines = {
    holds: giving([T, Y, P], test),
    held: routineReturning(context, [T, Y, P], context.held(context.delayed(test))),
    delay: giving([T, Y, P], delay),
    priority: giving([T, Y, P], priority),
  };
  return { kind, routines: given(routines), flags: given({ atStart, persists, usesEarlyValues }) };
}

export function lowerChange(context: ModuleContext, change: Change): LoweredChange {
  const { storage, references, delayed } = context;
  const drafts = change.rules.map(({ target, variables, value }) => {
    const next = references.entryOf(target, storage.isState(target.name) ? NEXT_Y : NEXT_P);
    return { variables, body: [assign(next, delayed(value))], result: target };
  });
  return {
    text: change.label,
    trigger: lowerTrigger(context, change.trigger),
    apply: routineOf(context, [T, Y, P, NEXT_Y, NEXT_P], drafts),
  };
}
