import { OptionError, SolverError } from "../../runtime/core/errors.js";
import type { Options, SeriesSettings } from "../../runtime/core/options.js";
import { totalOf, valueOf } from "../../runtime/series/power-sums.js";
import { numericTerms } from "../../runtime/series/series-terms.js";
import { type Run, Solver } from "../../runtime/solve/solver.js";
import { isZero } from "../algebra/expression.js";
import type { Analysis } from "../derive/analysis.js";
import type { Document, Prose } from "../document/document.js";
import { kernelOf } from "../instance/simulate.js";
import { type Chart, drawChart } from "../plot/chart.js";

const POINTS = 400;

/** What the figures of one report share. */
export class FigureContext {
  readonly solver: Solver;
  /** Undefined where the spec cannot be run, with the reason in `failure`. */
  readonly base: Run | undefined;
  readonly every: number;
  /** The state that figures follow when they show only one: the last that passes infection on. */
  readonly focus: string;
  failure = "";

  constructor(
    readonly document: Document,
    readonly analysis: Analysis,
  ) {
    const { system, states, valueOf } = analysis.context;
    this.solver = new Solver(kernelOf(system.model));
    this.every =
      (system.model.end ? valueOf(system.model.end) - valueOf(system.start) : NaN) / POINTS || 1;
    this.base = this.run({});
    const F = analysis.reproductionIfAny()?.F ?? [];
    const infectious = system.infected.filter((_, j) => F.some((row) => !isZero(row[j]!)));
    this.focus =
      infectious.find((name) => name.startsWith("I")) ??
      infectious.at(-1) ??
      system.infected[0] ??
      states[0]!;
  }

  run(options: Options): Run | undefined {
    try {
      return this.solver.solve({
        ...(!options.at && { every: this.every }),
        maxSteps: 2e5,
        ...options,
      });
    } catch (error) {
      if (!(error instanceof SolverError || error instanceof OptionError)) throw error;
      this.failure = error.problem;
      return undefined;
    }
  }

  /** HAM's sum for the focus at one time, or NaN. */
  sumOf(settings: SeriesSettings, time: number): number {
    try {
      const { values } = this.solver.problem;
      values.setMixed({});
      const { terms } = numericTerms(this.solver.problem, "ham", settings, time - this.base!.t[0]!);
      return valueOf(totalOf(terms[values.stateNames.indexOf(this.focus)]!), 1);
    } catch (error) {
      if (error instanceof OptionError) return NaN;
      throw error;
    }
  }

  chart(name: string, chart: Chart, caption: Prose): void {
    this.document.figure(name.replace(/\W+/g, "-"), drawChart(chart), caption);
  }
}
