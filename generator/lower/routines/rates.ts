import { assign } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { P, parameter, T, Y } from "../parameters.js";
import type { Draft } from "../passes/draft.js";
import { routineOf } from "../passes/finish.js";
import type { RightSide } from "../right-sides.js";
import type { Local, Routine } from "../routine.js";

const DY = parameter("dy", "numbers");

/** Puts each value into its state's entry of an array that is laid out like y. */
export function stateAssignments(
  { references }: ModuleContext,
  array: Local,
  rules: readonly (Omit<RightSide, "adds"> & { readonly adds?: boolean })[],
): Draft[] {
  return rules.map(({ target, variables, value, adds }) => ({
    variables,
    body: [assign(references.entryOf(target, array), value, adds)],
    result: target,
  }));
}

export function rhsRoutine(
  context: ModuleContext,
  sides: readonly RightSide[] = context.rightSides,
): Routine {
  const drafts = stateAssignments(context, DY, sides);
  return routineOf(context, [T, Y, P, DY], context.hoister.from(drafts));
}
