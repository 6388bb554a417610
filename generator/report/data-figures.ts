import type { Options } from "../../runtime/core/options.js";
import { Solver } from "../../runtime/solve/solver.js";
import { range } from "../algebra/matrix.js";
import { code, type Document, numeral, prose } from "../document/document.js";
import { type Observations, predict } from "../fit/observations.js";
import { membersOf } from "../fit/pools.js";
import { unlessFailing } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { type Chart, drawChart, type Series } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";

const POINTS = 400;
const MAX_DRAWN = 6;

interface Case {
  readonly label: string;
  readonly options: Options;
  /** The root of the weighted mean squared error, or NaN if the run failed. */
  readonly error: number;
}

/** Holds runs of a model against observations. */
export class Comparison {
  private readonly solver: Solver;

  constructor(
    private readonly instance: Instance,
    private readonly data: Observations,
  ) {
    this.solver = instance.observing(data.series.map(({ expr }) => expr)).solver();
  }

  /** One series' points, each at the height that `heights` has for it. */
  private along(own: number, heights: readonly number[]): Pick<Series, "x" | "y"> {
    const { points, times } = this.data;
    const kept = membersOf(points, own);
    return { x: kept.map((at) => times[points[at]!.at]!), y: kept.map((at) => heights[at]!) };
  }

  dots(own: number, colour: number | string = own): Series {
    return {
      label: this.data.series[own]!.column,
      style: "dots",
      colour,
      ...this.along(
        own,
        this.data.points.map(({ value }) => value),
      ),
    };
  }

  /** A change exists only from row to row. */
  curve(own: number, options: Options): Pick<Series, "x" | "y"> {
    const { data, solver } = this;
    if (data.series[own]!.isChange) return this.along(own, predict(data, solver, options));
    const start = data.times[0]!;
    const end = data.times.at(-1)!;
    const run = solver.solve({
      ...options,
      to: undefined,
      every: undefined,
      at: range(POINTS + 1).map((k) => start + ((end - start) * k) / POINTS),
    });
    return { x: run.t, y: Object.values(run.outputs)[own]! };
  }

  overlay(options: Options): Series[] {
    return this.data.series.flatMap(({ formula }, own) => [
      { label: pretty(formula), colour: own, ...this.curve(own, options) },
      this.dots(own),
    ]);
  }

  /** `gaps` are in standard deviations. */
  residuals(gaps: readonly number[]): Chart {
    const { series, times } = this.data;
    const zero: Series = {
      x: [times[0]!, times.at(-1)!],
      y: [0, 0],
      style: "dashed",
      colour: "#999999",
    };
    return {
      x: { label: "t" },
      y: { label: "residual, in standard deviations" },
      series: [
        zero,
        ...series.map((_, own): Series => ({
          style: "dots",
          colour: own,
          ...this.along(own, gaps),
        })),
      ],
    };
  }

  /** The spec's own values and each scenario, best first. */
  ranking(settings: Options = {}): Case[] {
    const { data, solver, instance } = this;
    const weights = data.points.reduce((sum, { weight }) => sum + weight, 0);
    const cases = [undefined, ...instance.model.scenarios.keys()].map((scenario) => {
      const options = { ...settings, scenario };
      const expected = unlessFailing(() => predict(data, solver, options));
      const squares = expected
        ? data.points.reduce(
            (sum, { value, weight }, at) => sum + weight * (value - expected[at]!) ** 2,
            0,
          )
        : NaN;
      return {
        label: scenario ?? "(as given)",
        options,
        error: Math.sqrt(squares / weights),
      };
    });
    return cases.sort(
      (a, b) => a.error - b.error || Number(Number.isNaN(a.error)) - Number(Number.isNaN(b.error)),
    );
  }

  describeRanking(document: Document, ranking: readonly Case[]): void {
    document.table(
      ["Rank", "Scenario", "Root mean square error"],
      ranking.map(({ label, error }, at) => [
        numeral(at + 1),
        code(label),
        Number.isNaN(error) ? "the run failed" : numeral(error),
      ]),
    );
  }

  describe(document: Document): void {
    const ranking = this.ranking();
    document.heading("Data");
    document.paragraph(`Read ${this.data.reading}.`);
    this.data.series.forEach(({ column, formula }, own) => {
      const curves = ranking
        .filter(({ error }) => !Number.isNaN(error))
        .slice(0, MAX_DRAWN)
        .map(({ label, options }) => ({ label, ...this.curve(own, options) }));
      const chart = {
        x: { label: "t" },
        y: { label: pretty(formula) },
        series: [...curves, this.dots(own, "#000000")],
      };
      document.figure(
        `data-${own + 1}`,
        drawChart(chart),
        prose`The column ${code(column)} against ${code(formula)}.`,
      );
    });
    this.describeRanking(document, ranking);
  }
}
