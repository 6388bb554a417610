import { sumOf } from "../../algebra/arithmetic.js";
import { symbol } from "../../algebra/expression.js";
import { Analysis } from "../../derive/analysis.js";
import { isCaputo } from "../../derive/operator.js";
import type { Status } from "../../derive/reproduction/conditions.js";
import type { NextGeneration } from "../../derive/reproduction/derivation.js";
import type { Structure } from "../../derive/reproduction/next-generation.js";
import { type Document, namesOf, notation, numeral, prose, R0 } from "../document.js";
import { delayedLossNote } from "./delays.js";
import { COUNTED, describeDiseaseFree } from "./disease-free.js";
import { describeParts } from "./parts.js";
import { describeCounted, describeIndexed } from "./strata.js";

const STATUSES: Readonly<Record<Status, string>> = {
  proved: "proved for all positive parameters",
  "true at these values": "true at these values",
  neutral: "only neutrally, so R0 governs the first outbreak",
  fails: "FALSE at these values",
  unknown: "not known",
};

const STRUCTURES: Readonly<Record<Structure, string>> = {
  "rank one": " It has rank one, so that is its trace.",
  cycle: " Infection passes between types in a cycle, so that is a root of one round's gain.",
  quadratic: " It has rank two, so that is the larger root of a quadratic.",
};

function structureOf({ radius }: NextGeneration): string {
  const [block, ...others] = radius?.blocks ?? [];
  if (others.length > 0)
    return " It falls into blocks that cannot reinfect each other, so the largest counts.";
  return block ? STRUCTURES[block.structure] : "";
}

function describeMatrices(
  document: Document,
  infected: readonly string[],
  { newInfections, F, V, K, inverse }: NextGeneration,
  withInverse: boolean,
): void {
  document.paragraph(COUNTED[newInfections.rule]);
  document.list(
    newInfections.terms.flatMap((terms, at) =>
      terms.length ? [prose`into ${symbol(infected[at]!)}: ${sumOf(terms)}`] : [],
    ),
  );
  document.paragraph(
    prose`${notation("F")} is the derivative of the new infections by ${namesOf(infected)} at the
      disease-free state, ${notation("V")} is that of all other net losses, and
      ${notation("K = F V^-1", "K = F V^{-1}")}.`,
  );
  document.matrix(notation("F"), F);
  document.matrix(notation("V"), V);
  if (inverse && withInverse) document.matrix(notation("V^-1", "V^{-1}"), inverse);
  if (K) document.matrix(notation("K"), K);
}

const COHORTS =
  "The rates are taken at rest. Where a delayed term moves earlier new infections on, it counts " +
  "among them, with a minus sign in the state that they leave.";
const PERIODIC = prose`${R0} is the number by which ${notation("F")} must be divided for infection
  neither to grow nor to fade over one period (Bacaër and Guernaoui; Wang and Zhao).`;
const AVERAGE = " Each infected state renews only itself, so that is a ratio of averages.";

function describeValue(document: Document, analysis: Analysis): void {
  const { formula, value, obstacle, steps, lack } = analysis.reproduction()!;
  const structure = steps ? structureOf(steps) : STRUCTURES["rank one"];
  const basis = steps && !steps.K ? AVERAGE : structure;
  document.paragraph(
    analysis.isPeriodic() ? PERIODIC : prose`${R0} is the spectral radius of ${notation("K")}.`,
    formula ? basis : ` It has no formula here, because ${obstacle}.`,
  );
  if (formula) document.formulas([[R0, formula, value]]);
  else if (Number.isFinite(value))
    document.paragraph(prose`At the spec's values, ${document.relation(R0, "=", numeral(value))}.`);
  if (lack) document.paragraph(lack);
  describeParts(document, analysis);
  const [threshold, ...others] = analysis.symbolic?.thresholds() ?? [];
  if (threshold && others.length === 0) document.assumeKnown(threshold.symbol);
}

/** `withInverse` shows V⁻¹ too. */
export function describeReproduction(
  document: Document,
  analysis: Analysis,
  withInverse: boolean,
): void {
  const reproduction = analysis.reproduction();
  if (!reproduction) return document.paragraph(`Not derived: ${analysis.whyNoR0()}.`);
  const { steps, conditions } = reproduction;
  describeDiseaseFree(document, analysis);
  document.heading("Next-generation matrix", 2);
  if (analysis.hasDelays) document.paragraph(COHORTS);
  if (steps) describeMatrices(document, analysis.context.system.infected, steps, withInverse);
  else describeCounted(document, analysis.groups()!);
  const indexed = analysis.indexed();
  if (indexed) {
    document.heading("By stratum", 2);
    describeIndexed(document, analysis.groups()!, indexed);
    if (steps && indexed.formula) document.formulas([[R0, indexed.formula]]);
  }
  document.heading("Basic reproduction number", 2);
  describeValue(document, analysis);
  const subject = isCaputo(analysis.model)
    ? "It is a threshold"
    : "It is a threshold for the signs of the eigenvalues' real parts";
  document.paragraph(`${subject} under the conditions of van den Driessche and Watmough:`);
  const rows = conditions.map(({ statement, status }) => [statement, STATUSES[status]]);
  document.table(["Condition", "Status"], rows);
  const delayedLoss = delayedLossNote(analysis);
  if (delayedLoss) document.paragraph(delayedLoss);
}
