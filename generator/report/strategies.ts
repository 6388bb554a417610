// Subsets of the controls, compared by cost and by the infections that they avert.
import type { Optimum } from "../../runtime/control/optimum.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Document, numeral } from "../document/document.js";
import type { ControlOptions } from "../instance/optimiser.js";
import { stemOfElement } from "../model/model.js";

const MAX_CHOICES = 6;
/** Costs or infections that differ by less than this share of the largest are the same. */
const SAME = 1e-5;

export interface Outcome {
  /** The controls in use. The others are at their lower bounds. */
  readonly controls: readonly string[];
  readonly objective: number;
  readonly infections: number;
  readonly averted: number;
  readonly cost: number;
  readonly converged: boolean;
}

export interface Strategy extends Outcome {
  /**
   * Cost for each infection averted: on average, and beyond the last strategy that is not
   * dominated.
   */
  readonly acer: number | null;
  readonly icer: number | null;
  /** Another averts as many for no more, or a mixture of two others does. */
  readonly dominated: "strongly" | "by extension" | null;
}

/** In the order of the infections averted. `outcomes` have the simplest first, which wins a tie. */
export function ranked(outcomes: readonly Outcome[]): Strategy[] {
  const [fewCases, littleCost] = (["infections", "cost"] as const).map(
    (key) => SAME * Math.max(...outcomes.map((one) => Math.abs(one[key]))),
  ) as [number, number];
  const matches = (a: Outcome, b: Outcome): boolean =>
    a.averted >= b.averted - fewCases && a.cost <= b.cost + littleCost;
  const isBeaten = (own: Outcome, at: number): boolean =>
    outcomes.some(
      (other, k) => k !== at && matches(other, own) && (k < at || !matches(own, other)),
    );
  const beaten = new Set(outcomes.filter(isBeaten));
  const sorted = outcomes.toSorted((a, b) => a.averted - b.averted);
  const ratio = (a: Outcome, b: Outcome): number => (b.cost - a.cost) / (b.averted - a.averted);
  const frontier: Outcome[] = [];
  for (const next of sorted.filter((one) => !beaten.has(one))) {
    while (
      frontier.length > 1 &&
      ratio(frontier.at(-2)!, frontier.at(-1)!) > ratio(frontier.at(-1)!, next)
    )
      frontier.pop();
    frontier.push(next);
  }
  return sorted.map((one) => {
    const at = frontier.indexOf(one);
    const byExtension = at < 0 ? "by extension" : null;
    return {
      ...one,
      acer: one.averted > fewCases ? one.cost / one.averted : null,
      icer: at > 0 ? ratio(frontier[at - 1]!, one) : null,
      dominated: beaten.has(one) ? "strongly" : byExtension,
    };
  });
}

/** Each array of controls is one choice, unless it is the only one and is short. */
function choicesOf({ bounds }: Optimum): Map<string, string[]> {
  const free = Object.keys(bounds).filter((name) => bounds[name]!.lower < bounds[name]!.upper);
  const stems = [...new Set(free.map(stemOfElement))];
  if (stems.length === 1 && free.length <= MAX_CHOICES)
    return new Map(free.map((name) => [name, [name]]));
  if (stems.length > MAX_CHOICES) {
    const message =
      `strategies are compared for up to ${MAX_CHOICES} ` +
      `controls, and the spec has ${stems.length}`;
    fail("limit", undefined, message, "Hold some of them with --set.");
  }
  return new Map(stems.map((stem) => [stem, free.filter((name) => stemOfElement(name) === stem)]));
}

/** `whole` is the optimum with every control. The first total of each optimum is its infections. */
export function compareStrategies(
  optimise: (options: ControlOptions) => Optimum,
  options: ControlOptions,
  whole: Optimum,
): { strategies: Strategy[]; optima: Map<string, Optimum> } {
  const choices = choicesOf(whole);
  const subsets = [...choices.keys()]
    .reduce<string[][]>((all, name) => [...all, ...all.map((subset) => [...subset, name])], [[]])
    .sort((a, b) => a.length - b.length);
  const optima = subsets.map((subset) => {
    const idle = [...choices].flatMap(([name, elements]) =>
      subset.includes(name) ? [] : elements,
    );
    const held = Object.fromEntries(idle.map((name) => [name, whole.bounds[name]!.lower]));
    return idle.length > 0
      ? optimise({ ...options, params: { ...options.params, ...held } })
      : whole;
  });
  const outcomes = optima.map(({ objective, totals, controlCost, converged }, at) => ({
    controls: subsets[at]!,
    objective,
    infections: totals[0]!,
    averted: optima[0]!.totals[0]! - totals[0]!,
    cost: controlCost,
    converged,
  }));
  return {
    strategies: ranked(outcomes),
    optima: new Map(optima.map((one, at) => [labelOf(subsets[at]!), one])),
  };
}

const labelOf = (controls: readonly string[]): string => controls.join(" + ") || "none";

export function describeStrategies(document: Document, strategies: readonly Strategy[]): void {
  document.heading("Strategies", 2);
  document.paragraph(
    "Each uses some of the controls at their best, with the others at their lower bounds. Its " +
      "cost is what its controls add to the integrand. The ICER is the cost of each infection " +
      "averted beyond the last strategy above it that is not dominated, and the ACER that " +
      "beyond no control.",
  );
  document.table(
    ["Controls", "Objective", "Infections averted", "Cost", "ACER", "ICER", "Dominated"],
    strategies.map(({ controls, objective, averted, cost, acer, icer, dominated }) => [
      labelOf(controls),
      ...[objective, averted, cost, acer, icer].map((value) => numeral(value, 5)),
      dominated ?? "",
    ]),
  );
}
