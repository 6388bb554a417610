import { dependence } from "../algebra/traverse.js";
import { auditClaims } from "../instance/audit.js";
import type { Claim } from "../audit/claims.js";
import { describeAudit } from "../audit/describe.js";
import type { Analysis } from "../derive/analysis.js";
import { isLarge } from "../derive/strata/groups.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { stemOf } from "../diagnostics/source.js";
import { type Document, numeral, prose, R0 } from "../document/document.js";
import { describeAnalysis, type Part } from "../document/sections/analysis.js";
import { describeAllSeries } from "../document/sections/formulas.js";
import { describeValues, documentFor } from "../document/sections/model.js";
import { byInfluence } from "../document/sections/thresholds.js";
import { toGithubMarkdown } from "../document/writers/github.js";
import { toHtml } from "../document/writers/html.js";
import { toTex } from "../document/writers/tex.js";
import type { Observations } from "../fit/observations.js";
import { analysisOf, derivedDiagnostics } from "../instance/analyse.js";
import { findingsOf } from "../instance/findings.js";
import type { Model } from "../model/model.js";
import { flowDiagram } from "../plot/diagram.js";
import { needsLog } from "../plot/time-chart.js";
import { bifurcationFigure, eigenvalueFigure, sensitivityFigure } from "./analysis-figures.js";
import { Comparison } from "./data-figures.js";
import { explorerScript } from "./explorer-script.js";
import { FigureContext } from "./figure-context.js";
import { describeSeriesAccuracy } from "./series-figures.js";
import { describeSimulations, type Variation } from "./simulations.js";
import { describeTotals } from "./totals.js";

export interface ReportRequest {
  /** The file's name. Its ending picks the format. */
  readonly name: string;
  readonly claims: readonly Claim[];
  readonly bifurcation?: string | undefined;
  readonly variations?: readonly Variation[];
  /** Initial values for the phase portrait. */
  readonly starts?: readonly object[];
  /** Of the series that is held against the accurate solution. */
  readonly order?: number | undefined;
  readonly data?: Observations | undefined;
}

/** A parameter of the incidence that R0 rises with, which is what a paper would vary. */
function transmissionParameter(analysis: Analysis): string | undefined {
  const terms = analysis.reproductionIfAny()?.newInfections.terms.flat() ?? [];
  const rising = byInfluence(analysis.sensitivity()).filter(({ value }) => !(value <= 0));
  return (rising.find(({ name }) => terms.some(dependence([name]))) ?? rising[0])?.name;
}

function describeSummary(
  document: Document,
  analysis: Analysis,
  warnings: readonly Diagnostic[],
): void {
  const { system } = analysis.context;
  const value = analysis.reproductionIfAny()?.value;
  const stable = analysis
    .equilibria()
    .list.filter(({ found }) => found?.feasible && found.stability === "stable");
  const count = (length: number, noun: string): string =>
    `${length} ${noun}${length === 1 ? "" : "s"}`;
  const kinds = [
    ...new Set(stable.map(({ kind }) => (kind === "other" ? "an" : `the ${kind}`))),
  ].join(" and ");
  const facts = [
    ...(Number.isFinite(value) ? [[document.relation(R0, "=", numeral(value, 4))]] : []),
    ...(kinds ? [[`${kinds} equilibrium is stable`]] : []),
  ];
  document.paragraph(
    `The model has ${count(system.states.length, "state")} and ${count(system.parameters.length, "parameter")}.`,
    facts.length
      ? prose` At its values, ${facts.flatMap((fact, at) => (at ? [", and ", ...fact] : fact))}.`
      : "",
  );
  document.list(warnings.map(({ message }) => [`Warning: ${message}.`]));
}

function compose(analysis: Analysis, request: ReportRequest): FigureContext {
  const { context } = analysis;
  const document = documentFor(context.system.model);
  const studio = new FigureContext(document, analysis);
  describeSummary(document, analysis, derivedDiagnostics(analysis));
  document.heading("Model");
  const diagram = flowDiagram(context);
  if (diagram)
    document.figure(
      "flows",
      diagram,
      prose`The compartments and the rates between them.${context.infected.length ? " Infected states are orange." : ""}`,
    );
  describeValues(document, context);

  const parameter = request.bifurcation ?? transmissionParameter(analysis);
  const bifurcation = parameter === undefined ? undefined : analysis.bifurcation(parameter);
  const figures: Record<Part, (own: FigureContext) => void> = {
    stability: eigenvalueFigure,
    sensitivity: sensitivityFigure,
    bifurcation: (own) => bifurcationFigure(own, bifurcation!),
  };
  describeAnalysis(document, analysis, {
    steps: true,
    bifurcation,
    after: (part) => figures[part](studio),
  });
  describeAllSeries(document, analysis, 3);
  describeSeriesAccuracy(studio, request.order ?? 9);
  describeSimulations(studio, request.variations ?? [], request.starts ?? []);
  return studio;
}

interface Draft {
  readonly document: Document;
  readonly warnings: () => Diagnostic[];
  readonly script?: () => string | undefined;
  readonly analysis?: Analysis;
}

function draftOf(model: Model, request: ReportRequest): Draft {
  if (isLarge(model)) {
    const document = documentFor(model);
    const findings = findingsOf(model, request.bifurcation);
    findings.describe(document);
    describeTotals(document, model, request.variations ?? []);
    return { document, warnings: () => findings.diagnostics() };
  }
  const analysis = analysisOf(model);
  analysis.reproduction();
  const { document, base, every } = compose(analysis, request);
  const { states, reporter } = analysis.context;
  return {
    document,
    analysis,
    warnings: () => reporter.diagnostics.filter(({ code }) => code !== "modified-series"),
    script: () =>
      base && explorerScript(analysis, { columns: states, isLog: needsLog(base, states), every }),
  };
}

/** The report's files, by their path from its folder. */
export function reportFiles(
  model: Model,
  request: ReportRequest,
): { files: Map<string, string>; warnings: Diagnostic[] } {
  const { name } = request;
  const format =
    /\.(html?|tex|md)$/i.exec(name)?.[1]!.toLowerCase() ??
    fail("usage", undefined, `${name} does not name a format`, "End it in .html, .tex or .md.");
  const { document, analysis, script, ...draft } = draftOf(model, request);
  if (request.data) new Comparison(model, request.data).describe(document);
  if (request.claims.length > 0) {
    document.heading("Audit");
    describeAudit(document, auditClaims(model, request.claims, analysis));
  }
  const warnings = draft.warnings();
  if (format === "md") {
    const { page, figures } = toGithubMarkdown(document, `${stemOf(name)}-figures`);
    return { files: new Map([[name, page], ...figures]), warnings };
  }
  return {
    files: new Map([[name, format === "tex" ? toTex(document) : toHtml(document, script?.())]]),
    warnings,
  };
}
