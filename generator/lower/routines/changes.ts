import type { Change } from "../../model/model.js";
import { assign } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, T, Y } from "../parameters.js";
import { routineOf, routineReturning } from "../passes/finish.js";
import type { Routine } from "../routine.js";

const NEXT_Y = parameter("nextY", "numbers");
const NEXT_P = parameter("nextP", "numbers");

export interface LoweredChange {
  readonly time: Routine;
  /** Reads the values from before the change, and writes to copies of them. */
  readonly apply: Routine;
}

export function lowerChange(context: ModuleContext, change: Change): LoweredChange {
  if (change.trigger.kind !== "time") throw new Error("only a time can be a trigger");
  const { storage, references, plain } = context;
  const drafts = change.rules.map(({ target, variables, value }) => {
    const next = references.entryOf(target, storage.isState(target.name) ? NEXT_Y : NEXT_P);
    return { variables, body: [assign(next, plain(value))], result: target };
  });
  return {
    time: routineReturning(context, [P], plain(change.trigger.time)),
    apply: routineOf(context, [T, Y, P, NEXT_Y, NEXT_P], drafts),
  };
}
