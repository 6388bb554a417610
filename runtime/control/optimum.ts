import { byName } from "../core/by-name.js";
import { OptionError, rounded, SolverError, type Warning } from "../core/errors.js";
import {
  checkNumber,
  checkNumbers,
  type Settings,
  type Setup,
  unknownName,
} from "../core/options.js";
import { listed } from "../core/suggest.js";
import { arrange, checkOutputSize, countOf, defaultSpacing, endOf, spread } from "../core/times.js";
import type { Solver } from "../solve/solver.js";
import { type ControlKernel, Hamiltonian } from "./hamiltonian.js";
import { type Phase, phasesOf } from "./phases.js";
import { Sampler } from "./sampling.js";
import { type Found, isSingular, Search } from "./search.js";

const DEFAULT_RTOL = 1e-6;
const LEAST_RTOL = 1e-10;
/** An estimate of an error may be this many times `rtol` before it gets a warning. */
const LEEWAY = 10;
const KEYS = ["params", "initial", "scenario", "rtol", "to", "every", "at"];

/** A control that is given a value, as a parameter, is held at it. `rtol` is 1e-6 by default. */
export type ControlSettings = Pick<Settings, "rtol" | "to" | "every" | "at">;

export interface Optimum<State extends string = string, Control extends string = string> {
  readonly t: Float64Array;
  readonly states: Record<State, Float64Array>;
  readonly controls: Record<Control, Float64Array>;
  /** By the name of their state. */
  readonly adjoints: Record<State, Float64Array>;
  readonly objective: number;
  /** The part of the objective's integral that the controls add, beyond their lower bounds. */
  readonly controlCost: number;
  /** The integrals of what the module counts beside the objective. */
  readonly totals: readonly number[];
  /** Both are the same for a control that is held. */
  readonly bounds: Record<Control, { readonly lower: number; readonly upper: number }>;
  readonly phases: Record<Control, Phase[]>;
  /** Whether it meets `rtol`, and no perturbation of the controls did better. */
  readonly converged: boolean;
  /** How many perturbations were tried. */
  readonly perturbations: number;
  /** The objectives of the worse local optima that were met. */
  readonly otherOptima: readonly number[];
  /** The backward passes in all, and the steps of the last. */
  readonly sweeps: number;
  readonly steps: number;
  readonly warnings: readonly Warning[];
}

function outputTimes(
  start: number,
  end: number,
  { at, every }: ControlSettings,
  width: number,
): Float64Array {
  const spacing = every ?? defaultSpacing(end - start);
  const rows = at ? at.length : countOf(end - start, spacing);
  checkOutputSize(rows, width);
  const times = new Float64Array(rows);
  if (at) arrange(times, at, start, end);
  else spread(times, rows, start, end, spacing);
  return times;
}

