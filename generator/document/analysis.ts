import type { Analysis } from "../derive/analysis.js";
import { type Document, namesOf, notation, prose } from "./document.js";
import { describeEquations } from "./model.js";
import { describeReproduction } from "./reproduction.js";

export function describeAnalysis(document: Document, analysis: Analysis, steps = false): void {
  const { context } = analysis;
  document.heading("Equations");
  describeEquations(document, context);
  document.heading("Jacobian");
  document.paragraph(prose`Rows and columns are in the order ${namesOf(context.states)}.`);
  document.matrix(notation("J"), analysis.jacobian());
  const reproduction = analysis.reproduction();
  if (!reproduction) return;
  document.heading("Reproduction number");
  describeReproduction(document, context, reproduction, steps);
}
