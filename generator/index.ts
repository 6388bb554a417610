import type { Options } from "../runtime/core/options.js";
import { type Batch, type Ensemble, ensembleOf } from "../runtime/ensemble/ensemble.js";
import { type Run, Solver } from "../runtime/solve/solver.js";
import { auditClaims } from "./instance/audit.js";
import { generateModule } from "./api/generate.js";
import { type Claim, readClaims } from "./audit/claims.js";
import { auditJson, type AuditResult } from "./audit/describe.js";
import { lazy } from "./derive/context.js";
import { type Diagnostic, KermackError, Reporter } from "./diagnostics/diagnostic.js";
import type { AnalysisResult } from "./document/writers/analysis-json.js";
import { fit, type FitOptions, type FitResult } from "./fit/fit.js";
import { tableReader } from "./formats/spec-tables.js";
import { readTable } from "./formats/table.js";
import {
  analysisOf,
  seriesFor,
  seriesJson,
  type SeriesOptions,
  type SeriesResult,
} from "./instance/analyse.js";
import { derivationProblems, findingsOf } from "./instance/findings.js";
import { loadWhole } from "./instance/module.js";
import { kernelOf, reporting, simulate } from "./instance/simulate.js";
import { type Loaded, loadModel } from "./model/load.js";
import { reportFiles } from "./report/report.js";
import { exportSbml } from "./sbml/export.js";
import { sourceOf } from "./syntax/source-of.js";

export { type Diagnostic, formatDiagnostic, KermackError } from "./diagnostics/diagnostic.js";
export { type Imported, type ImportOptions, importSbml } from "./sbml/import.js";
export type {
  AnalysisResult,
  AuditResult,
  Ensemble,
  FitOptions,
  FitResult,
  Options as SimulateOptions,
  Run,
  SeriesOptions,
  SeriesResult,
};

export type EnsembleOptions = Omit<Options, "at" | "every"> & Batch;

export interface CompileOptions {
  /** The file name that diagnostics show. */
  readonly name?: string;
  readonly scenario?: string;
  /** Overrides of parameters and initial values, as numbers or in the spec language. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** Gives the content of a table that the spec names with `from`. */
  readonly readFile?: (path: string) => string | Uint8Array;
}

type Warned<T> = T & { readonly diagnostics: readonly Diagnostic[] };

/** Each method throws a `KermackError` for bad input or a failed computation. */
export interface CompiledModel {
  /** The spec's warnings, and the problems that show only when formulas are derived. */
  check(): Diagnostic[];
  analyze(options?: { readonly bifurcation?: string }): Warned<AnalysisResult>;
  series(options?: SeriesOptions): Warned<SeriesResult>;
  simulate(options?: Options): Run;
  ensemble(options: EnsembleOptions): Ensemble;
  /** Checks the spec's claims, and those in further texts. */
  audit(...claims: readonly (string | Uint8Array)[]): Warned<AuditResult>;
  /** The text of a report, and of its figures if it is Markdown. The name's ending picks the format. */
  report(
    name: string,
    ...claims: readonly (string | Uint8Array)[]
  ): Warned<{ readonly files: Record<string, string> }>;
  /** Estimates values from the text of a CSV file. */
  fit(data: string | Uint8Array, options: FitOptions): Warned<FitResult>;
  /** The model as SBML Level 3 Version 2. */
  toSbml(): Warned<{ readonly xml: string }>;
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
  const whole = lazy(() => loadWhole(model));
  const claimsIn = (texts: readonly (string | Uint8Array)[], reporter: Reporter): Claim[] =>
    readClaims(
      model,
      texts.map((text, at) => sourceOf(`${at + 1}.claims`, text)),
      reporter,
    );
  return {
    check: () => [...fromSpec, ...derivationProblems(model)],
    analyze({ bifurcation } = {}) {
      const findings = findingsOf(model, bifurcation);
      return { ...findings.json(), diagnostics: findings.diagnostics() };
    },
    series(options = {}) {
      const { context } = analysisOf(model);
      return {
        ...seriesJson(context, seriesFor(context, options)),
        diagnostics: context.reporter.diagnostics,
      };
    },
    simulate: (options = {}) => simulate(model, options, solver()),
    ensemble: (options) =>
      reporting(model, () => ensembleOf(whole().solver, whole().derived, options)),
    audit(...texts) {
      const reporter = new Reporter();
      return {
        ...auditJson(model, auditClaims(model, claimsIn(texts, reporter))),
        diagnostics: reporter.diagnostics,
      };
    },
    report(name, ...texts) {
      const reporter = new Reporter();
      const { files, warnings } = reportFiles(model, { name, claims: claimsIn(texts, reporter) });
      return {
        files: Object.fromEntries(files),
        diagnostics: [...reporter.diagnostics, ...warnings],
      };
    },
    fit(data, options) {
      const { result, diagnostics } = fit(model, readTable("data.csv", data), options);
      return { ...result, diagnostics };
    },
    toSbml: () => exportSbml(model),
    generate() {
      const { files, warnings } = generateModule(model);
      return { files: Object.fromEntries(files), diagnostics: warnings };
    },
  };
}

/** From text to a syntax tree to a model. Errors in the spec come back as diagnostics. */
export function compile(
  spec: string | Uint8Array,
  { name = "model.epi", scenario, set = {}, readFile }: CompileOptions = {},
): Compilation {
  try {
    const overrides = { scenario, set: Object.entries(set).map((entry) => entry.join("=")) };
    const loaded = loadModel(
      sourceOf(name, spec),
      overrides,
      readFile && tableReader((path) => readFile(path)),
    );
    return { model: stagesOf(loaded), diagnostics: loaded.warnings };
  } catch (error) {
    if (error instanceof KermackError) return { model: undefined, diagnostics: error.diagnostics };
    throw error;
  }
}
