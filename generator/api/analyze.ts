import type { Bifurcation } from "../derive/bifurcation/details.js";
import { describeAnalysis } from "../document/sections/analysis.js";
import { documentFor } from "../document/sections/model.js";
import { describeSummary } from "../document/sections/summary.js";
import { analysisJson } from "../document/writers/analysis-json.js";
import type { AnalysisResult } from "../document/writers/analysis-result.js";
import { Instance } from "../instance/instance.js";
import { parseName } from "../model/options.js";
import type { Outcome } from "./outcome.js";

export interface AnalyzeOptions {
  /** The parameter by which to find where R0 = 1. */
  readonly bifurcation?: string | undefined;
}

export function bifurcationBy(
  { model, analysis }: Instance,
  typed: string | undefined,
): Bifurcation | undefined {
  if (typed === undefined) return undefined;
  return analysis.bifurcation(parseName(model, "--bifurcation", typed));
}

export function analyze(instance: Instance, options: AnalyzeOptions): Outcome<AnalysisResult> {
  const { model, analysis } = instance;
  analysis.requireUnambiguous();
  const bifurcation = bifurcationBy(instance, options.bifurcation);
  return {
    json: () => analysisJson(analysis, bifurcation),
    document() {
      const document = documentFor(model);
      describeSummary(document, analysis);
      describeAnalysis(document, analysis, { bifurcation });
      return document;
    },
    diagnostics: analysis.diagnostics(),
  };
}
