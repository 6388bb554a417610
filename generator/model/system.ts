import { curveAt } from "../../runtime/core/inputs.js";
import { sumOf } from "../algebra/arithmetic.js";
import { evaluator, type Values } from "../algebra/evaluate.js";
import { type Expr, isCall, num, symbol } from "../algebra/expression.js";
import {
  bindingsOf,
  elementName,
  initialName,
  instantiator,
  tuplesOver,
} from "../algebra/indices.js";
import { Rational } from "../algebra/rational.js";
import { memoisedFold, substituter, withEqualArgs } from "../algebra/traverse.js";
import type { Span } from "../diagnostics/source.js";
import type { Model, Quantity, Rule, Target } from "./model.js";
import { termsOfFlow } from "./rate-terms.js";
import { elementsOf, expandSetting, quantitiesInOrder } from "./settings.js";

export interface Scalar {
  readonly name: string;
  readonly description: string;
  readonly span: Span;
  /** The default or initial value, as written. */
  readonly value: Expr | undefined;
}

export interface ScalarState extends Scalar {
  readonly order: Expr;
  readonly rhs: Expr;
  /** Its equation, with any `new(…)` marks, if it has one instead of flows. */
  readonly equation: { readonly marked: Expr; readonly span: Span } | undefined;
}

export interface ScalarFlow {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly rate: Expr;
  readonly marked: Expr;
  readonly span: Span;
}

/** A model with its strata written out: what the derivations work on. */
export interface System {
  readonly model: Model;
  readonly parameters: readonly Scalar[];
  readonly states: readonly ScalarState[];
  readonly flows: readonly ScalarFlow[];
  readonly infected: readonly string[];
  readonly diseaseFree: ReadonlyMap<string, { readonly value: Expr; readonly span: Span }>;
  readonly guesses: ReadonlyMap<string, Expr>;
  readonly start: Expr;
  /** The exact value of each parameter and X(0) that has one. */
  readonly exact: ReadonlyMap<string, Expr>;
  readonly values: Values;
  /** The states and flows as written, where the analysis has put those above at rest. */
  readonly withDelays?: Pick<System, "states" | "flows">;
}

export const unmarker = (): ((expr: Expr) => Expr) =>
  memoisedFold((expr, args) => (isCall(expr, "new") ? args[0]! : withEqualArgs(expr, args)));

function exactValues(model: Model, scalars: (quantity: Quantity) => Scalar[]): Map<string, Expr> {
  const exact = new Map<string, Expr>();
  const resolve = substituter(exact);
  for (const quantity of quantitiesInOrder(model)) {
    const isState = model.scope.roleOf(quantity.name) === "state";
    for (const { name, value } of scalars(quantity))
      if (value) exact.set(isState ? initialName(name) : name, resolve(value));
  }
  const numberOf = (expr: Expr): number =>
    evaluator(() => undefined)(resolve(instantiator()(expr, new Map())));
  for (const { name, interpolation, times, values } of model.inputs) {
    const value = curveAt(
      { interpolation, times: times.map(numberOf), values: values.map(numberOf) },
      numberOf(model.start),
    );
    if (Number.isFinite(value)) exact.set(initialName(name), num(Rational.fromNumber(value)));
  }
  return exact;
}

export function systemOf(model: Model): System {
  const instantiate = instantiator();
  const unmarked = unmarker();
  const single = (expr: Expr): Expr => instantiate(expr, new Map());
  const cache = new Map<Quantity, Scalar[]>();
  const scalars = (quantity: Quantity): Scalar[] => {
    const { name: stem, axes, settings, description, span } = quantity;
    if (cache.has(quantity)) return cache.get(quantity)!;
    const values = new Map(settings.flatMap((setting) => expandSetting(setting, instantiate)));
    const names = tuplesOver(axes).map((tuple) => elementName(stem, axes, tuple));
    cache.set(
      quantity,
      names.map((name) => ({ name, description, span, value: values.get(name) })),
    );
    return cache.get(quantity)!;
  };
  const byElement = (rules: readonly Rule[]): Map<string, { value: Expr; span: Span }> =>
    new Map(
      rules.flatMap((rule) =>
        expandSetting(rule, instantiate).map(
          ([name, value]) => [name, { value, span: rule.span }] as const,
        ),
      ),
    );

  const flows = model.flows.flatMap(({ from, to, variables, rate, span }) =>
    bindingsOf(variables).map((binding): ScalarFlow => {
      const nameOf = (end: Target | undefined): string | undefined =>
        end && (instantiate(end, binding) as Target).name;
      const marked = instantiate(rate, binding);
      return { from: nameOf(from), to: nameOf(to), rate: unmarked(marked), marked, span };
    }),
  );
  const terms = new Map<string, Expr[]>();
  for (const [state, term] of flows.flatMap((flow) => termsOfFlow(flow, flow.rate))) {
    if (!terms.has(state)) terms.set(state, []);
    terms.get(state)!.push(term);
  }
  const equations = byElement(model.equations);
  const states = model.states.flatMap((state) =>
    scalars(state).map((scalar): ScalarState => {
      const own = equations.get(scalar.name);
      const rhs = own ? unmarked(own.value) : sumOf(terms.get(scalar.name) ?? []);
      return {
        ...scalar,
        order: single(state.order),
        rhs,
        equation: own && { marked: own.value, span: own.span },
      };
    }),
  );
  const exact = exactValues(model, scalars);
  const numberOf = evaluator(() => undefined);
  return {
    model,
    parameters: model.parameters.flatMap(scalars),
    states,
    flows,
    infected: [...new Set(model.infected.flatMap(elementsOf))],
    diseaseFree: byElement(model.diseaseFree),
    guesses: new Map([...byElement(model.guesses)].map(([name, { value }]) => [name, value])),
    start: single(model.start),
    exact,
    values: (name) => (exact.has(name) ? numberOf(exact.get(name)!) : undefined),
  };
}

export const stateNames = (system: System): string[] => system.states.map(({ name }) => name);

/** Parameters, then initial values, then states: the order in which products are written. */
export function symbolOrder(system: System): Expr[] {
  const states = stateNames(system);
  return [...system.parameters.map(({ name }) => name), ...states.map(initialName), ...states].map(
    symbol,
  );
}
