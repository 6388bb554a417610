// The solution of an optimal control problem, for the command and for a report.
import type { Optimum } from "../../runtime/control/optimum.js";
import type { Phase } from "../../runtime/control/phases.js";
import { inWords, listed } from "../../runtime/core/suggest.js";
import { type Expr, symbol } from "../algebra/expression.js";
import { incidenceOf } from "../derive/control/infections.js";
import { orError } from "../derive/lazy.js";
import { type Diagnostic, diagnostic, KermackError } from "../diagnostics/diagnostic.js";
import { type Document, notation, numeral, prose, type Prose } from "../document/document.js";
import { describeControlIfAny } from "../document/sections/control.js";
import { describeWarnings } from "../document/sections/summary.js";
import { warningsOf } from "../instance/failures.js";
import type { Instance } from "../instance/instance.js";
import { type ControlOptions, optimiserOf } from "../instance/optimiser.js";
import { stemOfElement } from "../model/model.js";
import { type Chart, drawChart } from "../plot/chart.js";
import { pretty } from "../plot/labels.js";
import { MAX_CURVES } from "../plot/time-chart.js";
import { compareStrategies, describeStrategies, type Strategy } from "./strategies.js";

const POINTS = 400;
const MAX_LISTED = 12;
const MAX_PHASES = 8;
/** A report compares strategies for up to this many controls. */
const MAX_COMPARED = 4;

export interface Solution {
  readonly optimum: Optimum;
  /** With every control at its lower bound, or where it is held. Undefined if that run fails. */
  readonly idle: Optimum | undefined;
  readonly strategies: readonly Strategy[] | undefined;
  /** The rate of the infections that strategies avert, and what a reader should know of it. */
  readonly cases: Prose | undefined;
  readonly warnings: readonly Diagnostic[];
  /** The same two solutions at enough times for a figure. */
  readonly curves: () => { readonly optimum: Optimum; readonly idle: Optimum | undefined };
}

export interface SolutionRequest extends ControlOptions {
  readonly strategies?: boolean | undefined;
  readonly cases?: Expr | undefined;
}

export function solveControl(
  instance: Instance,
  { strategies, cases, ...options }: SolutionRequest,
): Solution {
  const incidence = strategies && !cases ? incidenceOf(instance.model) : undefined;
  const rate = cases ?? incidence?.rate;
  const optimise = optimiserOf(instance, new Map(rate ? [["#cases", rate]] : []));
  const optimum = optimise(options);
  const lowers = Object.entries(optimum.bounds).map(([name, { lower }]) => [name, lower] as const);
  const idleAt = (own: ControlOptions): Optimum | undefined => {
    const result = orError(() =>
      optimise({ ...own, params: { ...own.params, ...Object.fromEntries(lowers) } }),
    );
    return result instanceof KermackError ? undefined : result;
  };
  const compared = strategies ? compareStrategies(optimise, options, optimum) : undefined;
  const ofOthers = [...(compared?.optima ?? [])].flatMap(([label, one]) =>
    one === optimum
      ? []
      : one.warnings.map(({ code, message }) =>
          diagnostic(code, undefined, `with ${label}: ${message}`),
        ),
  );
  const curves = (): ReturnType<Solution["curves"]> => {
    const phases = Object.values(optimum.phases)[0]!;
    const fine = {
      ...options,
      at: undefined,
      every: (phases.at(-1)!.to - phases[0]!.from) / POINTS,
    };
    return { optimum: optimise(fine), idle: idleAt(fine) };
  };
  return {
    optimum,
    idle: compared?.optima.get("none") ?? idleAt(options),
    strategies: compared?.strategies,
    cases: compared && describeCases(rate!, incidence?.into),
    warnings: [...warningsOf(optimum), ...ofOthers],
    curves,
  };
}

function describeCases(rate: Expr, into: readonly string[] = []): Prose {
  const mixed =
    into.length > 1
      ? ` That adds up those into ${inWords(into, "and")}; --cases takes another rate.`
      : "";
  return prose`Infections are the integral of ${rate}.${mixed}`;
}

const PHASES: Readonly<Record<Phase["kind"], string>> = {
  lower: "at its lower bound",
  upper: "at its upper bound",
  interior: "between its bounds",
  singular: "singular",
};

