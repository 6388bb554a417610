// Stochastic runs in a report, beside the deterministic one.
import type { StochasticMethod } from "../../runtime/core/methods.js";
import { ensembleOf } from "../../runtime/ensemble/ensemble.js";
import type { Run, Solver } from "../../runtime/solve/solver.js";
import { sumOf, total } from "../algebra/arithmetic.js";
import { distinct, type Expr } from "../algebra/expression.js";
import type { Analysis } from "../derive/analysis.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { code, type Document, numeral, prose, type Prose } from "../document/document.js";
import { describeWarnings } from "../document/sections/summary.js";
import { studentQuantile } from "../fit/uncertainty.js";
import { reporting, unlessFailing } from "../instance/failures.js";
import type { Instance } from "../instance/instance.js";
import { drawChart, type Series } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";
import { drawnRuns } from "./drawn-runs.js";
import { spreadSeries } from "./spread.js";
import { totalsOf } from "./totals.js";

const MAX_STATES = 7;
/** An outbreak has taken off once its chance to die out by the branching process is below this. */
const TAKEN_OFF = 1e-3;

export interface ChanceRequest {
  readonly method: StochasticMethod;
  readonly seed: number;
  readonly runs: number;
}

/** The 95% interval of a share, by Wilson's score. */
function intervalOf(count: number, runs: number): [number, number] {
  const z = studentQuantile(Infinity);
  const middle = count + z ** 2 / 2;
  const margin = z * Math.sqrt((count * (runs - count)) / runs + z ** 2 / 4);
  const scale = runs + z ** 2;
  return [count ? (middle - margin) / scale : 0, (middle + margin) / scale];
}

/** How many must be infected at once for an outbreak. Infinite where infection does not grow. */
function outbreakLevel(analysis: Analysis, deterministic: Float64Array | undefined): number {
  const start = deterministic?.[0] ?? 0;
  const peak = deterministic?.reduce((a, b) => Math.max(a, b)) ?? 0;
  if (!(peak > start + 1)) return Infinity;
  const extinction = analysis.extinction();
  const chances = "obstacle" in extinction ? [] : extinction.perCase.map(({ value }) => value);
  const weakest = chances.reduce((most, chance) => (chance < 1 ? Math.max(most, chance) : most), 0);
  const safe = weakest > 0 ? Math.log(TAKEN_OFF) / Math.log(weakest) : Infinity;
  return Math.ceil(start + Math.min(safe, (peak - start) / 2));
}

/** The solver's first output is the number of infected. */
function earlyExtinction(
  { model, analysis }: Instance,
  solver: Solver,
  request: ChanceRequest,
  deterministic: Float64Array | undefined,
): Prose {
  const wanted = ["max(#1)", "final(#1)"];
  const { measures } = reporting(model, () =>
    ensembleOf(solver, undefined, { ...request, measures: wanted }),
  );
  const [peaks, ends] = wanted.map((name) => measures[name]!) as [Float64Array, Float64Array];
  const level = outbreakLevel(analysis, deterministic);
  const finished = ends.filter(Number.isFinite).length;
  const small = ends.filter((_, run) => peaks[run]! < level);
  const dead = small.filter((end) => end === 0).length;
  const [lower, upper] = intervalOf(dead, finished);
  const open = small.length - dead;
  const extinction = analysis.extinction();
  return [
    ...(level < Infinity
      ? prose`In ${dead} of ${finished} runs, infection dies out before ${level} are infected at
        once.`
      : prose`In ${dead} of ${finished} runs, nobody is infected at the end.`),
    ...prose` That is a share of ${numeral(dead / finished, 3)}, with the 95% interval
      ${numeral(lower, 3)} to ${numeral(upper, 3)}.`,
    ...(level < Infinity && open > 0 ? prose` Another ${open} are undecided at the end.` : []),
    ...("obstacle" in extinction
      ? []
      : prose` The branching process gives ${numeral(extinction.value, 3)}, under the assumptions
          in the section on early extinction.`),
  ];
}

export function describeChance(
  document: Document,
  instance: Instance,
  request: ChanceRequest,
): Diagnostic[] {
  const { model } = instance;
  const parts = model.infected.map(({ target, variables }) =>
    variables.reduce<Expr>((sum, index) => total(index, sum), target),
  );
  const infected = sumOf(distinct(parts));
  const observer = instance.observing([infected, ...totalsOf(model).slice(0, MAX_STATES)]);
  const labels = ["infected", ...model.states.slice(0, MAX_STATES).map(({ name }) => pretty(name))];
  const outputsOf = (run: Run): Float64Array[] => Object.values(run.outputs);
  const { runs, ...options } = request;
  const { t, curves, warnings } = drawnRuns(observer, options, runs, outputsOf);
  const base = unlessFailing(() => observer.solver().solve({ at: t }));
  const draw = (name: string, columns: readonly number[], label: string, caption: string): void => {
    const spreads = columns.map((at) => ({ label: labels[at]!, x: t, curves: curves[at]! }));
    const dashed = (at: number): Series => ({
      label: at === columns[0] ? "deterministic" : undefined,
      x: t,
      y: outputsOf(base!)[at]!,
      style: "dashed",
      colour: "#000000",
      width: 1.2,
    });
    const series = [...spreadSeries(spreads), ...(base ? columns.map(dashed) : [])];
    document.figure(name, drawChart({ x: { label: "t" }, y: { label }, series }), [caption]);
  };

  document.heading("Stochastic runs");
  document.paragraph(
    prose`These are ${runs} runs by the method ${code(request.method)}, with the seed
      ${request.seed}. All other runs in this report are deterministic.`,
  );
  describeWarnings(document, warnings);
  const states = [...labels.keys()].slice(1);
  const which = model.states.length > MAX_STATES ? `The first ${MAX_STATES} states` : "The states";
  const summed = model.scope.axes.size > 0 ? ", summed over their strata," : "";
  draw("chance-states", states, "value", `${which}${summed} in the stochastic runs.`);
  if (parts.length === 0) return warnings;
  draw("chance-infected", [0], "infected", "All infected states together.");
  document.paragraph(
    earlyExtinction(instance, observer.solver(), request, base && outputsOf(base)[0]),
  );
  return warnings;
}
