import { SERIES_METHODS } from "../../../runtime/core/methods.js";
import { symbol } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import { symbolicSeries } from "../../derive/series/series.js";
import { strataOf } from "../../derive/strata/indexed.js";
import { KermackError } from "../../diagnostics/diagnostic.js";
import type { Model } from "../../model/model.js";
import type { Document } from "../document.js";
import { SPEC_NOTATION, toMarkdown } from "../writers/markdown.js";
import { describeAnalysis } from "./analysis.js";
import { describeValues, documentFor } from "./model.js";
import { describeSeries, SERIES_NAMES } from "./series.js";
import { describeCounted, describeIndexed, describeStatements } from "./strata.js";

/** Writes a part, or in its place why it cannot be derived. */
function orExplain(document: Document, write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof KermackError)) throw error;
    document.paragraph(
      `Not derived: ${error.diagnostics[0]!.message}. ${error.diagnostics[0]!.help}`,
    );
  }
}

export function describeAllSeries(document: Document, { context }: Analysis, order: number): void {
  document.heading("Series terms");
  for (const method of SERIES_METHODS) {
    document.heading(SERIES_NAMES[method], 2);
    const request = {
      method,
      order: method === "hpm" ? order : Math.min(order, 2),
      hbar: context.states.map(() => symbol("hbar")),
    };
    orExplain(document, () =>
      describeSeries(document, context, method, symbolicSeries(context, request)),
    );
  }
}

/** The FORMULAS.md of a generated module. */
export function formulasPage(analysis: Analysis): string {
  const document = documentFor(analysis.context.system.model);
  document.heading("Values");
  describeValues(document, analysis.context);
  describeAnalysis(document, analysis);
  describeAllSeries(document, analysis, 2);
  return toMarkdown(document, SPEC_NOTATION);
}

/** The same for a model that is too large to be written out. */
export function indexedPage(model: Model): string {
  const document = documentFor(model);
  const [groups, indexed] = strataOf(model);
  document.heading("Equations");
  describeStatements(document, model);
  document.paragraph(
    "The model is too large for formulas element by element. The module works R0 out numerically.",
  );
  if (groups) {
    document.heading("Reproduction number");
    describeCounted(document, groups);
    if (indexed) describeIndexed(document, groups, indexed);
  }
  return toMarkdown(document, SPEC_NOTATION);
}
