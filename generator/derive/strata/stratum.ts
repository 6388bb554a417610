import { add, sub, sumOf } from "../../algebra/arithmetic.js";
import { undelayer } from "../../algebra/delays.js";
import { type Expr, isZero, symbol, ZERO } from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { type Index, initialName, reindex, subscripted } from "../../algebra/indices.js";
import { memoisedFold, substituter, withArgs } from "../../algebra/traverse.js";
import { initialOf, type Model, type State, targetOf } from "../../model/model.js";
import { termsOfFlow } from "../../model/rate-terms.js";
import type { ScalarState, System } from "../../model/system.js";

/**
 * Each array's right side at rest in the stratum `own`, if every statement holds for all strata
 * alike.
 */
export function uniformRates(
  model: Model,
  own: Index,
  names: readonly string[],
): Map<string, Expr> | undefined {
  const statements = [
    ...model.flows.flatMap(({ variables, ...flow }) =>
      termsOfFlow(flow, flow.rate).map(([target, value]) => ({ target, variables, value })),
    ),
    ...model.equations,
  ];
  const terms = new Map(names.map((name) => [name, [] as Expr[]]));
  for (const { target, variables, value } of statements) {
    if (!terms.has(target.name)) continue;
    const [variable, ...others] = variables;
    const isWhole = variable?.axis.size === own.axis.size && target.args[0]?.key === variable.key;
    if (!isWhole || others.length > 0) return undefined;
    terms.get(target.name)!.push(reindex(value, new Map([[variable.name, own]])));
  }
  return new Map([...terms].map(([name, all]) => [name, undelayer()(sumOf(all))]));
}

/** One stratum as a model of its own, with each sum over strata cut down to its own term. */
export class Stratum {
  readonly system: System;
  /** The elements, by the names of the symbols that stand for them here. */
  private readonly elements = new Map<string, Expr>();
  private readonly local = memoisedFold<Expr>(
    (expr, args) => this.withSymbols(expr, args),
    (expr) => this.partsOf(expr),
  );

  constructor(
    model: Model,
    infected: readonly string[],
    private readonly own: Index,
    rates: ReadonlyMap<string, Expr>,
    gains: ReadonlyMap<string, Expr>,
  ) {
    const states = model.states
      .filter(({ name }) => rates.has(name))
      .map((state) => this.stateOf(state, rates.get(state.name)!, gains.get(state.name) ?? ZERO));
    const stated = model.diseaseFree.map(({ target, variables, value, span }) => {
      const here = reindex(value, new Map([[variables[0]!.name, own]]));
      return [this.nameOf(target.name), { value: this.local(here), span }] as const;
    });
    this.system = {
      model,
      states,
      infected: infected.map((name) => this.nameOf(name)),
      diseaseFree: new Map(stated),
      start: model.start,
      parameters: [],
      flows: [],
      guesses: new Map(),
      exact: new Map(),
      values: () => undefined,
    };
  }

  /** A formula of this stratum, with its indices again. */
  restored(expr: Expr): Expr {
    return substituter(this.elements)(expr);
  }

  private nameOf(array: string): string {
    return subscripted(array, [this.own.name]);
  }

  private partsOf(expr: Expr): readonly Expr[] {
    if (expr.kind !== "total") return expr.kind === "element" ? [] : expr.args;
    const [index, term] = expr.args as [Index, Expr];
    return [reindex(term, new Map([[index.name, this.own]]))];
  }

  private withSymbols(expr: Expr, args: Expr[]): Expr {
    if (expr.kind === "total" || expr.kind === "named") return args[0]!;
    if (expr.kind !== "element") return withArgs(expr, args);
    const isOwn = expr.args.length === 1 && expr.args[0]!.key === this.own.key;
    const name = isOwn ? this.nameOf(expr.name) : `${expr.name}#${expr.key}`;
    this.elements.set(name, expr);
    return symbol(name);
  }

  private stateOf(state: State, rate: Expr, gain: Expr): ScalarState {
    const name = this.nameOf(state.name);
    const [setting, ...later] = state.settings;
    const startsAtZero =
      setting && later.length === 0 && "value" in setting && isZero(setting.value);
    this.elements.set(initialName(name), initialOf(targetOf(state.name, state.axes, [this.own])));
    const marked = add(call("new", this.local(gain)), this.local(sub(rate, gain)));
    return {
      ...state,
      name,
      value: startsAtZero ? ZERO : undefined,
      rhs: this.local(rate),
      equation: { marked, span: state.span },
    };
  }
}
