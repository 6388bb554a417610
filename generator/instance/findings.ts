import { groupsOf, isLarge } from "../derive/strata/groups.js";
import { type Diagnostic, fail, Reporter } from "../diagnostics/diagnostic.js";
import type { Document } from "../document/document.js";
import { describeAnalysis } from "../document/sections/analysis.js";
import { analysisJson, type AnalysisResult } from "../document/writers/analysis-json.js";
import type { Model } from "../model/model.js";
import { analysisOf, derivedDiagnostics } from "./analyse.js";
import { Overview } from "./overview.js";

/** The analysis of a model of any size. */
export interface Findings {
  json(): AnalysisResult;
  describe(document: Document): void;
  diagnostics(): Diagnostic[];
}

export function findingsOf(model: Model, parameter?: string): Findings {
  if (isLarge(model)) {
    if (parameter !== undefined)
      fail(
        "limit",
        undefined,
        "the model is too large for a bifurcation analysis",
        `Find where R0 = 1 with \`sweep --vary ${parameter}=LO:HI:COUNT --measure R0\`.`,
      );
    return new Overview(model);
  }
  const analysis = analysisOf(model);
  analysis.reproduction();
  return {
    json: () => analysisJson(analysis, parameter),
    describe: (document) =>
      describeAnalysis(document, analysis, {
        bifurcation: parameter === undefined ? undefined : analysis.bifurcation(parameter),
      }),
    diagnostics: () => derivedDiagnostics(analysis),
  };
}

/** The problems that show only when formulas are derived. */
export function derivationProblems(model: Model): Diagnostic[] {
  if (!isLarge(model)) return derivedDiagnostics(analysisOf(model));
  const reporter = new Reporter();
  if (model.infected.length > 0) reporter.attempt(() => groupsOf(model));
  return reporter.diagnostics;
}