/** Undefined if that run fails, as it may for a model that only its controls keep finite. */
function idleEndOf(
  solver: Solver,
  { params, initial, scenario }: Setup,
  end: number,
): Float64Array | undefined {
  try {
    const { states } = solver.solve({ params, initial, scenario, at: [end] });
    return Float64Array.from(solver.problem.values.stateNames, (name) => states[name]![0]!);
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
}

/** Why the result falls short of the tolerance, if it does. */
function shortfallOf(found: Found, rtol: number): string | undefined {
  const { descent, costError, pathError, isConfirmed } = found;
  const share = (error: number): string =>
    error < 1 ? `by ${rounded(error, 1)} of its size` : "altogether";
  if (!isConfirmed) return "a perturbation of the controls still improves the objective";
  const error = Math.max(costError, descent.gain);
  if (!(error <= LEEWAY * rtol)) return `the objective may be wrong ${share(error)}`;
  const isLoose = !(pathError <= LEEWAY * rtol) && !isSingular(descent);
  return isLoose ? `a state or adjoint may be wrong ${share(pathError)}` : undefined;
}

function singularWarning(name: string, phases: readonly Phase[]): Warning[] {
  const arcs = phases.filter(({ kind }) => kind === "singular");
  if (arcs.length === 0) return [];
  const spans = listed(arcs.map(({ from, to }) => `${rounded(from, 3)} to ${rounded(to, 3)}`));
  const message =
    `${name} is singular from about t = ${spans}: ∂H/∂${name} is 0 there, so the bang-bang rule ` +
    "does not hold, and its values are approximate";
  return [{ code: "singular-control", message }];
}

function negativeWarning(states: Record<string, Float64Array>, rtol: number): Warning[] {
  const columns = Object.entries(states);
  const scale = Math.max(...columns.map(([, column]) => Math.abs(column[0]!)));
  const sinking = columns.find(
    ([, column]) => column[0]! >= 0 && column.some((value) => value < -rtol * scale),
  );
  return sinking ? [{ code: "negative-state", message: `${sinking[0]} becomes negative` }] : [];
}

/** Solves a model's optimal control problem. `solver` runs the same model without controls. */
export function optimumOf(
  kernel: ControlKernel,
  solver: Solver,
  options: Setup & ControlSettings,
): Optimum {
  for (const key in options) if (!KEYS.includes(key)) throw unknownName("option", key, KEYS);
  checkNumbers(options);
  const { rtol = DEFAULT_RTOL } = options;
  checkNumber("rtol", rtol, LEAST_RTOL, 0.01);
  solver.prepare(options);
  if (solver.problem.values.lowestOrder() < 1)
    throw new OptionError(
      "optimal control does not cover fractional orders",
      "Set every order to 1.",
      "unsupported",
    );
  const hamiltonian = new Hamiltonian(kernel);
  const { sense, values, running, controlNames } = hamiltonian;
  const start = hamiltonian.prepare(options);
  const end = endOf(start, kernel.kernel.end(values.p), options.to);
  if (end === start) throw new OptionError("the span is empty", "Give a later `to`.");
  const t = outputTimes(start, end, options, 1 + running + hamiltonian.states);
  hamiltonian.divide(start, end);

  const found = new Search(hamiltonian, rtol, idleEndOf(solver, options, end)).run();
  const { descent, perturbations, sweeps } = found;
  const { course } = descent;
  const sampler = new Sampler(descent);
  const samples = Array.from(t, (time) => sampler.at(time));
  const stateNames = values.stateNames.slice(0, hamiltonian.states);
  const states = byName(stateNames, (i) => t.map((_, row) => samples[row]!.states[i]!));
  const phases = byName(controlNames, (control) => phasesOf(descent, control));
  const otherOptima = found.otherCosts.map((cost) => sense * cost);
  const shortfall = shortfallOf(found, rtol);
  const warnings = [
    ...controlNames.flatMap((name) => singularWarning(name, phases[name]!)),
    ...negativeWarning(states, rtol),
  ];
  if (shortfall)
    warnings.unshift({
      code: "not-optimal",
      message: `the search has not converged: ${shortfall}`,
    });
  if (otherOptima.length > 0) {
    const others = listed(otherOptima.map((objective) => rounded(objective, 4)));
    const message = `this is the best of several local optima; other starts ended at ${others}`;
    warnings.push({ code: "local-optimum", message });
  }
  return {
    t,
    states,
    controls: byName(controlNames, (c) => t.map((_, row) => samples[row]!.controls[c]!)),
    adjoints: byName(stateNames, (i) => t.map((_, row) => sense * samples[row]!.adjoints[i]! + 0)),
    objective: sense * course.cost,
    controlCost: sense * (course.totals[running]! - course.idleCost()),
    totals: [...course.totals.subarray(hamiltonian.final + 1)],
    bounds: byName(controlNames, (c) => ({
      lower: hamiltonian.lower[c]!,
      upper: hamiltonian.upper[c]!,
    })),
    phases,
    converged: !shortfall,
    perturbations,
    otherOptima,
    sweeps,
    steps: course.mesh.cells,
    warnings,
  };
}
