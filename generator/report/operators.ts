// One model under several fractional derivatives, side by side.
import type { Run } from "../../runtime/solve/solver.js";
import { num } from "../algebra/expression.js";
import { Rational } from "../algebra/rational.js";
import { derivativeSentence } from "../derive/operator.js";
import { orError } from "../derive/lazy.js";
import { KermackError } from "../diagnostics/diagnostic.js";
import type { Document } from "../document/document.js";
import { Instance } from "../instance/instance.js";
import { CAPUTO, OPERATOR_NAMES } from "../model/derivative.js";
import type { Derivative, Model } from "../model/model.js";
import { drawChart, type Series } from "../plot/chart.js";

export type Operator = Derivative["operator"];

/** At 1 the fractal-fractional derivative is Caputo's, and its curve would be hidden. */
const USUAL_DIMENSION = num(Rational.of(9, 10));

/** The spec's own derivative keeps its settings. The others have their usual ones. */
function withOperator(model: Model, operator: Operator): Model {
  const own = model.derivative;
  if (operator === own.operator) return model;
  const dimension = operator === "fractal_fractional" ? USUAL_DIMENSION : CAPUTO.dimension;
  return { ...model, derivative: { ...CAPUTO, operator, dimension, start: own.start } };
}

/** What the figure follows, and how a model gives it. */
export interface Followed {
  readonly label: string;
  readonly runOf: (instance: Instance) => Run;
  readonly columnOf: (run: Run) => ArrayLike<number>;
}

function remarksOn(model: Model, run: Run | KermackError): string[] {
  const outcome =
    run instanceof KermackError
      ? [`It could not be run: ${run.diagnostics[0]!.message}.`]
      : run.warnings.map(({ message }) => `Warning: ${message}.`);
  return [derivativeSentence(model) ?? "The model has the Caputo derivative.", ...outcome];
}

export function describeOperators(
  document: Document,
  instance: Instance,
  operators: readonly Operator[],
  { label, runOf, columnOf }: Followed,
): void {
  if (operators.length === 0) return;
  const cases = operators.map((operator) => {
    const model = withOperator(instance.model, operator);
    return {
      model,
      label: OPERATOR_NAMES[operator],
      run: orError(() => runOf(instance.of(model))),
    };
  });
  const series = cases.flatMap(({ label, run }): Series[] =>
    run instanceof KermackError ? [] : [{ label, x: run.t, y: columnOf(run) }],
  );
  const chart = { x: { label: "t" }, y: { label }, series };
  document.heading("Other derivatives", 2);
  if (series.length > 0)
    document.figure("derivatives", drawChart(chart), [
      `${label} under each derivative, at the same orders. ` +
        `A curve that jumps starts after its jump.`,
    ]);
  document.list(cases.map(({ model, run }) => [remarksOn(model, run).join(" ")]));
}
