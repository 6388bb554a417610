// The outputs of a run, with the reproduction numbers that they may use.
import { rounded } from "./errors.js";
import type { Problem } from "./problem.js";

/** Works out R0 at the values that the run starts from, if an output uses it. */
export function prepareOutputs(problem: Problem): void {
  const { kernel, values, p } = problem;
  if (!kernel.r0) return;
  const { value, warnings } = kernel.r0.at(values.kernel, p);
  p[kernel.r0.place] = value;
  for (const { code, message } of warnings) problem.warn(code, message);
}

/** Writes the outputs. Where there is no Rt, those that use it are NaN, and the run says why. */
export function observe(problem: Problem, t: number, y: Float64Array, into: Float64Array): void {
  const { kernel, p } = problem;
  const { rt } = kernel;
  if (!rt) return kernel.observe(t, y, p, into);
  const value = rt.at(t, y, p, p[kernel.slackAt]!);
  p[rt.place] = typeof value === "number" ? value : NaN;
  kernel.observe(t, y, p, into);
  if (typeof value === "number") return;
  // A test of NaN would give a number.
  for (const output of rt.outputs) into[output] = NaN;
  if (!problem.warnings.some(({ code }) => code === "no-rt"))
    problem.warn("no-rt", `Rt has no value at t = ${rounded(t)}, because ${value}`);
}

/** Whether an output was NaN just now for want of Rt, which does not stop a run. */
export function lacksRt({ kernel: { rt }, p }: Problem, output: number): boolean {
  return !!rt && Number.isNaN(p[rt.place]) && rt.outputs.includes(output);
}
