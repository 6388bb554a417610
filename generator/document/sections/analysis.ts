import type { Analysis } from "../../derive/analysis.js";
import type { Theorem } from "../../derive/global/theorem.js";
import type { Bifurcation } from "../../derive/bifurcation/details.js";
import { isStratified } from "../../model/model.js";
import { type Document, namesOf, notation, prose } from "../document.js";
import { describeChanges, describeHistory } from "./changes.js";
import { describeJacobians } from "./delays.js";
import { describeEquilibria } from "./equilibria.js";
import { describeExtinction } from "./extinction.js";
import { describeFinalSize } from "./final-size.js";
import { describeTheorems } from "./global-stability.js";
import { describeDerivative, describeEquations } from "./model.js";
import { describeReproduction } from "./reproduction.js";
import { describeStatements } from "./strata.js";
import { describeBifurcation, describeSensitivity } from "./thresholds.js";
import { describeUniqueness } from "./uniqueness.js";
import { describeWellPosedness } from "./well-posedness.js";

export type Part = "stability" | "sensitivity" | "bifurcation";

export interface Layout {
  /** Whether to show the steps that let a reader check by hand. */
  readonly steps?: boolean;
  readonly bifurcation?: Bifurcation | undefined;
  /** Adds to the end of a part, as a report does with its figures. */
  readonly after?: (part: Part) => void;
  readonly afterTheorem?: (theorem: Theorem) => void;
}

/** What a model that is too large for formulas goes without. */
export const skippedNote = (excess: string): string =>
  `Because ${excess}, the Jacobian is not written out, nothing is proved, and non-negativity, ` +
  "conserved totals and an invariant region are not derived.";

function describeSystem(document: Document, analysis: Analysis, steps: boolean): void {
  const { model, symbolic } = analysis;
  document.heading("Equations");
  if (symbolic && !isStratified(model)) describeEquations(document, symbolic.context);
  else describeStatements(document, model);
  describeDerivative(document, model);
  describeHistory(document, model);
  describeChanges(document, model);
  if (!symbolic) return document.paragraph(skippedNote(analysis.excess!));
  document.heading("Well-posedness");
  describeWellPosedness(document, symbolic, steps);
  describeUniqueness(document, symbolic);
  document.heading("Jacobian");
  document.paragraph(prose`Rows and columns are in the order ${namesOf(symbolic.context.states)}.`);
  if (analysis.hasDelays) describeJacobians(document, symbolic);
  else document.matrix(notation("J"), symbolic.jacobian());
}

export function describeAnalysis(
  document: Document,
  analysis: Analysis,
  { steps = false, bifurcation, after, afterTheorem }: Layout = {},
): void {
  describeSystem(document, analysis, steps);
  if (analysis.model.infected.length > 0) {
    document.heading("Reproduction number");
    describeReproduction(document, analysis, steps);
  }
  document.heading("Equilibria and stability");
  describeEquilibria(document, analysis);
  after?.("stability");
  describeFinalSize(document, analysis);
  describeExtinction(document, analysis);
  if (!analysis.reproduction()) return;
  document.heading("Global stability");
  describeTheorems(document, analysis, afterTheorem);
  document.heading("Sensitivity");
  describeSensitivity(document, analysis.sensitivity());
  after?.("sensitivity");
  if (!bifurcation) return;
  document.heading("Bifurcation");
  describeBifurcation(document, analysis, bifurcation);
  after?.("bifurcation");
}
