import { Pool } from "../core/buffer-pool.js";
import { Integrator } from "../core/integrate.js";
import type { SolverKernel } from "../core/kernel.js";
import { isStochastic, METHODS, type StochasticMethod } from "../core/methods.js";
import { settingsAt } from "../core/named-settings.js";
import {
  checkOptions,
  type Options,
  type Settings,
  type Setup,
  unusedOptionWarning,
} from "../core/options.js";
import { Problem } from "../core/problem.js";
import { Recorder } from "../core/recorder.js";
import { arrange, checkOutputSize, countOf, defaultSpacing, endOf, spread } from "../core/times.js";
import { Values } from "../core/values.js";
import { delayedProblem } from "../delay/problem.js";
import type { SeriesSum } from "../series/series-sum.js";
import { reactionsFor, Walker } from "../stochastic/walker.js";
import { Columns } from "./columns.js";
import type { AccurateSolver, Run } from "./run.js";
import { withSeriesAccuracy } from "./series-accuracy.js";
import { withStepAccuracy } from "./step-accuracy.js";
import { StepperCache } from "./steppers.js";

export type { Run };

/** Runs one model, as often as it is asked to. */
export class Solver {
  readonly problem: Problem;
  readonly integrator: Integrator;
  readonly steppers: StepperCache;
  private readonly recorder: Recorder;
  private readonly pool = new Pool();
  /** What checks need later is kept apart from the results, whose buffer may be transferred. */
  private readonly snapshots = new Pool();
  private readonly states: Columns;
  private readonly outputs: Columns;
  private second: Solver | undefined;
  private madeWalker: Walker | undefined;

  constructor(
    private readonly kernel: SolverKernel,
    values: Values = new Values(kernel),
  ) {
    this.problem = kernel.delays
      ? delayedProblem(kernel, kernel.delays, values)
      : new Problem(kernel, values);
    this.integrator = new Integrator(this.problem);
    this.steppers = new StepperCache(this.problem);
    this.recorder = new Recorder(this.problem);
    this.states = new Columns(this.problem.values.stateNames, 1);
    this.outputs = new Columns(this.recorder.outputNames, 1 + kernel.size);
  }

  /** Another solver of the same model, for a run that goes on at the same time. */
  twin(): Solver {
    return (this.second ??= new Solver(this.kernel));
  }

  /** What makes the runs of a stochastic method, unless that refuses the model. */
  walker(method: StochasticMethod): Walker {
    return (this.madeWalker ??= new Walker(this.problem, reactionsFor(this.problem, method)));
  }

  /** Sets the parameters and initial values, and returns the start time. */
  prepare(setup: Setup): number {
    const { values, kernel, p } = this.problem;
    values.override(setup);
    values.complete(setup.scenario);
    values.require(kernel.initialAt + kernel.size);
    return kernel.start(p);
  }

  solve(options: Options): Run {
    const { values } = this.problem;
    checkOptions(options, values.parameters);
    const start = this.prepare(options);
    const settings = settingsAt(options, values);
    const { method = "auto" } = options;
    const { family } = METHODS[method];
    if (family === "adaptive" || family === "stochastic") return this.run(settings, start);

    const accurate = this.accurateAtCurrentValues();
    const run = this.run(settings, start);
    if (family === "fixed-step") return withStepAccuracy(run, accurate, this.snapshots);
    const series = this.steppers.choose(method) as SeriesSum;
    return withSeriesAccuracy(run, accurate, series, this.problem);
  }

  /** It keeps the numbers and not the options, which the caller may go on to change. */
  private accurateAtCurrentValues(): AccurateSolver {
    const { values, kernel, p } = this.problem;
    const given = this.snapshots.take(kernel.slackAt);
    for (let i = 0; i < given.length; i++) given[i] = p[i]!;
    return (settings) => {
      p.set(given);
      values.complete(undefined);
      return this.run(settings, kernel.start(p));
    };
  }

  /** Runs from the values that are set, without holding the result against another. */
  private run(settings: Settings, start: number): Run {
    const { problem, recorder, pool } = this;
    const { at } = settings;
    let end = at ? start : endOf(start, problem.kernel.end(problem.p), settings.to);
    const every = at ? 0 : (settings.every ?? defaultSpacing(end - start));
    const rows = at ? at.length : countOf(end - start, every);
    const width = 1 + problem.kernel.size + recorder.outputNames.length;
    checkOutputSize(rows, width);
    const wanted = settings.method;
    const stepper = isStochastic(wanted) ? undefined : this.steppers.choose(wanted);
    if (stepper?.draftTable) problem.kernel.taylor?.beforeRuns?.(1);
    const draft = stepper?.draftTable?.(rows * width);
    const table = draft ?? pool.take(rows * width);
    if (at) end = arrange(table, at, start, settings.to);
    else spread(table, rows, start, end, every);

    problem.begin(settings, start, end);
    const unused = unusedOptionWarning(settings.method ?? "auto", settings);
    if (unused) problem.warn(unused.code, unused.message);
    recorder.begin(table, rows);
    if (isStochastic(wanted)) this.walker(wanted).walk(wanted, settings.run ?? 0, recorder);
    else this.integrator.run(stepper!, recorder);
    recorder.finish();
    if (draft) pool.takeCopy(draft);

    const { method, steps, evaluations, events, warnings } = problem;
    const t = new Float64Array(pool.buffer, pool.offset, rows);
    const states = this.states.of(pool, rows);
    const outputs = this.outputs.of(pool, rows);
    return { t, states, outputs, method, steps, evaluations, events, warnings };
  }
}
