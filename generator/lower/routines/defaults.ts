import { type Expr, symbol } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { initialOf, type Input, type Model, type Setting } from "../../model/model.js";
import { quantitiesInOrder, withSettings } from "../../model/settings.js";
import { assign, integer, invoke, list, perform } from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { P } from "../parameters.js";
import { type Draft, draft } from "../passes/draft.js";
import { routineInSections } from "../passes/finish.js";
import type { Routine } from "../routine.js";
import { curveOf } from "./time-switches.js";

function filling(context: ModuleContext, setting: Setting): Draft {
  const { storage, references, plain } = context;
  const target = storage.isState(setting.target.name) ? initialOf(setting.target) : setting.target;
  const remark = target.name;
  if ("table" in setting) {
    // A table can be long, and its numbers need no work.
    const values = setting.table.map((value) => (value.kind === "number" ? value : plain(value)));
    const start = integer(storage.placeOf(target.name)!.at);
    return draft({ ...perform<Expr>("fillAll", P, start, list(values)), remark });
  }
  const statement = perform<Expr>("fill", P, references.positionOf(target), plain(setting.value));
  return draft({ ...statement, remark }, setting.variables);
}

function inputAtStart(context: ModuleContext, input: Input): Draft {
  const value = invoke("inputAt", ...curveOf(context, input), context.plain(context.model.start));
  return draft(assign(context.references.entryOf(symbol(initialName(input.name))), value));
}

/** A later setting wins, so it must fill its entries first. */
const fillings = (context: ModuleContext, settings: readonly Setting[]): Draft[] =>
  settings.toReversed().map((setting) => filling(context, setting));

/** Each draft may read what earlier ones have set. */
function inTurn(context: ModuleContext, drafts: readonly Draft[]): Routine {
  const sections = drafts.map((one) => [one]);
  return routineInSections(context, [P], sections);
}

/** Gives a value to each entry of p that has none yet. */
export function defaultsRoutine(context: ModuleContext, model: Model = context.model): Routine {
  return inTurn(context, [
    ...quantitiesInOrder(model).flatMap(({ settings }) => fillings(context, settings)),
    ...model.inputs.map((input) => inputAtStart(context, input)),
  ]);
}

export function scenarioRoutine(context: ModuleContext, settings: readonly Setting[]): Routine {
  const isNumber = (setting: Setting): boolean =>
    "value" in setting && setting.value.kind === "number";
  if (settings.every(isNumber)) {
    return inTurn(context, [...fillings(context, settings), draft(perform("defaults", P))]);
  }
  // Formulas may depend on the defaults and the defaults on them, so all are sorted together.
  return defaultsRoutine(context, withSettings(context.model, settings));
}
