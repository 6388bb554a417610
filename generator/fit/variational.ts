import { directional } from "../algebra/differentiate.js";
import { type Expr, ZERO } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { initialName } from "../algebra/indices.js";
import { dependence, nodesOf } from "../algebra/traverse.js";
import { allDelaysOf } from "../model/delays.js";
import {
  axesOf,
  formulasOfTrigger,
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
import { numbersIn } from "../model/reproduction-numbers.js";
import { Scope } from "../model/scope.js";

const stemOf = (name: string): string => name.replace(/\(0\)|\[.*/g, "");

/** The name of a quantity's derivative by the k-th unknown. No spec can hold it. */
export const slopeName = (name: string, k: number): string =>
  name.replace(/^[^([]*/, (stem) => `${stem}#${k}`);

/** Tells whether an expression uses one of some quantities, now or at the start. */
const usesAny = (names: Iterable<string>): ((expr: Expr) => boolean) =>
  dependence([...names].flatMap((name) => [name, initialName(name)]));

/**
 * The quantities that depend on an unknown: itself, every state, and each parameter that is set
 * from any of these.
 */
function dependentsOf(model: Model, unknown: string): Set<string> {
  const dependents = new Set([stemOf(unknown), ...model.states.map(({ name }) => name)]);
  const settings = [
    ...model.parameters.flatMap((parameter) => parameter.settings),
    ...model.changes.flatMap(({ rules }) => rules),
  ];
  for (;;) {
    const isDependent = usesAny(dependents);
    const reached = settings.filter(
      (setting) => !dependents.has(setting.target.name) && valuesOf(setting).some(isDependent),
    );
    if (reached.length === 0) return dependents;
    for (const { target } of reached) dependents.add(target.name);
  }
}

/** Sensitivity equations fail where the unknown moves a derivative, an input or a jump's time. */
export function hasSensitivityEquations(
  model: Model,
  observed: readonly Expr[],
  name: string,
): boolean {
  // R0 and Rt have no formula to differentiate.
  if (numbersIn(observed).length > 0) return false;
  const moves = usesAny(dependentsOf(model, name));
  const values = [
    ...ratesOf(model),
    ...observed,
    ...model.changes.flatMap(({ rules }) => rules.map(({ value }) => value)),
  ];
  // A derivative would need a history of its own, and one by a lag the past of the rates.
  if (allDelaysOf(withOutputs(model, observed)).length > 0) return false;
  const jumps = nodesOf(values).filter(
    (expr) =>
      isTest(expr) || (expr.kind === "call" && ["floor", "ceil", "mod"].includes(expr.name)),
  );
  const fixed = [
    model.start,
    model.derivative.dimension,
    model.derivative.normalisation ?? ZERO,
    ...model.states.map(({ order }) => order),
    ...model.changes.flatMap(({ trigger }) => formulasOfTrigger(trigger)),
    ...model.inputs.flatMap((input) => [...input.times, ...input.values]),
  ];
  return ![...jumps, ...fixed].some(moves);
}

/**
 * The model with its sensitivity equations. Its outputs are the derivatives of the observed
 * expressions by each name in turn. A run must set each name's derivative by itself to 1, and by
 * the others to 0.
 */
export function withSensitivities(
  model: Model,
  observed: readonly Expr[],
  names: readonly string[],
): { model: Model; has: (name: string) => boolean } {
  const scope = new Scope(model.scope.tree, model.scope.readTable, model.scope);
  const copies = names.map((name, k) => {
    const dependents = dependentsOf(model, name);
    const renamed = (target: Target): Target =>
      targetOf(slopeName(target.name, k), axesOf(target), target.args);
    const slope = directional((variable) =>
      dependents.has(stemOf(variable.name)) ? renamed(variable) : ZERO,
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
      parameters: model.parameters.filter((own) => dependents.has(own.name)).map(quantity),
      states: model.states.map(quantity),
      flows: model.flows.map((flow) => ({
        ...flow,
        from: flow.from && renamed(flow.from),
        to: flow.to && renamed(flow.to),
        rate: slope(flow.rate),
      })),
      equations: model.equations.map(rule),
      rules: model.changes.map(({ rules }) =>
        rules.filter(({ target }) => dependents.has(target.name)).map(rule),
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
