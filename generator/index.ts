import type { Optimum } from "../runtime/control/optimum.js";
import type { Options } from "../runtime/core/options.js";
import type { Ensemble, EnsembleOptions } from "../runtime/ensemble/ensemble.js";
import type { Paths, PathsOptions } from "../runtime/solve/paths.js";
import type { Run } from "../runtime/solve/solver.js";
import { analyze } from "./api/analyze.js";
import { audit } from "./api/audit.js";
import { check } from "./api/check.js";
import { control, type ControlOptions, type ControlResult } from "./api/control.js";
import { ensemble } from "./api/ensemble.js";
import { toSbml } from "./api/export.js";
import { fit, type FitResult } from "./api/fit.js";
import { generateModule } from "./api/generate.js";
import type { Outcome } from "./api/outcome.js";
import { paths } from "./api/paths.js";
import { report } from "./api/report.js";
import { series, type SeriesOptions, type SeriesResult } from "./api/series.js";
import type { AuditResult } from "./audit/describe.js";
import { orError } from "./derive/lazy.js";
import { type Diagnostic, KermackError } from "./diagnostics/diagnostic.js";
import type { Source } from "./diagnostics/source.js";
import type { AnalysisResult } from "./document/writers/analysis-result.js";
import type { FitOptions } from "./fit/fit.js";
import { observationsOf } from "./fit/observations.js";
import { tableReader } from "./formats/spec-tables.js";
import { readTable } from "./formats/table.js";
import { Instance } from "./instance/instance.js";
import { importManuscript } from "./manuscript/import.js";
import { isManuscript, loadImported } from "./manuscript/load.js";
import { type Loaded, loadModel, type Overrides } from "./model/load.js";
import { sourceOf } from "./syntax/source-of.js";

export { type Diagnostic, formatDiagnostic, KermackError } from "./diagnostics/diagnostic.js";
export { type Imported, type ImportOptions, importSbml } from "./sbml/import.js";
export type {
  AnalysisResult,
  AuditResult,
  ControlOptions,
  ControlResult,
  Ensemble,
  EnsembleOptions,
  FitOptions,
  FitResult,
  Options as SimulateOptions,
  Paths,
  PathsOptions,
  Run,
  SeriesOptions,
  SeriesResult,
};

export interface CompileOptions {
  /** The file name that diagnostics show. If it ends in .tex, the text is a manuscript. */
  readonly name?: string;
  readonly scenario?: string;
  /** Overrides of parameters and initial values, as numbers or in the spec language. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** Gives the content of a table that the spec names with `from`, or of an `\input` file. */
  readonly readFile?: (path: string) => string | Uint8Array;
  /** Which of a manuscript's systems to take, by its label or number. */
  readonly system?: string;
  /** The infected states of a manuscript's model. */
  readonly infected?: readonly string[];
}

type Warned<T> = T & { readonly diagnostics: readonly Diagnostic[] };

/** Each method throws a `KermackError` for bad input or a failed computation. */
export interface CompiledModel {
  /** The spec's warnings, and the problems that show only when formulas are derived. */
  check(): Diagnostic[];
  analyze(options?: { readonly bifurcation?: string }): Warned<AnalysisResult>;
  series(options?: SeriesOptions): Warned<SeriesResult>;
  simulate(options?: Options): Run;
  /** Many random runs from the same values, and their summary. */
  paths(options?: PathsOptions): Paths;
  ensemble(options: EnsembleOptions): Ensemble;
  /** Checks the spec's claims, and those in further texts. */
  audit(...claims: readonly (string | Uint8Array)[]): Warned<AuditResult>;
  /**
   * The text of a report, and of its figures if it is Markdown. The name's ending picks the format.
   */
  report(
    name: string,
    ...claims: readonly (string | Uint8Array)[]
  ): Warned<{ readonly files: Record<string, string> }>;
  /** Estimates values from the text or bytes of a CSV file, or the bytes of a workbook. */
  fit(data: string | Uint8Array, options: FitOptions): Warned<FitResult>;
  /** Derives the optimal control problem, and solves it if the spec has values. */
  control(
    options?: ControlOptions,
  ): Warned<ControlResult & { readonly optimum: Optimum | undefined }>;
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

/** The operations on one model. Each is the one that its command runs. */
function operationsOn({ model, warnings }: Loaded, overrides: Overrides): CompiledModel {
  const forRuns = new Instance(model);
  // Abbreviations are numbered as they are needed, so each result with formulas starts afresh.
  const fresh = (): Instance => new Instance(model);
  const warned = <T>(outcome: Outcome<T>): Warned<T> => ({
    ...outcome.json(),
    diagnostics: outcome.diagnostics,
  });
  const claimFiles = (texts: readonly (string | Uint8Array)[]): Source[] =>
    texts.map((text, at) => sourceOf(`${at + 1}.claims`, text));
  return {
    check: () => [...warnings, ...check(fresh())],
    analyze: (options = {}) => warned(analyze(fresh(), options)),
    series: (options = {}) => warned(series(fresh(), options)),
    simulate: (options = {}) => forRuns.simulate(options),
    paths: (options = {}) => paths(forRuns, options),
    ensemble: (options) => ensemble(forRuns, options),
    audit: (...texts) => warned(audit(fresh(), claimFiles(texts))),
    fit(content, options) {
      const data = observationsOf(model, readTable("data.csv", content, options), options);
      return warned(fit(forRuns, overrides, data, options));
    },
    report(name, ...texts) {
      const { files, diagnostics } = report(fresh(), name, { claims: claimFiles(texts) });
      return { files: Object.fromEntries(files), diagnostics };
    },
    control(options = {}) {
      const outcome = control(fresh(), options);
      return { ...warned(outcome), optimum: outcome.optimum };
    },
    toSbml: () => toSbml(fresh()),
    generate() {
      const { files, warnings: diagnostics } = generateModule(model);
      return { files: Object.fromEntries(files), diagnostics };
    },
  };
}

/** A manuscript may name files that are not there, which is worth only a warning. */
const ifPresent =
  (readFile: NonNullable<CompileOptions["readFile"]>) =>
  (path: string): string | Uint8Array | undefined => {
    try {
      return readFile(path);
    } catch {
      return undefined;
    }
  };

/**
 * The pipeline. The first steps run here, and errors in the spec come back as diagnostics:
 *
 *     text → syntax/ → tree → model/ → model
 *
 * An `Instance` takes the later steps when an operation of api/ asks for them:
 *
 *     model → derive/ → analysis → document/ → text, JSON, a report
 *           → lower/ → routines → emit/ → a module → runs, fits, sweeps
 */
export function compile(
  spec: string | Uint8Array,
  { name = "model.epi", scenario, set = {}, readFile, system, infected }: CompileOptions = {},
): Compilation {
  const overrides = { scenario, set: Object.entries(set).map((entry) => entry.join("=")) };
  const readTables = readFile && tableReader((path) => readFile(path));
  const ofManuscript = { name, readFile: readFile && ifPresent(readFile), system, infected };
  const loaded = orError(() =>
    isManuscript(name)
      ? loadImported(name, importManuscript(spec, ofManuscript), overrides)
      : loadModel(sourceOf(name, spec), overrides, readTables),
  );
  if (loaded instanceof KermackError) return { model: undefined, diagnostics: loaded.diagnostics };
  return { model: operationsOn(loaded, overrides), diagnostics: loaded.warnings };
}
