import { type Expr, named } from "../algebra/expression.js";
import type { Model } from "./model.js";

/** The model with other outputs in the place of its own. They are named `#1`, `#2`, … */
export function withOutputs(model: Model, exprs: readonly Expr[]): Model {
  const outputs = exprs.map((expr, at) => ({
    name: `#${at + 1}`,
    variables: [],
    value: named(`#observed${at + 1}`, expr),
    description: "",
    isOutput: true,
  }));
  return {
    ...model,
    lets: [...model.lets.map((own) => ({ ...own, isOutput: false })), ...outputs],
  };
}
