import type { Options } from "../templates/runtime/options.js";
import { type Run, Solver } from "../templates/runtime/solver.js";
import { type Claim, readClaims } from "./audit/claims.js";
import { auditJson, type AuditResult } from "./audit/describe.js";
import { lazy } from "./derive/context.js";
import { type Diagnostic, KermackError, Reporter } from "./diagnostics/diagnostic.js";
import { analysisJson, type AnalysisResult } from "./document/analysis-json.js";
import { type Loaded, loadModel } from "./model/load.js";
import { reportFiles } from "./report/report.js";
import {
  analysisOf,
  derivedDiagnostics,
  seriesFor,
  seriesJson,
  type SeriesOptions,
  type SeriesResult,
} from "./run/analyse.js";
import { auditClaims } from "./run/audit.js";
import { sourceOf } from "./run/files.js";
import { generateModule } from "./run/generate.js";
import { kernelOf, simulate } from "./run/simulate.js";

export { type Diagnostic, formatDiagnostic, KermackError } from "./diagnostics/diagnostic.js";
export type { AnalysisResult, AuditResult, Options as SimulateOptions, Run, SeriesOptions, SeriesResult };

export interface CompileOptions {
  /** The file name that diagnostics show. */
  readonly name?: string;
  readonly scenario?: string;
  /** Overrides of parameters and initial values, as numbers or in the spec language. */
  readonly set?: Readonly<Record<string, number | string>>;
}

type Warned<T> = T & { readonly diagnostics: readonly Diagnostic[] };

/** Each method throws a `KermackError` for bad input or a failed computation. */
export interface CompiledModel {
  /** The spec's warnings, and the problems that show only when formulas are derived. */
  check(): Diagnostic[];
  analyze(options?: { readonly bifurcation?: string }): Warned<AnalysisResult>;
  series(options?: SeriesOptions): Warned<SeriesResult>;
  simulate(options?: Options): Run;
  /** Checks the spec's claims, and those in further texts. */
  audit(...claims: readonly (string | Uint8Array)[]): Warned<AuditResult>;
  /** The text of a report, and of its figures if it is Markdown. The name's ending picks the format. */
  report(name: string, ...claims: readonly (string | Uint8Array)[]): Warned<{ readonly files: Record<string, string> }>;
  /** The text of each file of the stand-alone module, by its path. */
  generate(): Warned<{ readonly files: Record<string, string> }>;
}

export interface Compilation {
  /** Undefined if the spec has errors. */
  readonly model: CompiledModel | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** From a model: derivations, then printed fragments in templates, then the module and its results. */
function stagesOf({ model, warnings: fromSpec }: Loaded): CompiledModel {
  const solver = lazy(() => new Solver(kernelOf(model)));
  const claimsIn = (texts: readonly (string | Uint8Array)[], reporter: Reporter): Claim[] =>
    readClaims(
      model,
      texts.map((text, at) => sourceOf(`${at + 1}.claims`, text)),
      reporter,
    );
  return {
    check: () => [...fromSpec, ...derivedDiagnostics(analysisOf(model))],
    analyze({ bifurcation } = {}) {
      const analysis = analysisOf(model);
      return { ...analysisJson(analysis, bifurcation), diagnostics: derivedDiagnostics(analysis) };
    },
    series(options = {}) {
      const { context } = analysisOf(model);
      return { ...seriesJson(context, seriesFor(context, options)), diagnostics: context.reporter.diagnostics };
    },
    simulate: (options = {}) => simulate(model, options, solver()),
    audit(...texts) {
      const reporter = new Reporter();
      return { ...auditJson(model, auditClaims(model, claimsIn(texts, reporter))), diagnostics: reporter.diagnostics };
    },
    report(name, ...texts) {
      const reporter = new Reporter();
      const { files, warnings } = reportFiles(model, { name, claims: claimsIn(texts, reporter) });
      return { files: Object.fromEntries(files), diagnostics: [...reporter.diagnostics, ...warnings] };
    },
    generate() {
      const { files, warnings } = generateModule(model);
      return { files: Object.fromEntries(files), diagnostics: warnings };
    },
  };
}

/** From text to a syntax tree to a model. Errors in the spec come back as diagnostics. */
export function compile(
  spec: string | Uint8Array,
  { name = "model.epi", scenario, set = {} }: CompileOptions = {},
): Compilation {
  try {
    const overrides = { scenario, set: Object.entries(set).map((entry) => entry.join("=")) };
    const loaded = loadModel(sourceOf(name, spec), overrides);
    return { model: stagesOf(loaded), diagnostics: loaded.warnings };
  } catch (error) {
    if (error instanceof KermackError) return { model: undefined, diagnostics: error.diagnostics };
    throw error;
  }
}
