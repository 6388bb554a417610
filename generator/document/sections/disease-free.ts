import { MAX_DENSE_STATES } from "../../../runtime/equilibria/numeric-system.js";
import { symbol } from "../../algebra/expression.js";
import { Analysis } from "../../derive/analysis.js";
import { Context } from "../../derive/context.js";
import { type Law, weighted } from "../../derive/equilibria/conservation.js";
import type { DiseaseFree } from "../../derive/reproduction/choose-disease-free.js";
import { type Model, stemOfElement } from "../../model/model.js";
import { code, type Document, joined, numeral, prose, type Prose } from "../document.js";

/** Past this many coordinates, each array of states is shown by its total. */
const MAX_COORDINATES = 40;

export const COUNTED = {
  marked: "The terms marked new(…) count as new infections:",
  flows: "The flows from an uninfected to an infected state count as new infections:",
  equations:
    "The positive terms that hold both an uninfected and an infected state count as new " +
    "infections:",
};

const NUMERICAL =
  "The infected states are set to 0, and the rest is followed numerically to rest. " +
  "What is conserved keeps its initial total.";

const ON_ORBIT =
  "The infected states are set to 0, and the rest is followed numerically until it repeats with " +
  "the seasons. The values are those at the start of a cycle.";

function keptProse({ states }: Context, kept: readonly Law[]): Prose {
  const totals = kept.map((law) => weighted(law, (state) => symbol(states[state]!)));
  const statement = code(`dfe ${states[kept[0]!.pivot]} = N`);
  return prose` That leaves ${joined(totals)} free, so the initial values are kept. For a wholly
    susceptible population, add a statement such as ${statement}.`;
}

/** How the point at which R0 is taken was found. Without `derived`, that was numerically. */
export function diseaseFreeRule(
  model: Model,
  derived?: { context: Context; diseaseFree: DiseaseFree },
): Prose {
  const { candidates, chosen, count = 1 } = derived?.diseaseFree ?? {};
  const stated = joined(model.diseaseFree.map(({ target }) => target));
  const sentences = [
    candidates ? prose`The infected states are set to 0 and the rest is solved.` : [NUMERICAL],
    stated.length > 0 && prose` The spec's ${code("dfe")} statements fix ${stated}.`,
    chosen?.usesLaws && prose` The conserved totals single out one point.`,
    chosen?.kept.length && keptProse(derived!.context, chosen.kept),
    count > 1 &&
      prose` Of the ${count} solutions, this is the one that is non-negative and stable without
        disease.`,
  ];
  return sentences.flatMap((sentence) => sentence || []);
}

/** The same for the R0 of a model of any size. */
export function ruleBehindR0(analysis: Analysis): Prose {
  const steps = analysis.reproduction()?.steps;
  if (!steps?.diseaseFree.formulas && analysis.isPeriodic()) return [ON_ORBIT];
  if (steps) return diseaseFreeRule(analysis.model, { ...steps, context: analysis.context });
  return diseaseFreeRule(analysis.model, analysis.indexed());
}

/** A table of some coordinates of a point. */
export function describePoint(
  document: Document,
  names: readonly string[],
  shown: readonly number[],
  point: readonly number[] | undefined,
): void {
  const isSummed = shown.length > MAX_COORDINATES;
  const rows = new Map<string, number>();
  for (const state of shown) {
    const name = isSummed ? stemOfElement(names[state]!) : names[state]!;
    rows.set(name, (rows.get(name) ?? 0) + (point?.[state] ?? NaN));
  }
  const cells = [...rows].map(([name, value]) => [symbol(name), numeral(value)]);
  const isCut = cells.length > MAX_DENSE_STATES;
  const head = ["State", isSummed && rows.size < shown.length ? "Total over the strata" : "Value"];
  document.table(head, isCut ? cells.slice(0, MAX_COORDINATES) : cells);
  if (isCut) document.paragraph("The JSON has the other coordinates.");
}

export function describeDiseaseFree(document: Document, analysis: Analysis): void {
  const { steps, point } = analysis.reproduction()!;
  const { states, active, infected } = analysis.layout();
  const isInfected = new Set(infected);
  const others = active.filter((state) => !isInfected.has(state));
  const formulas = steps?.diseaseFree.formulas;
  document.heading("Disease-free state", 2);
  document.paragraph(ruleBehindR0(analysis));
  if (!formulas) return describePoint(document, states, others, point);
  document.formulas(others.map((i) => [symbol(states[i]!), formulas[i]!, point?.[i]]));
}
