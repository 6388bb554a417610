import { checkWhole, type Options } from "../../runtime/core/options.js";
import { listed } from "../../runtime/core/suggest.js";
import type { PathsOptions } from "../../runtime/solve/paths.js";
import { range } from "../algebra/matrix.js";
import type { Observations } from "../fit/observations.js";
import { reporting } from "../instance/failures.js";
import type { Instance } from "../instance/instance.js";
import { writeOutput } from "../node/output-file.js";
import { pretty } from "../plot/labels.js";
import { chartFile, shownColumns } from "../plot/run-plot.js";
import { columnOf, MAX_CURVES, timeAxes } from "../plot/time-chart.js";
import { Comparison } from "../report/data-figures.js";
import { drawnRuns, MAX_DRAWN_RUNS } from "../report/drawn-runs.js";
import { type Spread, spreadSeries } from "../report/spread.js";
import { type FigureFlags, noteRanking, showing, wantedColumns } from "./run-figure.js";
import { svgPath } from "./spec.js";
import { note, show } from "./streams.js";

/** What each column of the data would be in each run. */
function spreadsOfData(
  comparison: Comparison,
  { series }: Observations,
  options: Options,
  runs: number,
): Spread[] {
  return series.map(({ formula }, own) => {
    const numbers = range(Math.min(runs, MAX_DRAWN_RUNS));
    const curves = numbers.map((run) => comparison.curve(own, { ...options, run }));
    return { label: pretty(formula), x: curves[0]!.x, curves: curves.map(({ y }) => y) };
  });
}

/** Draws stochastic runs, and holds them against data. */
export function drawPaths(
  instance: Instance,
  options: Omit<PathsOptions, "runs">,
  runs: number,
  data: Observations | undefined,
  flags: FigureFlags,
): void {
  const { model } = instance;
  reporting(model, () => checkWhole("runs", runs, 1));
  const first = instance.simulate(options);
  const comparison = data && new Comparison(instance, data);
  if (comparison) {
    noteRanking(model, comparison, { to: options.to });
    note("the ranking is that of the deterministic runs");
  }
  if (flags.plot === undefined) return;
  const wanted = wantedColumns(model, flags) ?? (comparison && []);
  const drawing = showing(instance, wanted ?? []);
  const sample = drawing === instance ? first : drawing.simulate(options);
  const names = shownColumns(sample, wanted).slice(0, MAX_CURVES);
  const { t, curves, warnings } = drawnRuns(drawing, options, names.length ? runs : 1, (run) =>
    names.map((name) => columnOf(run, name)),
  );
  if (drawing !== instance)
    show(warnings.filter(({ code }) => !first.warnings.some((told) => told.code === code)));
  const observed = comparison
    ? reporting(model, () => spreadsOfData(comparison, data, options, runs))
    : [];
  // The data come first, so that their dots have the colours of their bands.
  const series = [
    ...spreadSeries([
      ...observed,
      ...names.map((name, at) => ({ label: pretty(name), x: t, curves: curves[at]! })),
    ]),
    ...observed.map((_, own) => comparison!.dots(own)),
  ];
  const description = `${listed(names) || "Observations"} over time, in stochastic runs`;
  const chart = { ...timeAxes(names, !!flags.log), series };
  writeOutput(svgPath(flags.plot), [chartFile(chart, description)], flags);
}
