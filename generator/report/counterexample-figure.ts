import { OptionError, SolverError } from "../../runtime/core/errors.js";
import type { Run, Solver } from "../../runtime/solve/solver.js";
import { symbol } from "../algebra/expression.js";
import type { Counterexample } from "../derive/global/refute/counterexample.js";
import { type Document, numeral, prose, R0 } from "../document/document.js";
import type { Instance } from "../instance/instance.js";
import { splitAtEquals } from "../model/options.js";
import { drawChart, type Series } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";
import { focusOf } from "./figure-context.js";

const POINTS = 800;
/**
 * How far towards the second equilibrium a start may lie and still converge: the first that does.
 */
const SHARES = [0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-4];

/** A state in which the failure shows. */
function shownState(instance: Instance, counterexample: Counterexample): string {
  const { cause, equilibrium, other } = counterexample;
  const { states, infected } = instance.analysis.layout();
  const focus = focusOf(instance.analysis);
  const point = other?.state ?? equilibrium;
  if (!point) return focus;
  if (cause === "continuum")
    return Object.keys(point).reduce((a, b) => (point[b]! > point[a]! ? b : a));
  const candidates = [focus, ...infected.map((state) => states[state]!)];
  const present = candidates.find((name) => point[name]! > 0);
  // A disease-free state that is unstable below the threshold is so among the uninfected.
  const uninfected = Object.keys(point).find((name) => point[name]! > 0);
  return present ?? (counterexample.r0 < 1 ? uninfected : undefined) ?? focus;
}

/** A theorem speaks of the model without its scheduled changes. */
function solverWithoutChanges(instance: Instance): Solver {
  const { model } = instance;
  if (model.changes.length > 0) return instance.of({ ...model, changes: [] }).solver();
  // The later figures need the whole module, which then serves these runs too.
  return instance.solverBesideAnalysis();
}

/** Runs at a counterexample's values, each from its own start or another. */
function runnerOf(
  instance: Instance,
  { settings, duration }: Counterexample,
): (start?: object) => Run | undefined {
  const { analysis } = instance;
  const solver = solverWithoutChanges(instance);
  const entries = settings
    .map(splitAtEquals)
    .map(([name, value]) => [name!, Number(value)] as const);
  const { params, initial: own } = solver.problem.values.separate(Object.fromEntries(entries));
  const to = analysis.context.valueOf(analysis.context.system.start) + duration;
  return (start) => {
    const initial = { ...own, ...start };
    try {
      return solver.solve({ params, initial, to, every: duration / POINTS, maxSteps: 2e5 });
    } catch (error) {
      if (error instanceof SolverError || error instanceof OptionError) return undefined;
      throw error;
    }
  };
}

/** A start between two stable equilibria, which keeps any conserved total. */
function convergingRun(
  run: (initial: object) => Run | undefined,
  { equilibrium, other }: Counterexample,
  state: string,
): Run | undefined {
  if (!equilibrium || !other) return undefined;
  const gap = Math.abs(other.state[state]! - equilibrium[state]!);
  for (const share of SHARES) {
    const between = Object.entries(equilibrium).map(
      ([name, value]) => [name, value + share * (other.state[name]! - value)] as const,
    );
    const attempt = run(Object.fromEntries(between));
    const left = Math.abs((attempt?.states[state]!.at(-1) ?? NaN) - equilibrium[state]!);
    if (left < 0.3 * share * gap) return attempt;
  }
  return undefined;
}

/** The run that does not converge, beside the equilibrium that it should reach. */
export function counterexampleFigure(
  document: Document,
  instance: Instance,
  counterexample: Counterexample,
): void {
  const { kind, equilibrium, other, r0 } = counterexample;
  // No run in floating point stays on an unstable equilibrium.
  if (other?.isStable === false) return;
  const run = runnerOf(instance, counterexample);
  const failing = run();
  if (!failing) return document.paragraph("The solver could not finish this run.");
  const state = shownState(instance, counterexample);
  const converging = convergingRun(run, counterexample, state);
  const curve = (label: string, { t, states }: Run, colour: number): Series => ({
    label,
    x: t,
    y: states[state]!,
    colour,
  });
  const series = [curve("from this start", failing, 1)];
  if (converging) series.push(curve("from a start that converges", converging, 0));
  if (equilibrium)
    series.push({
      label: `${kind} equilibrium`,
      x: [failing.t[0]!, failing.t.at(-1)!],
      y: [equilibrium[state]!, equilibrium[state]!],
      style: "dashed",
      colour: "#000000",
    });
  document.figure(
    `counterexample-${kind}`,
    drawChart({ x: { label: "t" }, y: { label: pretty(state) }, series }),
    prose`${symbol(state)} at the counterexample's values, where
      ${document.relation(R0, "=", numeral(r0, 4))}. The run does not reach
      ${equilibrium ? "the" : "any"} ${kind} equilibrium.`,
  );
}
