import type { Expr } from "../../algebra/expression.js";
import { assign, entry } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { INTO, P, T, Y } from "../parameters.js";
import { draft } from "../passes/draft.js";
import { routineOf } from "../passes/finish.js";
import type { Place, Routine } from "../routine.js";
import { Layout } from "../storage.js";

/** The routine that works out the outputs, and where it puts each. */
export function lowerOutputs(
  context: ModuleContext,
  prepare: (expr: Expr) => Expr = context.plain,
): { observe: Routine; places: Place[] } {
  const outputs = context.model.lets.filter(({ isOutput }) => isOutput);
  const layout = new Layout();
  const places = outputs.map(({ name, value }) => layout.add(name, value.axes, `${name}_output`));
  const drafts = outputs.map(({ value, variables }, at) => {
    const target = entry(INTO, context.references.positionIn(places[at]!, variables));
    return draft(assign(target, prepare(value)), variables);
  });
  return { observe: routineOf(context, [T, Y, P, INTO], context.hoister.from(drafts)), places };
}
