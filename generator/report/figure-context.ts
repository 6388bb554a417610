import { OptionError, SolverError } from "../../runtime/core/errors.js";
import type { Options } from "../../runtime/core/options.js";
import { totalOf, valueOf } from "../../runtime/series/power-sums.js";
import { numericTerms } from "../../runtime/series/series-terms.js";
import { type Run, Solver } from "../../runtime/solve/solver.js";
import { isZero } from "../algebra/expression.js";
import type { Analysis } from "../derive/analysis.js";
import type { Document, Prose } from "../document/document.js";
import { Instance } from "../instance/instance.js";
import { type Chart, drawChart } from "../plot/chart.js";

const POINTS = 400;
export const MAX_STEPS = 2e5;

/** The state that a figure follows when it shows only one: the last that passes infection on. */
export function focusOf(analysis: Analysis): string {
  const { states, infected } = analysis.layout();
  const F = analysis.reproduction()?.steps?.F;
  const names = infected.map((state) => states[state]!);
  const infectious = names.filter((_, j) => !F || F.some((row) => !isZero(row[j]!)));
  const usual = infectious.find((name) => name.startsWith("I"));
  return usual ?? infectious.at(-1) ?? names[0] ?? states[0]!;
}

/** What the figures of one report share. */
export class FigureContext {
  readonly analysis: Analysis;
  readonly solver: Solver;
  /** Undefined where the spec cannot be run, with the reason in `failure`. */
  readonly base: Run | undefined;
  readonly every: number;
  readonly focus: string;
  failure = "";

  constructor(
    readonly document: Document,
    readonly instance: Instance,
  ) {
    this.analysis = instance.analysis;
    const { system, valueOf } = this.analysis.context;
    // The scenarios' R0 and the page's script need the whole module, which then serves the runs.
    this.solver = instance.solverBesideAnalysis();
    const span = system.model.end ? valueOf(system.model.end) - valueOf(system.start) : NaN;
    this.every = span / POINTS || 1;
    this.base = this.run({});
    this.focus = focusOf(this.analysis);
  }

  run(options: Options): Run | undefined {
    try {
      return this.solver.solve({
        ...(!options.at && { every: this.every }),
        maxSteps: MAX_STEPS,
        ...options,
      });
    } catch (error) {
      if (!(error instanceof SolverError || error instanceof OptionError)) throw error;
      this.failure = error.problem;
      return undefined;
    }
  }

  /** HAM's sums of some orders for the focus at one time. NaN where there is none. */
  sumsOf(orders: readonly number[], hbar: number, time: number): number[] {
    const { problem } = this.solver;
    const settings = { order: Math.max(...orders), hbar };
    try {
      problem.values.setMixed({});
      const { terms } = numericTerms(problem, "ham", settings, time - this.base!.t[0]!);
      const own = terms[problem.values.stateNames.indexOf(this.focus)]!;
      return orders.map((order) => valueOf(totalOf(own.slice(0, order + 1)), 1));
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
      // Fewer terms may still have a closed form.
      return orders.length > 1 ? orders.flatMap((one) => this.sumsOf([one], hbar, time)) : [NaN];
    }
  }

  chart(name: string, chart: Chart, caption: Prose): void {
    this.document.figure(name.replace(/\W+/g, "-"), drawChart(chart), caption);
  }
}
