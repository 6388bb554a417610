import { type Index, sizeOfAxes } from "../algebra/indices.js";
import { memoisedFold, nodesOf } from "../algebra/traverse.js";
import { type Model, ratesOf, valuesOf } from "../model/model.js";

/** Past any of these, formulas are not written out element by element. */
const FORMULA_LIMITS = { states: 40, parameters: 1000, operations: 2500 };
/** Past this many operations, the strata are not written out just to be checked for slips. */
const MAX_WRITTEN_OPERATIONS = 100_000;

export const elementCount = (quantities: Model["parameters"]): number =>
  quantities.reduce((count, { axes }) => count + sizeOfAxes(axes), 0);

/** Why a model is too large for formulas element by element, if it is. Its numbers are the same. */
export function excessOf(model: Model): string | undefined {
  const { states, parameters, operations } = FORMULA_LIMITS;
  if (elementCount(model.states) > states) return `the model has more than ${states} states`;
  if (elementCount(model.parameters) > parameters)
    return `the model has more than ${parameters} parameters`;
  const defaults = model.parameters.flatMap(({ settings }) => settings.flatMap(valuesOf));
  const count = nodesOf([...ratesOf(model), ...defaults]).reduce(
    (sum, expr) => sum + (expr.kind === "index" ? expr.axis.size : 1),
    0,
  );
  return count > operations ? `the model has more than ${operations} operations` : undefined;
}

/** Whether the rates, with every stratum and sum written out, are few enough to be read through. */
export function canWriteOut(model: Model): boolean {
  const lengthOf = memoisedFold<number>((expr, lengths) => {
    const own = lengths.reduce((a, b) => a + b, 1);
    return expr.kind === "total" ? own * (expr.args[0] as Index).axis.size : own;
  });
  const statements = [
    ...model.flows.map(({ variables, rate }) => ({ variables, value: rate })),
    ...model.equations,
  ];
  const operations = statements.reduce(
    (sum, { variables, value }) =>
      sum + lengthOf(value) * sizeOfAxes(variables.map(({ axis }) => axis)),
    elementCount(model.parameters),
  );
  return operations <= MAX_WRITTEN_OPERATIONS;
}
