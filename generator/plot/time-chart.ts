import type { Run } from "../../runtime/solve/solver.js";
import type { Chart, Series } from "./chart.js";
import { pretty } from "./labels.js";

export const MAX_CURVES = 60;
/** A curve that is this many times lower than another is under a pixel high. */
const MAX_LINEAR_RATIO = 300;

export const columnOf = ({ states, outputs }: Run, name: string): Float64Array =>
  Object.hasOwn(states, name) ? states[name]! : outputs[name]!;

/** Whether some curve would lie flat on a linear axis. */
export function needsLog(run: Run, names: readonly string[]): boolean {
  const peaks = names
    .map((name) => columnOf(run, name).reduce((most, value) => Math.max(most, value), 0))
    .filter((peak) => peak > 0);
  return (
    Math.max(...peaks) > MAX_LINEAR_RATIO * Math.min(...peaks) &&
    names.every((name) => columnOf(run, name).every((value) => value >= 0))
  );
}

export function timeAxes(names: readonly string[], isLog: boolean): Pick<Chart, "x" | "y"> {
  const label = (names.length === 1 ? pretty(names[0]!) : "value") + (isLog ? " (log scale)" : "");
  return { x: { label: "t" }, y: { label, isLog } };
}

export function timeChart(
  run: Run,
  all: readonly string[],
  isLog: boolean,
  more: readonly Series[] = [],
): Chart {
  const names = all.slice(0, MAX_CURVES);
  const series = names.map((name) => ({ label: pretty(name), x: run.t, y: columnOf(run, name) }));
  return { ...timeAxes(names, isLog), series: [...series, ...more] };
}
