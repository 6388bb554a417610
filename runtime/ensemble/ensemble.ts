import { byName } from "../core/by-name.js";
import { OptionError, type Warning } from "../core/errors.js";
import { isSeriesMethod, isStochastic } from "../core/methods.js";
import {
  checkOptions,
  checkWhole,
  type Options,
  unknownName,
  unusedOptionWarning,
} from "../core/options.js";
import type { Values } from "../core/values.js";
import type { Derived } from "../equilibria/derived.js";
import { requireR0 } from "../equilibria/results.js";
import type { Solver } from "../solve/solver.js";
import { type Column, Member, type Plan } from "./member.js";
import { type EnsembleWarning, spotCheck } from "./spot-check.js";

export { type Measure, REDUCTIONS } from "./readers.js";

export interface Batch<Name extends string = string, Wanted extends string = string> {
  /** For each parameter or initial value that varies, its value in each run. */
  readonly vary?: { readonly [name in Name]?: ArrayLike<number> };
  readonly measures: readonly Wanted[];
  /** For a stochastic method: how many runs to make if nothing varies. */
  readonly runs?: number | undefined;
  /** For a stochastic method: run k takes the random numbers of run `firstRun` + k. Default 0. */
  readonly firstRun?: number | undefined;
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

export type EnsembleOptions = Omit<Options, "at" | "every" | "run"> & Batch;

const UNCHECKED_SERIES: Warning = {
  code: "accuracy",
  message: "a series is right only near the start, and only a few runs are checked",
};

function columnsOf(
  { parameters, states }: Values,
  vary: Batch["vary"] = {},
  runs?: number,
): Column[] {
  const columns = Object.entries(vary).map(([name, values]) => {
    const place = parameters.get(name) ?? states.get(name);
    if (place) return { ...place, values: values! };
    throw unknownName("parameter or state", name, [...parameters.keys(), ...states.keys()]);
  });
  const length = runs ?? columns[0]?.values?.length;
  if (length !== undefined && columns.every(({ values }) => values?.length === length))
    return columns;
  throw new OptionError(
    `\`vary\` needs arrays of ${runs === undefined ? "one length" : `the length ${runs}`}`,
    "Give each name one value for each run.",
  );
}

/** The failures and warnings of runs, which must be added in their order. */
class Outcomes {
  readonly failures: { run: number; reason: string }[] = [];
  readonly warnings: (Warning & { run: number; count: number })[] = [];
  /** The latest run that gave each kind of warning, which counts once in a run. */
  private readonly lastWarned = new Map<string, number>();

  add({ run, reason, warnings }: Member): void {
    if (reason) this.failures.push({ run, reason });
    for (let k = 0; k < warnings.length; k++) this.warn(run, warnings[k]!);
  }

  private warn(run: number, { code, message }: Warning): void {
    if (this.lastWarned.get(code) === run) return;
    this.lastWarned.set(code, run);
    const known = this.warnings.find((own) => own.code === code);
    if (known) known.count++;
    else this.warnings.push({ code, message, run, count: 1 });
  }
}

/** Runs go in pairs where the model has lanes. No result depends on the run beside it. */
function runAll(solver: Solver, plan: Plan, count: number): Outcomes {
  const outcomes = new Outcomes();
  const first = new Member(solver, plan);
  const { taylor } = solver.problem.kernel;
  const hasSteps = first.hasSteps && !isStochastic(plan.options.method);
  if (hasSteps) taylor?.beforeRuns?.(count);
  const hasLanes = count > 1 && hasSteps && taylor?.wasm?.hasLanes;
  const second = hasLanes ? new Member(solver.twin(), plan) : undefined;
  for (let run = 0; run < count; run += second ? 2 : 1) {
    const beside = run + 1 < count ? second : undefined;
    first.begin(run);
    beside?.begin(run + 1);
    if (beside) first.stepBeside(beside);
    first.finish();
    outcomes.add(first);
    if (!beside) continue;
    beside.finish();
    outcomes.add(beside);
  }
  return outcomes;
}

function warningsOfEveryRun(options: Options): Warning[] {
  const { method = "auto" } = options;
  const unused = unusedOptionWarning(method, options);
  return [...(unused ? [unused] : []), ...(isSeriesMethod(method) ? [UNCHECKED_SERIES] : [])];
}

/** An ensemble without its spot check, for a sweep, which makes one check for all of its chunks. */
export function uncheckedEnsembleOf(
  solver: Solver,
  derived: Derived | undefined,
  { vary, measures: asked, runs, firstRun = 0, ...options }: EnsembleOptions,
): Ensemble {
  checkOptions(options, solver.problem.values.parameters);
  checkWhole("runs", runs, 1);
  checkWhole("firstRun", firstRun, 0);
  if (runs !== undefined && !isStochastic(options.method))
    throw new OptionError("`runs` is only for the method `ssa` or `tau`", "Give `vary` instead.");
  if ("run" in options && options.run !== undefined)
    throw new OptionError("an ensemble has no option `run`", "Give `firstRun` instead.");
  if (!Array.isArray(asked) || asked.length === 0)
    throw new OptionError("there is nothing to measure", 'Give `measures`, such as ["max(I)"].');
  const measures = [...new Set<string>(asked)];
  if (measures.includes("R0")) requireR0(derived!);
  const varied = columnsOf(solver.problem.values, vary ?? {}, runs);
  const count = runs ?? varied[0]!.values.length;
  const results = new Map(measures.map((name) => [name, new Float64Array(count).fill(NaN)]));
  const plan = { derived, options, varied, firstRun, results };
  const { failures, warnings } = runAll(solver, plan, count);
  const ofEveryRun = warningsOfEveryRun(options).map((warning) => ({ ...warning, run: 0, count }));
  return {
    measures: byName(measures, (at) => results.get(measures[at]!)!),
    failures,
    warnings: [...warnings, ...ofEveryRun],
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
  if (isStochastic(shared.method) || measures.every((measure) => measure === "R0")) return ensemble;
  delete shared.runs;
  delete shared.firstRun;
  const columns = Object.entries(vary as Record<string, ArrayLike<number>>);
  const varied = columns.map(([name, column]) => ({
    name,
    valueIn: (run: number) => column[run]!,
  }));
  const warning = spotCheck(solver, shared, varied, columns[0]![1].length);
  return warning ? { ...ensemble, warnings: [warning, ...ensemble.warnings] } : ensemble;
}
