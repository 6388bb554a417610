// The passes in their order: hoist (where a routine asks for it), share, loops, guard, operations
// and load.
import type { Expr } from "../../algebra/expression.js";
import type { ModuleContext } from "../module-context.js";
import type { Parameter, Routine, Statement, Value } from "../routine.js";
import { mapFormulas } from "../walk.js";
import { type Draft, draft } from "./draft.js";
import { guarded } from "./guard.js";
import { withLoads } from "./load.js";
import { inLoops } from "./loops.js";
import { operationsOf, type Read } from "./operations.js";
import { Sharer } from "./share.js";

export function finishedValue(
  { facts, references }: ModuleContext,
  formula: Expr,
  read: Read = (reference) => references.valueOf(reference),
): Value {
  return operationsOf(guarded(facts, formula), read);
}

/** The statements of drafts that have their temporaries already. */
export function finishedStatements(context: ModuleContext, drafts: readonly Draft[]): Statement[] {
  const statements = inLoops(context.references, drafts);
  return mapFormulas<never>(statements, (formula) => finishedValue(context, formula));
}

/** Nothing of a section is read or worked out before the earlier sections have run. */
export function routineInSections(
  context: ModuleContext,
  parameters: readonly Parameter[],
  sections: readonly (readonly Draft[])[],
): Routine {
  const sharer = new Sharer(context);
  const finished = sections.map((drafts) => finishedStatements(context, sharer.within(drafts)));
  return { description: [], parameters, body: withLoads(context.storage, finished) };
}

export function routineOf(
  context: ModuleContext,
  parameters: readonly Parameter[],
  drafts: readonly Draft[],
): Routine {
  return routineInSections(context, parameters, [drafts]);
}

export function routineReturning(
  context: ModuleContext,
  parameters: readonly Parameter[],
  value: Value<Expr>,
): Routine {
  return routineOf(context, parameters, [draft({ kind: "return", value })]);
}
