import { byName } from "../core/by-name.js";
import { OptionError, SolverError, type Warning } from "../core/errors.js";
import { elementNames } from "../core/kernel.js";
import { isSeriesMethod } from "../core/methods.js";
import { settingsAt } from "../core/named-settings.js";
import { checkOptions, type Options, unknownName, unusedOptionWarning } from "../core/options.js";
import { endOf } from "../core/times.js";
import type { Values } from "../core/values.js";
import type { Derived } from "../equilibria/derived.js";
import { currentReproduction, requireR0 } from "../equilibria/results.js";
import type { Solver } from "../solve/solver.js";
import { Measures } from "./measures.js";
import { type Reader, readerOf } from "./readers.js";
import { type EnsembleWarning, spotCheck } from "./spot-check.js";

export { type Measure, REDUCTIONS } from "./readers.js";

export interface Batch<Name extends string = string, Wanted extends string = string> {
  /** For each parameter or initial value that varies, its value in each run. */
  readonly vary: { readonly [name in Name]?: ArrayLike<number> };
  readonly measures: readonly Wanted[];
}

export interface Ensemble<Wanted extends string = string> {
  /** A measure that could not be had is NaN, and its run is among the failures. */
  readonly measures: Record<Wanted, Float64Array>;
  readonly failures: readonly { readonly run: number; readonly reason: string }[];
  /** The first warning of each kind, and how many runs gave one of that kind. */
  readonly warnings: readonly EnsembleWarning[];
  /** What the measure R0 takes for granted, such as that time is held at the start. */
  readonly assumptions: readonly string[];
}

export type EnsembleOptions = Omit<Options, "at" | "every"> & Batch;

const UNCHECKED_SERIES: Warning = {
  code: "accuracy",
  message: "a series is right only near the start, and only a few runs are checked",
};

/** Where in p a varied name lies, and its value in each run. */
interface Column {
  readonly at: number;
  readonly count: number;
  readonly values: ArrayLike<number>;
}

function columnsOf({ parameters, states }: Values, vary: Batch["vary"]): Column[] {
  const columns = Object.entries(vary).map(([name, values]) => {
    const place = parameters.get(name) ?? states.get(name);
    if (place) return { ...place, values: values! };
    throw unknownName("parameter or state", name, [...parameters.keys(), ...states.keys()]);
  });
  const length = columns[0]?.values?.length ?? 0;
  if (columns.length > 0 && columns.every(({ values }) => values?.length === length))
    return columns;
  throw new OptionError(
    "`vary` needs arrays of one length",
    "Give each name one value for each run.",
  );
}

/** The runs of one batch. Whatever can be prepared is, so that a run allocates nothing. */
class Runs {
  readonly results: Float64Array[];
  readonly failures: { run: number; reason: string }[] = [];
  readonly warnings: (Warning & { run: number; count: number })[] = [];
  /** The latest run that gave each kind of warning, which counts once in a run. */
  private readonly lastWarned = new Map<string, number>();
  private readonly count: number;
  private readonly measures: Measures;
  private readonly readers: { read: Reader; into: Float64Array }[] = [];
  private readonly r0: Float64Array | undefined;
  private readonly varied: Column[];
  private readonly overrides: Float64Array;

  constructor(
    private readonly solver: Solver,
    private readonly derived: Derived | undefined,
    private readonly options: Options,
    vary: Batch["vary"],
    wanted: readonly string[],
  ) {
    const { values, kernel, p } = solver.problem;
    const outputs = kernel.outputs.flatMap(elementNames);
    this.varied = columnsOf(values, vary);
    this.count = this.varied[0]!.values.length;
    this.measures = new Measures(solver.problem, outputs.length);
    this.results = wanted.map(() => new Float64Array(this.count).fill(NaN));
    this.r0 = this.results[wanted.indexOf("R0")];
    for (const [at, measure] of wanted.entries()) {
      if (measure === "R0") continue;
      const read = readerOf(measure, this.measures, values.stateNames, outputs);
      this.readers.push({ read, into: this.results[at]! });
    }
    values.override(options);
    this.overrides = p.slice(0, kernel.slackAt);
  }

  private warn(run: number, { code, message }: Warning): void {
    if (this.lastWarned.get(code) === run) return;
    this.lastWarned.set(code, run);
    const known = this.warnings.find((own) => own.code === code);
    if (known) known.count++;
    else this.warnings.push({ code, message, run, count: 1 });
  }

