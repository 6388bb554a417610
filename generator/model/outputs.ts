import { type Expr, named } from "../algebra/expression.js";
import type { Let, Model } from "./model.js";

const outputOf = (name: string, label: string, expr: Expr): Let => ({
  name,
  variables: [],
  value: named(label, expr),
  description: "",
  isOutput: true,
});

/** The model with more outputs, by their names. */
export function withMoreOutputs(model: Model, exprs: ReadonlyMap<string, Expr>): Model {
  const outputs = [...exprs].map(([name, expr]) => outputOf(name, `#shown ${name}`, expr));
  return { ...model, lets: [...model.lets, ...outputs] };
}

/** The model with other outputs in the place of its own. They are named `#1`, `#2`, … */
export function withOutputs(model: Model, exprs: readonly Expr[]): Model {
  const outputs = exprs.map((expr, at) => outputOf(`#${at + 1}`, `#observed${at + 1}`, expr));
  return {
    ...model,
    lets: [...model.lets.map((own) => ({ ...own, isOutput: false })), ...outputs],
  };
}
