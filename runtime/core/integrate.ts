import type { KernelChange } from "./kernel.js";
import { type Method, METHODS } from "./methods.js";
import { hasMemory } from "./operators.js";
import { allFinite, type Problem, type Stepper } from "./problem.js";
import { Bells, Pulses } from "./pulses.js";
import { isSingular, leapOffSingularity } from "./singular-start.js";
import { Switching } from "./switching.js";
import { TRIGGERS } from "./triggers.js";
import { warnOfLostTrough } from "./troughs.js";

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
  /** The problem is at the start, at the end, or just after a switch. */
  atStop(): void;
  /** A step has been taken, in a stretch that ends at `limit`. */
  afterStep(stepper: Stepper, limit: number): void;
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
export class Integrator {
  private readonly switching: Switching | undefined;
  private readonly pulses: Pulses | undefined;
  private readonly bells: Bells | undefined;

  constructor(private readonly problem: Problem) {
    const { stateSwitches, forcings, bells } = problem.kernel;
    this.switching = stateSwitches && new Switching(problem, stateSwitches);
    this.pulses = forcings && new Pulses(problem, forcings);
    this.bells = bells && new Bells(problem, bells);
    if (this.switching) problem.rhs = this.switching.rhs;
  }

  run(stepper: Stepper, observer: Observer): void {
    const { problem, switching } = this;
    const { values, end } = problem;
    const schedule = problem.kernel.changes.length ? scheduleOf(problem) : undefined;
    const isAdaptive = METHODS[problem.method as Method].family === "adaptive";
    stepper.begin();
    switching?.begin();
    for (;;) {
      if (schedule) applyChanges(problem, schedule);
      const limit = values.enter(problem.t, Math.min(end, schedule?.[0]?.time ?? end));
      observer.atStop();
      if (problem.t >= end) return;
      if (isAdaptive) switching?.restart();
      while (problem.t < limit) {
        problem.firstWanted = Math.min(observer.wanted, limit);
        if (problem.t > problem.start) problem.tolerance.release(problem.y);
        if (isAdaptive) this.adapt(stepper, observer, limit);
        else this.march(stepper, observer, limit);
      }
    }
  }

  private march(stepper: Stepper, observer: Observer, limit: number): void {
    stepper.restart(limit);
    while (this.problem.t < limit) {
      stepper.advance(limit, observer.wanted);
      observer.afterStep(stepper, limit);
    }
  }

  /** Steps an adaptive method towards the limit. It stops short where a switch on states is due. */
  private adapt(stepper: Stepper, observer: Observer, limit: number): void {
    const { problem, switching } = this;
    const dependsOnTime = problem.kernel.dependsOnTime || (this.pulses ?? this.bells) !== undefined;
    const { sunk } = problem.tolerance;
    if (dependsOnTime) this.enterTime(limit);
    if (problem.t < limit) stepper.restart(limit);
    while (problem.t < limit) {
      const from = problem.t;
      if (dependsOnTime) this.boundStep(limit);
      stepper.advance(limit, observer.wanted);
      const isCut = switching?.cutShort(stepper, from);
      observer.afterStep(stepper, limit);
      if (sunk.size > 0 && (problem.steps % TROUGH_EVERY === 0 || problem.t === limit))
        warnOfLostTrough(problem);
      if (isCut) return switching!.cross();
    }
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
