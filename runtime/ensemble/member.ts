import { OptionError, SolverError, type Warning } from "../core/errors.js";
import { elementNames } from "../core/kernel.js";
import { isStochastic, type StochasticMethod } from "../core/methods.js";
import { settingsAt } from "../core/named-settings.js";
import type { Options } from "../core/options.js";
import type { Stepper } from "../core/problem.js";
import { endOf } from "../core/times.js";
import type { Derived } from "../equilibria/derived.js";
import { currentReproduction } from "../equilibria/results.js";
import { Automatic } from "../ode/automatic.js";
import type { Solver } from "../solve/solver.js";
import { Measures } from "./measures.js";
import { PathMeasures } from "./path-measures.js";
import { type Reader, readerOf } from "./readers.js";

/** Where in p a varied name lies, and its value in each run. */
export interface Column {
  readonly at: number;
  readonly count: number;
  readonly values: ArrayLike<number>;
}

/** What all the runs of an ensemble share. */
export interface Plan {
  readonly derived: Derived | undefined;
  readonly options: Options;
  readonly varied: readonly Column[];
  /** For a stochastic method: whose random numbers the first run takes. */
  readonly firstRun: number;
  /** Each measure, with its value in each run. */
  readonly results: ReadonlyMap<string, Float64Array>;
}

/** Takes an ensemble's runs one at a time. All is prepared, so that a run allocates nothing. */
export class Member {
  run = 0;
  /** Why the run falls short, if it does. */
  reason: string | undefined;
  readonly warnings: Warning[] = [];
  /** While the run has steps left. */
  private stepper: Stepper | undefined;
  private readonly measures: Measures;
  private readonly readers: { read: Reader; into: Float64Array }[] = [];
  private readonly pathMeasures: PathMeasures | undefined;
  private readonly r0: Float64Array | undefined;
  private readonly overrides: Float64Array;

  constructor(
    private readonly solver: Solver,
    private readonly plan: Plan,
  ) {
    const { values, kernel, p } = solver.problem;
    const outputs = kernel.outputs.flatMap(elementNames);
    this.measures = new Measures(solver.problem, outputs.length);
    this.r0 = plan.results.get("R0");
    for (const [measure, into] of plan.results) {
      if (measure === "R0") continue;
      const read = readerOf(measure, this.measures, values.stateNames, outputs);
      this.readers.push({ read, into });
    }
    const { method } = plan.options;
    if (isStochastic(method) && this.hasSteps) {
      const { outputsDependOnTime } = solver.walker(method).code;
      this.pathMeasures = new PathMeasures(this.measures, outputsDependOnTime);
    }
    values.override(plan.options);
    this.overrides = p.slice(0, kernel.slackAt);
  }

  /** R0 alone needs none. */
  get hasSteps(): boolean {
    return this.readers.length > 0;
  }

  /** Sets the run's values, and does all that comes before its steps. */
  begin(run: number): void {
    this.run = run;
    this.reason = this.stepper = undefined;
    if (this.warnings.length > 0) this.warnings.length = 0;
    try {
      if (!this.takeValues()) return;
      if (this.r0) this.measureR0(this.r0);
      if (this.hasSteps) this.beginSteps();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Takes the steps of this run and of another side by side, if the two can share any work. */
  stepBeside(other: Member): void {
    const own = this.stepper;
    const others = other.stepper;
    if (!(own instanceof Automatic && others instanceof Automatic && others.joinLanes(own))) return;
    let isReady = this.prepareStep();
    let isOtherReady = other.prepareStep();
    while (isReady || isOtherReady) {
      if (isReady && isOtherReady)
        own.stepBeside(others, this.solver.integrator, other.solver.integrator);
      isReady &&= this.takeStep() && this.prepareStep();
      isOtherReady &&= other.takeStep() && other.prepareStep();
    }
  }

  /** Takes any steps that are left. */
  finish(): void {
    while (this.stepper && this.prepareStep()) this.takeStep();
  }

  private takeValues(): boolean {
    const { overrides, run } = this;
    const { varied, options } = this.plan;
    const { values, p } = this.solver.problem;
    for (let i = 0; i < overrides.length; i++) p[i] = overrides[i]!;
    for (let k = 0; k < varied.length; k++) {
      const own = varied[k]!;
      if (!Number.isFinite(own.values[run])) {
        this.reason = "a varied value is not a finite number";
        return false;
      }
      for (let i = 0; i < own.count; i++) p[own.at + i] = own.values[run]!;
    }
    values.complete(options.scenario);
    return true;
  }

  private measureR0(into: Float64Array): void {
    const { values } = this.solver.problem;
    values.holdAtStart();
    const { value, warnings } = currentReproduction(values, this.plan.derived!);
    if (!Number.isFinite(value)) {
      this.reason = "R0 is not defined at these values";
      return;
    }
    into[this.run] = value;
    if (warnings.length > 0) this.warnings.push(warnings[0]!);
  }

  private beginSteps(): void {
    const { problem, steppers, integrator } = this.solver;
    const { values, kernel, p } = problem;
    const start = kernel.start(p);
    values.require(kernel.initialAt + kernel.size);
    const settings = settingsAt(this.plan.options, values);
    problem.begin(settings, start, endOf(start, kernel.end(p), settings.to));
    this.measures.begin();
    if (isStochastic(settings.method)) return this.walk(settings.method);
    this.stepper = steppers.choose(settings.method);
    integrator.begin(this.stepper);
  }

  /** A random path is taken in one go. */
  private walk(method: StochasticMethod): void {
    this.solver.walker(method).walk(method, this.plan.firstRun + this.run, this.pathMeasures!);
    this.readMeasures();
  }

  /** This and the next tell whether the run goes on. */
  private prepareStep(): boolean {
    try {
      if (this.solver.integrator.prepareStep(this.stepper!, this.measures)) return true;
      this.readMeasures();
    } catch (error) {
      this.fail(error);
    }
    return false;
  }

  private takeStep(): boolean {
    try {
      this.solver.integrator.takeStep(this.stepper!, this.measures);
      return true;
    } catch (error) {
      this.fail(error);
      return false;
    }
  }

  private readMeasures(): void {
    const { measures, readers, run, warnings } = this;
    const { problem } = this.solver;
    this.stepper = undefined;
    for (let k = 0; k < readers.length; k++) {
      const { read, into } = readers[k]!;
      read(into, run);
      if (Number.isFinite(into[run])) continue;
      into[run] = NaN;
      this.reason = "an output is not a finite number";
    }
    for (let k = 0; k < problem.warnings.length; k++) warnings.push(problem.warnings[k]!);
    if (measures.negative >= 0) {
      const why = problem.whyNegative(measures.negative, problem.end);
      const message = `${problem.values.stateNames[measures.negative]} becomes negative${why}`;
      warnings.push({ code: "negative-state", message });
    }
  }

  /** An error that comes of this run's values ends only this run. */
  private fail(error: unknown): void {
    const isOwn =
      error instanceof SolverError ||
      (error instanceof OptionError && error.kind !== "unknown-name");
    if (!isOwn) throw error;
    this.reason = error.problem;
    this.stepper = undefined;
  }
}
