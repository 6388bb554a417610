import { directional } from "../algebra/differentiate.js";
import { type Expr, ZERO } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { dependence, nodesOf } from "../algebra/traverse.js";
import {
  axesOf,
  type Model,
  type Quantity,
  ratesOf,
  type Rule,
  type Setting,
  type Target,
  targetOf,
  valuesOf,
} from "../model/model.js";
import { withOutputs } from "../model/outputs.js";
import { Scope } from "../model/scope.js";

const stemOf = (name: string): string => name.replace(/\(0\)|\[.*/g, "");

/** The name of a quantity's derivative by the k-th unknown. No spec can hold it. */
export const slopeName = (name: string, k: number): string =>
  name.replace(/^[^([]*/, (stem) => `${stem}#${k}`);

/** The quantities that change with one of them. */
function movingWith(model: Model, name: string): Set<string> {
  const moving = new Set([stemOf(name), ...model.states.map((state) => state.name)]);
  const settings = [
    ...model.parameters.flatMap((own) => own.settings),
    ...model.changes.flatMap(({ rules }) => rules),
  ];
  for (let size = 0; size < (size = moving.size);) {
    const moves = dependence([...moving].flatMap((own) => [own, `${own}(0)`]));
    for (const setting of settings)
      if (valuesOf(setting).some(moves)) moving.add(setting.target.name);
  }
  return moving;
}

/** Sensitivity equations fail where the unknown moves an order, an input, or the time of a jump. */
export function hasSensitivityEquations(
  model: Model,
  observed: readonly Expr[],
  name: string,
): boolean {
  const moves = dependence([...movingWith(model, name)].flatMap((own) => [own, `${own}(0)`]));
  const values = [
    ...ratesOf(model),
    ...observed,
    ...model.changes.flatMap(({ rules }) => rules.map(({ value }) => value)),
  ];
  const jumps = nodesOf(values).filter(
    (expr) =>
      isTest(expr) || (expr.kind === "call" && ["floor", "ceil", "mod"].includes(expr.name)),
  );
  const fixed = [
    model.start,
    ...model.states.map(({ order }) => order),
    ...model.changes.map(({ time }) => time),
    ...model.inputs.flatMap((input) => [...input.times, ...input.values]),
  ];
  return ![...jumps, ...fixed].some(moves);
}

/**
 * The model with its sensitivity equations. Its outputs are the derivatives of the observed expressions by each name
 * in turn. A run must set each name's derivative by itself to 1, and by the others to 0.
 */
export function withSensitivities(
  model: Model,
  observed: readonly Expr[],
  names: readonly string[],
): { model: Model; has: (name: string) => boolean } {
  const scope = new Scope(model.scope.tree, model.scope.readTable, model.scope);
  const copies = names.map((name, k) => {
    const moving = movingWith(model, name);
    const renamed = (target: Target): Target =>
      targetOf(slopeName(target.name, k), axesOf(target), target.args);
    const slope = directional((variable) =>
      moving.has(stemOf(variable.name)) ? renamed(variable) : ZERO,
    );
    const rule = (own: Rule): Rule => ({
      ...own,
      target: renamed(own.target),
      value: slope(own.value),
    });
    const setting = (own: Setting): Setting =>
      "table" in own
        ? { ...own, target: renamed(own.target), table: own.table.map(slope) }
        : rule(own);
    const quantity = <T extends Quantity>(own: T): T => {
      const copy = slopeName(own.name, k);
      scope.declarations.set(copy, { ...scope.declarations.get(own.name)!, name: copy });
      scope.heads.set(copy, scope.headOf(own.name));
      return { ...own, name: copy, settings: own.settings.map(setting) };
    };
    return {
      parameters: model.parameters.filter((own) => moving.has(own.name)).map(quantity),
      states: model.states.map(quantity),
      flows: model.flows.map((flow) => ({
        ...flow,
        from: flow.from && renamed(flow.from),
        to: flow.to && renamed(flow.to),
        rate: slope(flow.rate),
      })),
      equations: model.equations.map(rule),
      rules: model.changes.map(({ rules }) =>
        rules.filter(({ target }) => moving.has(target.name)).map(rule),
      ),
      outputs: observed.map(slope),
    };
  });
  const whole: Model = {
    ...model,
    scope,
    parameters: [...model.parameters, ...copies.flatMap((copy) => copy.parameters)],
    states: [...model.states, ...copies.flatMap((copy) => copy.states)],
    flows: [...model.flows, ...copies.flatMap((copy) => copy.flows)],
    equations: [...model.equations, ...copies.flatMap((copy) => copy.equations)],
    changes: model.changes.map((change, at) => ({
      ...change,
      rules: [...change.rules, ...copies.flatMap((copy) => copy.rules[at]!)],
    })),
    scenarios: new Map(),
    guesses: [],
  };
  return {
    model: withOutputs(
      whole,
      copies.flatMap((copy) => copy.outputs),
    ),
    has: (name) => scope.declarations.has(stemOf(name)),
  };
}
