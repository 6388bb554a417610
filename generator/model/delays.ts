import { add, sub } from "../algebra/arithmetic.js";
import { delayed, delaysIn, isDelay, undelayer } from "../algebra/delays.js";
import { type Expr, named, type Node } from "../algebra/expression.js";
import { freeIndexFinder, reindex } from "../algebra/indices.js";
import { isVariable, memoisedFold, withArgs } from "../algebra/traverse.js";
import { formulasOfTrigger, type Model, ratesOf, TIME } from "./model.js";
import type { Scope } from "./scope.js";

/** A formula `lag` earlier, in which only single states, inputs and parameters are delayed. */
export function earlier(scope: Pick<Scope, "moves">, formula: Expr, lag: Expr): Expr {
  // A sum in the formula must not capture an index variable of the lag.
  const free = freeIndexFinder()(lag);
  const apart = free.length ? reindex(formula, new Map(free.map((i) => [i.name, i]))) : formula;
  const shift = memoisedFold<Expr>(
    (expr, args) => {
      if (isDelay(expr)) return earlier(scope, expr.args[0]!, add(expr.args[1]!, lag));
      if (!isVariable(expr)) return withArgs(expr, args);
      if (expr.name === "t") return sub(TIME, lag);
      return scope.moves(expr) ? delayed(expr, lag) : expr;
    },
    (expr) => (isDelay(expr) ? [] : expr.args),
  );
  return shift(apart);
}

/** Makes a function that moves each delay of a let down to what the let is made of. */
export const delayPusher = (scope: Pick<Scope, "moves">): ((expr: Expr) => Expr) =>
  memoisedFold((expr, args) =>
    isDelay(expr) ? earlier(scope, args[0]!, args[1]!) : withArgs(expr, args),
  );

export const hasDelays = (model: Model): boolean => delaysIn(ratesOf(model)).length > 0;

/** The delays in rates, outputs and changes. */
export const allDelaysOf = (model: Model): Node<"call">[] =>
  delaysIn([
    ...ratesOf(model),
    ...model.lets.flatMap(({ isOutput, value }) => (isOutput ? [value] : [])),
    ...model.changes.flatMap(({ trigger, rules }) => [
      ...formulasOfTrigger(trigger),
      ...rules.map(({ value }) => value),
    ]),
  ]);

/** The model with its rates and lets as they are where nothing moves. */
export function atRest(model: Model): Model {
  const now = undelayer();
  return {
    ...model,
    flows: model.flows.map((flow) => ({ ...flow, rate: now(flow.rate) })),
    equations: model.equations.map((rule) => ({ ...rule, value: now(rule.value) })),
    lets: model.lets.map((own) => {
      const { value } = own;
      return {
        ...own,
        value: named(value.name, now(value.args[0]!), value.axes, value.args.slice(1)),
      };
    }),
  };
}
