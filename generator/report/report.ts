import { audit } from "../audit/audit.js";
import type { Claim } from "../audit/claims.js";
import { describeAudit } from "../audit/describe.js";
import { Context } from "../derive/context.js";
import type { Theorem } from "../derive/global/theorem.js";
import type { Bifurcation } from "../derive/bifurcation/details.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Document } from "../document/document.js";
import { describeAnalysis, type Part } from "../document/sections/analysis.js";
import { describeAllSeries } from "../document/sections/formulas.js";
import { describeTables, describeValues, documentFor } from "../document/sections/model.js";
import { describeSummary, describeWarnings } from "../document/sections/summary.js";
import { usualBifurcation } from "../document/sections/thresholds.js";
import type { Observations } from "../fit/observations.js";
import { auditedModelOf } from "../instance/audited-model.js";
import { warningsOf } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { flowDiagram } from "../plot/diagram.js";
import { needsLog } from "../plot/time-chart.js";
import { bifurcationFigure, eigenvalueFigure, sensitivityFigure } from "./analysis-figures.js";
import { type ChanceRequest, describeChance } from "./chance.js";
import { counterexampleFigure } from "./counterexample-figure.js";
import { ImportedSource } from "../manuscript/imported-source.js";
import { fileSpan, type Model } from "../model/model.js";
import { describeControl } from "./control.js";
import { Comparison } from "./data-figures.js";
import { explorerScript } from "./explorer-script.js";
import { FigureContext } from "./figure-context.js";
import type { Operator } from "./operators.js";
import { describeSeriesAccuracy } from "./series-figures.js";
import { describeSimulations, type Variation } from "./simulations.js";
import { describeTotals } from "./totals.js";

const SERIES_TERMS = 3;
const DEFAULT_ORDER = 9;

export interface ReportRequest {
  readonly claims: readonly Claim[];
  readonly bifurcation?: Bifurcation | undefined;
  readonly variations?: readonly Variation[];
  /** The derivatives to lay side by side. */
  readonly operators?: readonly Operator[];
  /** Initial values for the phase portrait. */
  readonly starts?: readonly object[];
  /** Of the series that is held against the accurate solution. */
  readonly order?: number | undefined;
  readonly data?: Observations | undefined;
  readonly chance?: ChanceRequest | undefined;
}

export interface Report {
  readonly document: Document;
  /** What makes the first figure of a page live, if it can be. */
  readonly script: () => string | undefined;
  readonly warnings: readonly Diagnostic[];
}

function describeModel(document: Document, context: Context): void {
  document.heading("Model");
  const diagram = flowDiagram(context);
  const legend = context.infected.length ? " Infected states are orange." : "";
  const caption = `The compartments and the rates between them.${legend}`;
  if (diagram) document.figure("flows", diagram, [caption]);
  describeValues(document, context);
}

function describeTheory(document: Document, instance: Instance, asked?: Bifurcation): void {
  const { analysis } = instance;
  const bifurcation = asked ?? usualBifurcation(analysis);
  const figures: Record<Part, () => void> = {
    stability: () => eigenvalueFigure(document, analysis),
    sensitivity: () => sensitivityFigure(document, analysis),
    bifurcation: () => bifurcationFigure(document, analysis, bifurcation!),
  };
  const after = (part: Part): void => figures[part]();
  const afterTheorem = ({ counterexample }: Theorem): void =>
    counterexample && counterexampleFigure(document, instance, counterexample);
  describeAnalysis(document, analysis, { steps: true, bifurcation, after, afterTheorem });
}

/** Each state has its own curve in a small model, and each array its total in a large one. */
function describeRuns(
  document: Document,
  instance: Instance,
  { variations = [], operators = [], starts = [], order = DEFAULT_ORDER }: ReportRequest,
): Omit<Report, "document"> {
  const context = instance.analysis.symbolic && instance.analysis.context;
  if (!context)
    return {
      warnings: describeTotals(document, instance, variations, operators),
      script: () => undefined,
    };
  describeAllSeries(document, context, SERIES_TERMS);
  const figures = new FigureContext(document, instance);
  describeSeriesAccuracy(figures, order);
  describeSimulations(figures, variations, starts, operators);
  const { base, every } = figures;
  const columns = context.states;
  return {
    warnings: base ? warningsOf(base) : [],
    script: () =>
      base && explorerScript(instance, { columns, isLog: needsLog(base, columns), every }),
  };
}

/** A reader of the report must see what was guessed about a manuscript. */
function describeImport(document: Document, model: Model): void {
  const { source } = fileSpan(model);
  if (!(source instanceof ImportedSource)) return;
  document.paragraph(`The model was imported from ${source.name}.`);
  describeWarnings(document, source.provenance.warnings);
}

export function compose(instance: Instance, request: ReportRequest): Report {
  const { model, analysis } = instance;
  const document = documentFor(model);
  describeSummary(document, analysis);
  describeImport(document, model);
  if (analysis.symbolic) describeModel(document, analysis.context);
  describeTables(document, model);
  describeTheory(document, instance, request.bifurcation);
  const { script, warnings } = describeRuns(document, instance, request);
  const ofChance = request.chance ? describeChance(document, instance, request.chance) : [];
  const ofControl = describeControl(document, instance);
  if (request.data) new Comparison(instance, request.data).describe(document);
  const findings = request.claims.length ? audit(auditedModelOf(instance), request.claims) : [];
  if (findings.length > 0) {
    document.heading("Audit");
    describeAudit(document, instance.model, findings);
  }
  const ofClaims = findings.flatMap((finding) => finding.warnings);
  return {
    document,
    script,
    warnings: [...analysis.diagnostics(), ...warnings, ...ofChance, ...ofControl, ...ofClaims],
  };
}
