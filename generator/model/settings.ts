import { didYouMean, listed } from "../../runtime/core/suggest.js";
import type { Expr } from "../algebra/expression.js";
import {
  bindingsOf,
  elementName,
  initialName,
  instantiator,
  subscriptValues,
  tuplesOver,
} from "../algebra/indices.js";
import { namesIn } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { parseFragment } from "../syntax/parse.js";
import { inDependencyOrder } from "./dependency-order.js";
import { axesOf, type Model, type Quantity, type Rule, type Setting, valuesOf } from "./model.js";
import { resolveSetting } from "./rules.js";

export function withSettings(model: Model, settings: readonly Setting[]): Model {
  const updated = <T extends Quantity>(quantity: T): T =>
    settings
      .filter(({ target }) => target.name === quantity.name)
      .reduce((current, setting) => {
        const isWhole = "table" in setting || setting.variables.length === quantity.axes.length;
        return { ...current, settings: [...(isWhole ? [] : current.settings), setting] };
      }, quantity);
  return { ...model, parameters: model.parameters.map(updated), states: model.states.map(updated) };
}

export function scenarioSettings(model: Model, name: string, span?: Span): readonly Setting[] {
  const known = [...model.scenarios.keys()];
  const help =
    didYouMean(name, known) ??
    (known.length ? `The spec has: ${listed(known)}.` : "The spec declares none.");
  return (
    model.scenarios.get(name) ?? fail("unknown-name", span, `unknown scenario \`${name}\``, help)
  );
}

/** Reads `NAME=VALUE`, as given to an option. */
export function parseSetting(model: Model, text: string, origin = "--set"): Setting {
  return resolveSetting(
    model.scope,
    parseFragment(origin, text, model.scope.tree.vocabulary, (parser) => parser.assignment()),
  );
}

/** The symbol that a quantity's value has in formulas. */
export const valueName = (model: Model, name: string): string =>
  model.scope.roleOf(name) === "state" ? initialName(name) : name;

/** Parameters and states, each after those that its value uses. */
export function quantitiesInOrder(model: Model): Quantity[] {
  return inDependencyOrder([...model.parameters, ...model.states], ({ settings }) => {
    const formulas = settings.flatMap(valuesOf).filter(({ kind }) => kind !== "number");
    return [...namesIn(formulas)].map((name) => name.replace("(0)", ""));
  });
}

/** The names of the single elements that a rule sets. */
export function elementsOf({ target, variables }: Pick<Rule, "target" | "variables">): string[] {
  return bindingsOf(variables).map((binding) =>
    elementName(target.name, axesOf(target), subscriptValues(target, binding)),
  );
}

/** A setting written out for each element. */
export function expandSetting(
  setting: Setting,
  instantiate = instantiator(),
): [name: string, value: Expr][] {
  const { target } = setting;
  if ("table" in setting) {
    const axes = axesOf(target);
    return tuplesOver(axes).map((tuple, at) => [
      elementName(target.name, axes, tuple),
      instantiate(setting.table[at]!, new Map()),
    ]);
  }
  const names = elementsOf(setting);
  return bindingsOf(setting.variables).map((binding, at) => [
    names[at]!,
    instantiate(setting.value, binding),
  ]);
}
