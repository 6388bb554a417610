import { assign } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P } from "../parameters.js";
import { draft } from "../passes/draft.js";
import { routineOf } from "../passes/finish.js";
import type { Routine } from "../routine.js";
import { referenceTo } from "../shapes.js";
import { labelOf } from "../storage.js";
import { stateAssignments } from "./rates.js";

/** Works out the constants that have been hoisted from other routines, but for the first few. */
export function hoistRoutine(context: ModuleContext, skipped = 0): Routine {
  const constants = [...context.hoister.constants.values()].slice(skipped);
  const drafts = constants.map(({ target, variables, value }) => {
    const formula = value.kind === "named" ? value.args[0]! : value;
    const statement = assign(context.references.entryOf(target), formula);
    return draft({ ...statement, remark: labelOf(target.name) }, variables);
  });
  return routineOf(context, [P], drafts);
}

/** Gives the order of each state's derivative. */
export function ordersRoutine(context: ModuleContext): Routine {
  const { model } = context;
  const rules = model.states.map(({ name, order }) => {
    const variables = model.scope.headOf(name);
    return { target: referenceTo(name, variables), variables, value: context.plain(order) };
  });
  return routineOf(context, [P, INTO], stateAssignments(context, INTO, rules));
}
