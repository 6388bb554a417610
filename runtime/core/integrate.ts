import { Changes, type Reading } from "./changes.js";
import { soonAfter } from "./clock.js";
import { type Method, METHODS } from "./methods.js";
import type { Problem, Stepper } from "./problem.js";
import { Bells, Pulses } from "./pulses.js";
import { isSingular, leapOffSingularity } from "./singular-start.js";
import { checkChanges } from "./support.js";
import { Switching } from "./switching.js";
import { warnOfLostTrough } from "./troughs.js";
import { UNSET } from "./unset.js";

/** The fewest steps of a run whose right side depends on time. */
const MIN_STEPS_IN_TIME = 50;
/** After a rate was infinite, a step is this share of the time since. Many errors add up there. */
const SINGULAR_SHARE = 0.08;
/** States that have sunk below the smallest number are examined once in this many steps. */
const TROUGH_EVERY = 8;

/** Takes from a run what it wants to keep. */
export interface Observer {
  /** The next time it needs, or Infinity. */
  readonly wanted: number;
  /** Whether it must see each adaptive step, however short. */
  readonly wantsEveryStep?: boolean;
  /** The problem is at the start, at the end, or just after a switch. */
  atStop(): void;
  /** A step has been taken, in a stretch that ends at `limit`. */
  afterStep(stepper: Stepper, limit: number): void;
}

/** The arguments of the coming `advance`. */
export interface Goal {
  readonly limit: number;
  readonly wanted: number;
}

/** Runs a problem to its end, with a forced stop at every switch and change. */
export class Integrator implements Goal {
  private readonly switching: Switching | undefined;
  private readonly pulses: Pulses | undefined;
  private readonly bells: Bells | undefined;
  private readonly dependsOnTime: boolean;
  private readonly changes: Changes | undefined;
  private readonly held: Reading = ({ held }) =>
    held(this.problem.t, this.problem.y, this.problem.p);
  /** Up to this time the tests have been read as they stand after a stop, and cannot go back. */
  private settledUntil = UNSET;
  private isAdaptive = false;
  /** The next stop. */
  limit = UNSET;
  /** The coming steps may go on unwatched until they pass this time. */
  wanted = UNSET;
  private from = UNSET;
  /** Whether the stepper can go on from its last step without a restart. */
  private isUnderWay = false;

  constructor(private readonly problem: Problem) {
    const { stateSwitches, forcings, bells, dependsOnTime, changes } = problem.kernel;
    this.switching = stateSwitches && new Switching(problem, stateSwitches);
    if (changes.length > 0) this.changes = new Changes(problem, () => this.switching?.restart());
    this.pulses = forcings && new Pulses(problem, forcings);
    this.bells = bells && new Bells(problem, bells);
    this.dependsOnTime = dependsOnTime || (forcings ?? bells) !== undefined;
    if (this.switching) problem.rhs = this.switching.rhs;
  }

  run(stepper: Stepper, observer: Observer): void {
    this.begin(stepper);
    while (this.prepareStep(stepper, observer)) this.takeStep(stepper, observer);
  }

  /** The parts of `run` are open to a caller that keeps two runs in step. */
  begin(stepper: Stepper): void {
    const { problem } = this;
    const method = problem.method as Method;
    if (this.changes) checkChanges(method, problem);
    problem.past?.begin(problem);
    this.changes?.begin();
    this.settledUntil = -Infinity;
    this.isAdaptive = METHODS[method].family === "adaptive";
    this.limit = problem.t;
    this.isUnderWay = false;
    stepper.begin();
    this.switching?.begin();
  }

  /** Does all that comes before the next step, and tells whether there is one. */
  prepareStep(stepper: Stepper, observer: Observer): boolean {
    if (!this.isUnderWay && !this.getUnderWay(stepper, observer)) return false;
    const { problem, isAdaptive, dependsOnTime } = this;
    if (dependsOnTime && isAdaptive) this.boundStep(this.limit);
    const isWatched =
      dependsOnTime || this.switching || observer.wantsEveryStep || problem.tolerance.sunk.size > 0;
    this.from = problem.t;
    this.wanted = problem.past || (isAdaptive && isWatched) ? problem.t : observer.wanted;
    stepper.prepare?.(this.limit);
    return true;
  }

