// The Hamiltonian as a sum over what moves, so that each rate stands once, beside a difference of
// adjoints.
import { coreOf, mul, positiveFirst } from "../../algebra/arithmetic.js";
import { distributor } from "../../algebra/distribute.js";
import {
  coefficientOf,
  type Expr,
  isZero,
  num,
  ONE,
  symbol,
  termsOf,
} from "../../algebra/expression.js";
import { bindingsOf, type Index, instantiator } from "../../algebra/indices.js";
import { dependence } from "../../algebra/traverse.js";
import { adjointNamer } from "../../model/controls.js";
import { axesOf, type Model, type Rule, type Target, targetOf } from "../../model/model.js";
import { netChangesOf, reactionsOf } from "../../model/reactions.js";
import { type System, unmarker } from "../../model/system.js";

/** Adds weight × rate to the Hamiltonian, for each value of the index variables. */
export interface Term {
  /** The adjoints of what it fills, less those of what it empties. For a cost it is 1. */
  readonly weight: Expr;
  readonly rate: Expr;
  readonly variables: readonly Index[];
}

type Equation = Pick<Rule, "target" | "variables" | "value">;

export const costTerm = (rate: Expr): Term => ({ weight: ONE, rate, variables: [] });

export function adjointOf(model: Model): (state: Target) => Target {
  const nameOf = adjointNamer(model);
  return (state) => targetOf(nameOf(state.name), axesOf(state), state.args);
}

/** A term that leaves one equation and enters another is a flow. */
function termsOfEquations(
  model: Model,
  equations: readonly Equation[],
  states: readonly string[],
): Term[] {
  const adjoint = adjointOf(model);
  const holdsState = dependence(states);
  // A let stays whole, and so does a factor such as 1 - u.
  const distribute = distributor((expr) => expr.kind !== "named" && holdsState(expr));
  const unmarked = unmarker();
  const groups = new Map<string, { rate: Expr; variables: readonly Index[]; parts: Expr[] }>();
  for (const { target, variables, value } of equations) {
    const whole = unmarked(value);
    for (const term of distribute(whole) ?? termsOf(whole)) {
      const rate = coreOf(term);
      const key = [rate, ...variables].map((part) => part.key).join();
      if (!groups.has(key)) groups.set(key, { rate, variables, parts: [] });
      groups.get(key)!.parts.push(mul(num(coefficientOf(term)), adjoint(target)));
    }
  }
  return [...groups.values()].map(({ parts, ...rest }) => ({
    weight: positiveFirst(parts),
    ...rest,
  }));
}

function termsOfFlows(model: Model): Term[] {
  const adjoint = adjointOf(model);
  const unmarked = unmarker();
  return reactionsOf(model).map((reaction) => ({
    weight: positiveFirst(
      netChangesOf(reaction).map(({ target, count }) => mul(count, adjoint(target))),
    ),
    rate: unmarked(reaction.rate),
    variables: reaction.variables,
  }));
}

/** With indices. Undefined where one equation replaces part of another. */
export function indexedTerms(model: Model): Term[] | undefined {
  const { equations, states } = model;
  if (new Set(equations.map(({ target }) => target.name)).size < equations.length) return undefined;
  const names = states.map(({ name }) => name);
  return [...termsOfFlows(model), ...termsOfEquations(model, equations, names)];
}

/** With the strata written out. */
export function singleTerms({ model, states }: System): Term[] {
  const instantiate = instantiator();
  const ofFlows = termsOfFlows(model).flatMap(({ weight, rate, variables }) =>
    bindingsOf(variables).map((binding) => ({
      weight: instantiate(weight, binding),
      rate: instantiate(rate, binding),
      variables: [],
    })),
  );
  const equations = states.flatMap(({ name, equation }) =>
    equation ? [{ target: symbol(name), variables: [], value: equation.marked }] : [],
  );
  const names = states.map(({ name }) => name);
  return [...ofFlows, ...termsOfEquations(model, equations, names)].filter(
    ({ weight }) => !isZero(weight),
  );
}
