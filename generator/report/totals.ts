import type { Options } from "../../runtime/core/options.js";
import type { Run } from "../../runtime/solve/solver.js";
import { total } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Document } from "../document/document.js";
import { describeWarnings } from "../document/sections/summary.js";
import { unlessFailing, warningsOf } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { type Model, targetOf } from "../model/model.js";
import { drawChart } from "../plot/chart.js";
import { pretty, tickText } from "../plot/labels.js";
import { describeOperators, type Operator } from "./operators.js";
import type { Variation } from "./simulations.js";

interface Curve {
  readonly label: string;
  /** Which array of states it sums. */
  readonly array: number;
  readonly run: Run | undefined;
}

function draw(document: Document, name: string, caption: string, curves: readonly Curve[]): void {
  const series = curves.flatMap(({ label, array, run }) =>
    run ? [{ label, x: run.t, y: Object.values(run.outputs)[array]! }] : [],
  );
  const chart = { x: { label: "t" }, y: { label: "total" }, series };
  if (series.length > 0) document.figure(name, drawChart(chart), [caption]);
  if (series.length < curves.length)
    document.paragraph("A run could not be made; `kermack simulate` says why.");
}

/** Each state, summed over its strata. */
export const totalsOf = (model: Model): Expr[] =>
  model.states.map(({ name, axes }) => {
    const head = model.scope.headOf(name);
    return head.reduce<Expr>((sum, index) => total(index, sum), targetOf(name, axes, head));
  });

/** The simulations of a large model, with each array summed. Gives the first run's warnings. */
export function describeTotals(
  document: Document,
  instance: Instance,
  variations: readonly Variation[],
  operators: readonly Operator[],
): Diagnostic[] {
  const { model } = instance;
  const solver = instance.observing(totalsOf(model)).solver();
  const runAt = (options: Options): Run | undefined => unlessFailing(() => solver.solve(options));
  document.heading("Simulations");
  const base = runAt({});
  const warnings = base ? warningsOf(base) : [];
  describeWarnings(document, warnings);
  const all = model.states.map(({ name }, array) => ({ label: pretty(name), array, run: base }));
  draw(document, "totals", "Each state, summed over its strata.", all);

  const focus = model.infected.at(-1)?.target.name ?? model.states[0]!.name;
  const array = model.states.findIndex(({ name }) => name === focus);
  const curve = (label: string, options: Options): Curve => ({ label, array, run: runAt(options) });
  const scenarios = [...model.scenarios.keys()].map((scenario) => curve(scenario, { scenario }));
  draw(document, "scenarios", `The total of ${focus} in each scenario.`, scenarios);
  variations.forEach(({ name, values }, at) => {
    const group = solver.problem.values.states.has(name) ? "initial" : "params";
    const curves = values.map((value) =>
      curve(`${pretty(name)} = ${tickText(value)}`, { [group]: { [name]: value } }),
    );
    const caption = `The total of ${focus} for several values of ${name}.`;
    draw(document, `vary-${at + 1}`, caption, curves);
  });
  describeOperators(document, instance, operators, {
    label: `The total of ${focus}`,
    runOf: (other) => other.observing(totalsOf(model)).simulate({}),
    columnOf: (run) => Object.values(run.outputs)[array]!,
  });
  return warnings;
}
