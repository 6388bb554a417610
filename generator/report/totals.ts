import type { Options } from "../../runtime/core/options.js";
import { Solver } from "../../runtime/solve/solver.js";
import { total } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";
import type { Document } from "../document/document.js";
import { kernelOf, unlessFailing } from "../instance/simulate.js";
import { type Model, targetOf } from "../model/model.js";
import { withOutputs } from "../model/outputs.js";
import { drawChart } from "../plot/chart.js";
import { pretty, tickText } from "../plot/labels.js";
import type { Variation } from "./simulations.js";

/** The simulations of a large model, with each array of states summed. */
export function describeTotals(
  document: Document,
  model: Model,
  variations: readonly Variation[],
): void {
  const totals = model.states.map(({ name, axes }) => {
    const head = model.scope.headOf(name);
    return head.reduce<Expr>((sum, index) => total(index, sum), targetOf(name, axes, head));
  });
  const solver = new Solver(kernelOf(withOutputs(model, totals)));
  const draw = (
    name: string,
    caption: string,
    cases: readonly (readonly [label: string, state: number, options: Options])[],
  ): void => {
    const runs = new Map(
      [...new Set(cases.map(([, , options]) => options))].map((options) => [
        options,
        unlessFailing(() => solver.solve(options)),
      ]),
    );
    const series = cases.flatMap(([label, state, options]) => {
      const run = runs.get(options);
      return run ? [{ label, x: run.t, y: Object.values(run.outputs)[state]! }] : [];
    });
    if (series.length > 0)
      document.figure(name, drawChart({ x: { label: "t" }, y: { label: "total" }, series }), [
        caption,
      ]);
    if (series.length < cases.length)
      document.paragraph("A run could not be made; `kermack simulate` says why.");
  };
  document.heading("Simulations");
  const plain = {};
  draw(
    "totals",
    "Each state, summed over its strata.",
    model.states.map(({ name }, at) => [pretty(name), at, plain]),
  );
  const focus = Math.max(
    0,
    model.states.findIndex(({ name }) => name === model.infected.at(-1)?.target.name),
  );
  const shown = `The total of ${model.states[focus]!.name}`;
  draw(
    "scenarios",
    `${shown} in each scenario.`,
    [...model.scenarios.keys()].map((scenario) => [scenario, focus, { scenario }]),
  );
  variations.forEach(({ name, values }, at) => {
    const group = solver.problem.values.states.has(name) ? "initial" : "params";
    draw(
      `vary-${at + 1}`,
      `${shown} for several values of ${name}.`,
      values.map((value) => [
        `${pretty(name)} = ${tickText(value)}`,
        focus,
        { [group]: { [name]: value } },
      ]),
    );
  });
}