  /** An adaptive method stops short where a switch on states is due. */
  takeStep(stepper: Stepper, observer: Observer): void {
    const { problem, limit, isAdaptive } = this;
    stepper.advance(limit, this.wanted);
    problem.past?.record(stepper, this.from);
    const isCut = isAdaptive && this.switching?.cutShort(stepper, this.from);
    observer.afterStep(stepper, limit);
    const isTroughDue = problem.steps % TROUGH_EVERY === 0 || problem.t === limit;
    if (isTroughDue && isAdaptive && problem.tolerance.sunk.size > 0) warnOfLostTrough(problem);
    if (isCut || problem.t >= limit) problem.past?.arrive();
    if (isCut) this.cross(this.switching!);
    this.isUnderWay = !isCut && problem.t < limit;
  }

  /** Passes any stop and restarts the stepper, unless the run is over. */
  private getUnderWay(stepper: Stepper, observer: Observer): boolean {
    const { problem } = this;
    do {
      while (problem.t >= this.limit) if (!this.passStop(stepper, observer)) return false;
      if (problem.past) this.limit = problem.past.depart(this.limit);
      problem.firstWanted = Math.min(observer.wanted, this.limit);
      if (problem.t > problem.start) problem.tolerance.release(problem.y);
      if (this.dependsOnTime && this.isAdaptive) this.enterTime(this.limit);
    } while (problem.t >= this.limit);
    stepper.restart(this.limit);
    return true;
  }

  /** A test may hold only at the very threshold, as `x == 1` does. */
  private cross(switching: Switching): void {
    const { problem, changes } = this;
    const touching = changes?.hasTests ? switching.touching() : undefined;
    const wasTouched =
      touching && changes!.notice(({ held }) => held(problem.t, problem.y, touching));
    switching.cross();
    if (!touching || !(changes!.notice(this.held) || wasTouched)) return;
    switching.forgetPace();
    this.limit = this.settledUntil = problem.t;
  }

  /** Tells whether the run goes on. */
  private passStop(stepper: Stepper, observer: Observer): boolean {
    const { problem, changes } = this;
    const { t, end } = problem;
    if (changes) this.applyChanges(changes, t > this.settledUntil ? changes.now : this.held);
    // The constants of a contact matrix take as long as a step, and most runs never change them.
    else if (t === problem.start || problem.kernel.timeSwitches || problem.past)
      this.limit = problem.values.enter(t, end);
    stepper.settle?.();
    observer.atStop();
    if (t >= end) return false;
    // A test such as `t > 5` turns only after the output at this time.
    while (changes?.hasTests && this.applyChanges(changes, this.held)) {
      stepper.settle?.();
      observer.atStop();
      // States that have jumped with their rates may have turned more tests.
      if (!stepper.settle) break;
    }
    this.settledUntil = soonAfter(t, end);
    if (this.isAdaptive) this.switching?.restart();
    return true;
  }

  /** Tells whether there were any, and finds the next stop. */
  private applyChanges(changes: Changes, reading: Reading): boolean {
    const { t, end, values } = this.problem;
    if (changes.hasTests) {
      values.enter(t, end);
      this.switching?.restart();
      changes.notice(reading);
    }
    const hasFired = changes.fireDue(reading);
    this.limit = values.enter(t, Math.min(end, changes.next));
    return hasFired;
  }

  private enterTime(limit: number): void {
    const { problem } = this;
    if (isSingular(problem)) {
      problem.singularTime = problem.t;
      if (problem.values.operator() === "ordinary") leapOffSingularity(problem);
    }
    this.pulses?.restart(limit);
    this.bells?.restart(limit);
    this.boundStep(limit);
  }

  private boundStep(limit: number): void {
    const { t, start, end, singularTime, past } = this.problem;
    this.problem.longestStep = Math.min(
      (end - start) / MIN_STEPS_IN_TIME,
      this.pulses ? this.pulses.reach(limit) : Infinity,
      this.bells ? this.bells.reach() : Infinity,
      past ? past.reach() : Infinity,
      t > singularTime ? SINGULAR_SHARE * (t - singularTime) : Infinity,
    );
  }
}