  /** This and the next two return why the run falls short, if it does. */
  private attempt(run: number): string | undefined {
    const { overrides, varied } = this;
    const { values, p } = this.solver.problem;
    for (let i = 0; i < overrides.length; i++) p[i] = overrides[i]!;
    for (let k = 0; k < varied.length; k++) {
      const own = varied[k]!;
      if (!Number.isFinite(own.values[run])) return "a varied value is not a finite number";
      for (let i = 0; i < own.count; i++) p[own.at + i] = own.values[run]!;
    }
    values.complete(this.options.scenario);
    const ofR0 = this.r0 ? this.measureR0(this.r0, run) : undefined;
    const ofRun = this.readers.length > 0 ? this.measureRun(run) : undefined;
    return ofRun ?? ofR0;
  }

  private measureR0(into: Float64Array, run: number): string | undefined {
    const { values } = this.solver.problem;
    values.holdAtStart();
    const { value, warnings } = currentReproduction(values, this.derived!);
    if (!Number.isFinite(value)) return "R0 is not defined at these values";
    into[run] = value;
    if (warnings.length > 0) this.warn(run, warnings[0]!);
    return undefined;
  }

  private measureRun(run: number): string | undefined {
    const { solver, options, measures, readers } = this;
    const { problem } = solver;
    const { values, kernel, p } = problem;
    const start = kernel.start(p);
    values.require(kernel.initialAt + kernel.size);
    const settings = settingsAt(options, values);
    problem.begin(settings, start, endOf(start, kernel.end(p), settings.to));
    measures.begin();
    solver.integrator.run(solver.steppers.choose(options.method), measures);

    let reason: string | undefined;
    for (let k = 0; k < readers.length; k++) {
      const { read, into } = readers[k]!;
      read(into, run);
      if (Number.isFinite(into[run])) continue;
      into[run] = NaN;
      reason = "an output is not a finite number";
    }
    for (let k = 0; k < problem.warnings.length; k++) this.warn(run, problem.warnings[k]!);
    if (measures.negative >= 0) {
      const why = problem.whyNegative(measures.negative, problem.end);
      const message = `${values.stateNames[measures.negative]} becomes negative${why}`;
      this.warn(run, { code: "negative-state", message });
    }
    return reason;
  }

  all(): void {
    for (let run = 0; run < this.count; run++) {
      try {
        const reason = this.attempt(run);
        if (reason) this.failures.push({ run, reason });
      } catch (error) {
        const isOwn =
          error instanceof SolverError ||
          (error instanceof OptionError && error.kind !== "unknown-name");
        if (!isOwn) throw error;
        this.failures.push({ run, reason: error.problem });
      }
    }
    const { method = "auto" } = this.options;
    const ofEveryRun = { run: 0, count: this.count };
    const unused = unusedOptionWarning(method, this.options);
    if (unused) this.warnings.push({ ...unused, ...ofEveryRun });
    if (isSeriesMethod(method)) this.warnings.push({ ...UNCHECKED_SERIES, ...ofEveryRun });
  }
}

/** An ensemble without its spot check, for a sweep, which makes one check for all of its chunks. */
export function uncheckedEnsembleOf(
  solver: Solver,
  derived: Derived | undefined,
  { vary, measures: asked, ...options }: EnsembleOptions,
): Ensemble {
  checkOptions(options, solver.problem.values.parameters);
  if (!Array.isArray(asked) || asked.length === 0)
    throw new OptionError("there is nothing to measure", 'Give `measures`, such as ["max(I)"].');
  const measures = [...new Set<string>(asked)];
  if (measures.includes("R0")) requireR0(derived!);
  const runs = new Runs(solver, derived, options, vary ?? {}, measures);
  runs.all();
  return {
    measures: byName(measures, (at) => runs.results[at]!),
    failures: runs.failures,
    warnings: runs.warnings,
    assumptions: measures.includes("R0") ? derived!.assumptions : [],
  };
}

/** Many runs, each reduced to a few numbers. `derived` is needed only for R0. */
export function ensembleOf(
  solver: Solver,
  derived: Derived | undefined,
  options: EnsembleOptions,
): Ensemble {
  const ensemble = uncheckedEnsembleOf(solver, derived, options);
  const { vary, measures, ...shared } = options;
  if (measures.every((measure) => measure === "R0")) return ensemble;
  const columns = Object.entries(vary as Record<string, ArrayLike<number>>);
  const varied = columns.map(([name, column]) => ({
    name,
    valueIn: (run: number) => column[run]!,
  }));
  const warning = spotCheck(solver, shared, varied, columns[0]![1].length);
  return warning ? { ...ensemble, warnings: [warning, ...ensemble.warnings] } : ensemble;
}