function phasesInWords(phases: readonly Phase[]): string {
  if (phases.length === 1) return `${PHASES[phases[0]!.kind]} throughout`;
  if (phases.length > MAX_PHASES) return `on and off its bounds ${phases.length - 1} times`;
  const until = ({ to }: Phase, at: number): string =>
    at < phases.length - 1 ? ` until t = ${numeral(to, 3).text}` : "";
  return phases.map((phase, at) => PHASES[phase.kind] + until(phase, at)).join(", then ");
}

const heldCount = ({ bounds }: Optimum): number =>
  Object.values(bounds).filter(({ lower, upper }) => lower === upper).length;

export function describeSolution(
  document: Document,
  { optimum, idle, strategies, cases }: Solution,
): void {
  const { objective, phases, bounds, converged, perturbations } = optimum;
  const held = heldCount(optimum);
  const isFree = held < Object.keys(bounds).length;
  const others = held > 0 ? "the controls that are not held" : "the controls";
  const without =
    idle && isFree ? prose`, against ${idle.objective} with ${others} at their lower bounds` : [];
  document.heading("Solution", 2);
  document.paragraph(
    prose`${document.relation(notation("J"), "=", numeral(objective))}${without}.`,
  );
  const lines = Object.entries(phases).map(([name, own]) => {
    const { lower, upper } = bounds[name]!;
    return lower === upper
      ? prose`${symbol(name)} is held at ${lower}.`
      : prose`${symbol(name)} is ${phasesInWords(own)}.`;
  });
  if (lines.length <= MAX_LISTED) document.list(lines);
  if (!converged)
    document.paragraph("The search has not converged, so this is only the best that it found.");
  else if (isFree)
    document.paragraph(
      `None of ${perturbations} perturbations of the controls does better. ` +
        `That confirms a local optimum, and proves no global one.`,
    );
  if (!strategies) return;
  describeStrategies(document, strategies);
  document.paragraph(cases!);
}

/** The sum of a state over its strata. */
function summed({ states, t }: Optimum, name: string): Float64Array {
  const columns = Object.keys(states).filter((own) => own === name || stemOfElement(own) === name);
  return t.map((_, row) => columns.reduce((sum, own) => sum + states[own]![row]!, 0));
}

/** The controls, and then some states beside the run without control. */
export function controlCharts(
  { model }: Instance,
  solution: Solution,
  shown?: readonly string[],
): [Chart, Chart] {
  const { optimum, idle } = solution.curves();
  const { t: x } = optimum;
  const infected = [...new Set(model.infected.map(({ target }) => target.name))];
  const names = shown ?? (infected.length > 0 ? infected : model.states.map(({ name }) => name));
  const controls = Object.entries(optimum.controls)
    .slice(0, MAX_CURVES)
    .map(([name, y]) => ({ label: pretty(name), x, y }));
  const baseline = heldCount(optimum) > 0 ? "with only the held controls" : "without control";
  const states = names.slice(0, MAX_CURVES).flatMap((name, colour) => [
    { label: pretty(name), x, y: summed(optimum, name), colour },
    ...(idle
      ? [
          {
            label: `${pretty(name)} ${baseline}`,
            x,
            y: summed(idle, name),
            colour,
            style: "dashed" as const,
          },
        ]
      : []),
  ]);
  return [
    { x: { label: "t" }, y: { label: "control" }, series: controls },
    {
      x: { label: "t" },
      y: { label: names.length === 1 ? pretty(names[0]!) : "value" },
      series: states,
    },
  ];
}

/** The chapter of a report, if the spec has an objective. Gives its warnings. */
export function describeControl(document: Document, instance: Instance): readonly Diagnostic[] {
  const { model, analysis } = instance;
  if (!describeControlIfAny(document, analysis)) return [];
  const isComparable = model.controls.length > 1 && model.controls.length <= MAX_COMPARED;
  const strategies = isComparable && !(orError(() => incidenceOf(model)) instanceof KermackError);
  const solution = orError(() => solveControl(instance, { strategies }));
  if (solution instanceof KermackError) {
    document.paragraph(`It was not solved: ${solution.diagnostics[0]!.message}.`);
    return [];
  }
  describeSolution(document, solution);
  describeWarnings(document, solution.warnings);
  const [controls, states] = controlCharts(instance, solution);
  document.figure("controls", drawChart(controls), [
    `The optimal ${listed(model.controls.map(({ name }) => name))}.`,
  ]);
  const sums = model.scope.axes.size > 0 ? ", summed over their strata" : "";
  document.figure("controlled", drawChart(states), [
    `The states${sums}, with the optimal controls and without.`,
  ]);
  return solution.warnings;
}
