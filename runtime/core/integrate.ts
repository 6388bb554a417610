import type { KernelChange } from "./kernel.js";
import { type Method, METHODS } from "./methods.js";
import { hasMemory } from "./operators.js";
import { allFinite, type Problem, type Stepper } from "./problem.js";
import { Bells, Pulses } from "./pulses.js";
import { isSingular, leapOffSingularity } from "./singular-start.js";
import { checkChanges } from "./support.js";
import { Switching } from "./switching.js";
import { TRIGGERS } from "./triggers.js";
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

type Schedule = { readonly time: number; readonly apply: KernelChange["apply"] }[];

function scheduleOf({ kernel, p, start }: Problem): Schedule {
  const schedule = kernel.changes.flatMap(({ trigger, apply }) =>
    TRIGGERS[trigger.kind].timesOf(trigger, p, start).map((time) => ({ time, apply })),
  );
  return schedule.sort((a, b) => a.time - b.time);
}

/** Changes at one time follow one another. In each, every right side sees the values before it. */
function applyChanges(problem: Problem, schedule: Schedule): void {
  const { t, y, p } = problem;
  while (schedule[0]?.time === t) {
    problem.values.enter(t, problem.end);
    const nextY = y.slice();
    const nextP = p.slice();
    schedule.shift()!.apply(t, y, p, nextY, nextP);
    if (!allFinite(nextY))
      problem.fail(
        "bad-change",
        "a scheduled change gives a value that is not a number",
        "Check the `at` statement for this time.",
      );
    if (nextY.some((value, i) => value !== y[i]))
      problem.firstJump = Math.min(problem.firstJump, t);
    y.set(nextY);
    p.set(nextP);
  }
}

/** Runs a problem to its end, with a forced stop at every switch and scheduled change. */
export class Integrator implements Goal {
  private readonly switching: Switching | undefined;
  private readonly pulses: Pulses | undefined;
  private readonly bells: Bells | undefined;
  private readonly dependsOnTime: boolean;
  private schedule: Schedule | undefined;
  private isAdaptive = false;
  /** The next stop. */
  limit = UNSET;
  /** The coming steps may go on unwatched until they pass this time. */
  wanted = UNSET;
  private from = UNSET;
  /** Whether the stepper can go on from its last step without a restart. */
  private isUnderWay = false;

  constructor(private readonly problem: Problem) {
    const { stateSwitches, forcings, bells, dependsOnTime } = problem.kernel;
    this.switching = stateSwitches && new Switching(problem, stateSwitches);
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
    const hasChanges = problem.kernel.changes.length > 0;
    if (hasChanges) checkChanges(method, problem);
    this.schedule = hasChanges ? scheduleOf(problem) : undefined;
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
    this.wanted = isAdaptive && isWatched ? problem.t : observer.wanted;
    stepper.prepare?.(this.limit);
    return true;
  }

  /** An adaptive method stops short where a switch on states is due. */
  takeStep(stepper: Stepper, observer: Observer): void {
    const { problem, limit, isAdaptive } = this;
    stepper.advance(limit, this.wanted);
    const isCut = isAdaptive && this.switching?.cutShort(stepper, this.from);
    observer.afterStep(stepper, limit);
    const isTroughDue = problem.steps % TROUGH_EVERY === 0 || problem.t === limit;
    if (isTroughDue && isAdaptive && problem.tolerance.sunk.size > 0) warnOfLostTrough(problem);
    if (isCut) this.switching!.cross();
    this.isUnderWay = !isCut && problem.t < limit;
  }

  /** Passes any stop and restarts the stepper, unless the run is over. */
  private getUnderWay(stepper: Stepper, observer: Observer): boolean {
    const { problem } = this;
    do {
      while (problem.t >= this.limit) if (!this.passStop(observer)) return false;
      problem.firstWanted = Math.min(observer.wanted, this.limit);
      if (problem.t > problem.start) problem.tolerance.release(problem.y);
      if (this.dependsOnTime && this.isAdaptive) this.enterTime(this.limit);
    } while (problem.t >= this.limit);
    stepper.restart(this.limit);
    return true;
  }

  /** Tells whether the run goes on. */
  private passStop(observer: Observer): boolean {
    const { problem, schedule } = this;
    const { end } = problem;
    if (schedule) applyChanges(problem, schedule);
    // The constants of a contact matrix take as long as a step, and most runs never change them.
    if (problem.t === problem.start || schedule || problem.kernel.timeSwitches)
      this.limit = problem.values.enter(problem.t, Math.min(end, schedule?.[0]?.time ?? end));
    observer.atStop();
    if (problem.t >= end) return false;
    if (this.isAdaptive) this.switching?.restart();
    return true;
  }

  private enterTime(limit: number): void {
    const { problem } = this;
    if (isSingular(problem)) {
      problem.singularTime = problem.t;
      if (!hasMemory(problem.values.lowestOrder())) leapOffSingularity(problem);
    }
    this.pulses?.restart(limit);
    this.bells?.restart(limit);
    this.boundStep(limit);
  }

  private boundStep(limit: number): void {
    const { t, start, end, singularTime } = this.problem;
    this.problem.longestStep = Math.min(
      (end - start) / MIN_STEPS_IN_TIME,
      this.pulses ? this.pulses.reach(limit) : Infinity,
      this.bells ? this.bells.reach() : Infinity,
      t > singularTime ? SINGULAR_SHARE * (t - singularTime) : Infinity,
    );
  }
}
