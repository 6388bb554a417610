import { symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import { Context } from "../../derive/context.js";
import { orError } from "../../derive/lazy.js";
import { symbolicSeries } from "../../derive/series/series.js";
import { KermackError } from "../../diagnostics/diagnostic.js";
import type { Document } from "../document.js";
import { SPEC_NOTATION, toMarkdown } from "../writers/markdown.js";
import { describeAnalysis } from "./analysis.js";
import { describeControlIfAny } from "./control.js";
import { describeValues, documentFor } from "./model.js";
import { describeSeries, SERIES_NAMES } from "./series.js";
import { describeSummary, describeWarnings } from "./summary.js";
import { usualBifurcation } from "./thresholds.js";

/** HAM's and Laplace-Adomian terms grow fast, so fewer of them are shown. */
const MAX_OTHER_ORDER = 2;
/** DTM's terms are HPM's, and VIM's iterates are long, so only `series` prints those. */
const SHOWN_METHODS = ["hpm", "ham", "ladm"] as const;

export function describeAllSeries(document: Document, context: Context, order: number): void {
  document.heading("Series terms");
  const hbar = context.states.map(() => symbol("hbar"));
  for (const method of SHOWN_METHODS) {
    document.heading(SERIES_NAMES[method], 2);
    const last = method === "hpm" ? order : Math.min(order, MAX_OTHER_ORDER);
    const series = orError(() => symbolicSeries(context, { method, order: last, hbar }));
    if (series instanceof KermackError) {
      const { message, help } = series.diagnostics[0]!;
      document.paragraph(`Not derived: ${message}. ${help}`);
      continue;
    }
    describeSeries(document, context, method, series);
    describeWarnings(document, series.warnings);
  }
}

/** The FORMULAS.md of a generated module. */
export function formulasPage(analysis: Analysis): string {
  const document = documentFor(analysis.model);
  const context = analysis.symbolic && analysis.context;
  describeSummary(document, analysis);
  if (context) {
    document.heading("Values");
    describeValues(document, context);
  }
  describeAnalysis(document, analysis, { bifurcation: usualBifurcation(analysis) });
  describeControlIfAny(document, analysis);
  if (context) describeAllSeries(document, context, 2);
  return toMarkdown(document, SPEC_NOTATION);
}
