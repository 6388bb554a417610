import { didYouMean, listed } from "../../runtime/core/suggest.js";
import type { Run } from "../../runtime/solve/solver.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Chart, drawChart, type Series } from "./chart.js";
import { type Scene, stacked } from "./scene.js";
import { svgFile, toSvg } from "./svg.js";
import { timeChart } from "./time-chart.js";

export const sceneFile = (scene: Scene, description: string): string =>
  svgFile(toSvg(scene, description));
export const chartFile = (charts: Chart | readonly Chart[], description: string): string =>
  sceneFile(stacked([charts].flat().map(drawChart)), description);

/** A name without subscripts stands for all its elements. */
export function shownColumns(run: Run, shown: readonly string[] | undefined): string[] {
  const all = [...Object.keys(run.states), ...Object.keys(run.outputs)];
  const columnsFor = (wanted: string): string[] => {
    const found = all.filter((name) => name === wanted || name.startsWith(`${wanted}[`));
    if (found.length > 0) return found;
    const help = didYouMean(wanted, all) ?? `There are: ${listed(all)}.`;
    return fail("unknown-name", undefined, `\`${wanted}\` is not a column`, help);
  };
  return shown?.flatMap(columnsFor) ?? all;
}

/** A run as an SVG file. */
export function runPlot(
  run: Run,
  shown: readonly string[] | undefined,
  isLog: boolean,
  more: readonly Series[] = [],
): string {
  const names = shownColumns(run, shown);
  return chartFile(
    timeChart(run, names, isLog, more),
    `${listed(names) || "Observations"} over time`,
  );
}
