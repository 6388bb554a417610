import { symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Status } from "../../derive/reproduction/conditions.js";
import type { Bifurcation } from "../../derive/stability/bifurcation.js";
import { strataOf } from "../../derive/strata/indexed.js";
import { isStratified } from "../../model/model.js";
import { type Document, namesOf, notation, prose } from "../document.js";
import { describeEquilibria } from "./equilibria.js";
import { describeEquations } from "./model.js";
import { describeReproduction } from "./reproduction.js";
import { describeIndexed, describeStatements } from "./strata.js";
import { describeBifurcation, describeSensitivity } from "./thresholds.js";
import { describeWellPosedness } from "./well-posedness.js";

export type Part = "stability" | "sensitivity" | "bifurcation";

export interface Layout {
  /** Whether to show the steps that let a reader check by hand. */
  readonly steps?: boolean;
  readonly bifurcation?: Bifurcation | undefined;
  /** Adds to the end of a part, as a report does with its figures. */
  readonly after?: (part: Part) => void;
}

const STATUSES: Readonly<Record<Status, string>> = {
  proved: "proved for all positive parameters",
  "true at these values": "true at these values",
  neutral: "only neutrally, so R0 governs the first outbreak",
  fails: "FALSE at these values",
  unknown: "not known",
};

function describeTime(document: Document, { context: { dependsOnTime, system } }: Analysis): void {
  if (dependsOnTime)
    document.paragraph(
      prose`The rates depend on time. Equilibria, stability and R0 are for time held at ${document.relation(symbol("t"), "=", system.start)}.`,
    );
  if (system.model.changes.length > 0)
    document.paragraph("The analysis leaves out the scheduled changes.");
}

export function describeAnalysis(
  document: Document,
  analysis: Analysis,
  { steps = false, bifurcation, after }: Layout = {},
): void {
  const { context } = analysis;
  document.heading("Equations");
  const [groups, indexed] = strataOf(context.system.model);
  if (isStratified(context.system.model)) describeStatements(document, context.system.model);
  else describeEquations(document, context);
  describeTime(document, analysis);

  document.heading("Well-posedness");
  describeWellPosedness(document, analysis, steps);
  document.heading("Jacobian");
  document.paragraph(prose`Rows and columns are in the order ${namesOf(context.states)}.`);
  document.matrix(notation("J"), analysis.jacobian());

  const reproduction = analysis.reproductionIfAny();
  if (context.infected.length > 0) document.heading("Reproduction number");
  if (reproduction) {
    if (groups && indexed) {
      document.heading("By stratum", 2);
      describeIndexed(document, groups, indexed);
    }
    describeReproduction(document, context, reproduction, steps);
    for (const { symbol: name } of analysis.thresholds().length === 1 ? analysis.thresholds() : [])
      document.assumeKnown(name);
    document.paragraph("It is a threshold under the conditions of van den Driessche and Watmough:");
    document.table(
      ["Condition", "Status"],
      analysis.assumptions().map(({ statement, status }) => [statement, STATUSES[status]]),
    );
  } else if (context.infected.length > 0) document.paragraph(`Not derived: ${analysis.whyNoR0()}.`);

  document.heading("Equilibria and stability");
  describeEquilibria(document, analysis);
  after?.("stability");
  if (!reproduction) return;
  document.heading("Sensitivity");
  describeSensitivity(document, analysis.sensitivity());
  after?.("sensitivity");
  if (!bifurcation) return;
  document.heading("Bifurcation");
  describeBifurcation(document, bifurcation);
  after?.("bifurcation");
}
