import { rounded } from "./errors.js";
import type { KernelChange } from "./kernel.js";
import { METHODS, type Method } from "./methods.js";
import { OPERATORS } from "./operators.js";
import { PileUp } from "./pile-up.js";
import { allFinite, type Problem } from "./problem.js";
import { type TestTrigger, tidyTime, timesOf } from "./triggers.js";

/** Times that differ by this share are one. */
const SAME_TIME = 4e-15;

/** One way to tell whether a test is true. */
export type Reading = (trigger: TestTrigger) => boolean | number;

/** The states and p after a change. What it leaves alone is NaN. */
interface NewValues {
  readonly y: Float64Array;
  readonly p: Float64Array;
}

interface Scheduled {
  readonly change: KernelChange;
  readonly times: Iterator<number>;
  time: number;
}

interface Watched {
  readonly change: KernelChange;
  readonly trigger: TestTrigger;
  readonly pileUp: PileUp;
  /** Its place in the spec. */
  readonly rank: number;
  isTrue: boolean;
}

/** An event whose test has turned true. */
interface Pending {
  readonly watched: Watched;
  readonly time: number;
  readonly values: NewValues | undefined;
}

const nextOf = (times: Iterator<number>): number => (times.next().value as number) ?? Infinity;

/** The `at` and `when` statements of a run: which are due, and in what order they apply. */
export class Changes {
  private scheduled: Scheduled[] = [];
  private watched: Watched[] = [];
  private pending: Pending[] = [];

  /** By the time and the states as they are. */
  readonly now: Reading = ({ holds }) => holds(this.problem.t, this.problem.y, this.problem.p);

  /** `afterChange` brings up to date whatever a reading relies on. */
  constructor(
    private readonly problem: Problem,
    private readonly afterChange: () => void = () => {},
  ) {}

  get hasTests(): boolean {
    return this.watched.length > 0;
  }

  /** The next time at which a change is known to be due. */
  get next(): number {
    let next = Infinity;
    for (const { time } of this.scheduled) next = Math.min(next, time);
    for (const { time } of this.pending) next = Math.min(next, time);
    return next;
  }

  begin(): void {
    const { problem } = this;
    const { kernel, p, start, end } = problem;
    const isSmooth = METHODS[problem.method as Method].family === "adaptive";
    this.scheduled = [];
    this.watched = [];
    this.pending = [];
    problem.values.enter(start, end);
    for (const [rank, change] of kernel.changes.entries()) {
      const { trigger, label } = change;
      if (trigger.kind === "test") {
        const isTrue = !trigger.atStart && Boolean(this.now(trigger));
        if (isTrue && trigger.atStart === undefined) this.warnOfTrueStart(change);
        const pileUp = new PileUp(problem, label, isSmooth);
        this.watched.push({ change, trigger, pileUp, rank, isTrue });
      } else {
        const times = timesOf(trigger, p, start, end);
        this.scheduled.push({ change, times, time: nextOf(times) });
      }
    }
  }

  private warnOfTrueStart({ apply, label }: KernelChange): void {
    const { t, y, p } = this.problem;
    const nextY = y.slice();
    const nextP = p.slice();
    apply(t, y, p, nextY, nextP);
    const areSame = (a: Float64Array, b: Float64Array): boolean =>
      a.every((value, at) => Object.is(value, b[at]));
    if (areSame(y, nextY) && areSame(p, nextP)) return;
    const fact = `\`${label}\` is true at the start, so it waits until it has been false`;
    this.problem.warn("true-at-start", `${fact}. Add \`, also at start\` or \`, not at start\``);
  }

  /** Looks at the tests. Tells whether one has turned true. */
  notice(reading: Reading = this.now): boolean {
    let hasTurned = false;
    for (const watched of this.watched) {
      const isTrue = Boolean(reading(watched.trigger));
      if (isTrue === watched.isTrue) continue;
      watched.isTrue = isTrue;
      if (isTrue) this.plan(watched);
      else this.cancel((event) => event.watched === watched && !this.isDue(event));
      hasTurned ||= isTrue;
    }
    return hasTurned;
  }

  private plan(watched: Watched): void {
    const { t, y, p } = this.problem;
    const { change, trigger, pileUp } = watched;
    pileUp.note();
    const delay = trigger.delay?.(t, y, p) ?? 0;
    if (!(delay >= 0)) {
      const problem = `the delay of \`${change.label}\` is ${rounded(delay)}`;
      this.problem.fail("bad-change", problem, "Give one that is at least 0.", change.label);
    }
    const values = trigger.usesEarlyValues ? this.newValuesOf(change) : undefined;
    this.pending.push({ watched, time: delay ? tidyTime(t + delay) : t, values });
  }

  private cancel(isUndone: (event: Pending) => boolean): void {
    this.pending = this.pending.filter((own) => own.watched.trigger.persists || !isUndone(own));
  }

  private isDue({ time }: { readonly time: number }): boolean {
    return time <= this.problem.t + SAME_TIME * Math.abs(this.problem.t);
  }

  /**
   * Applies the changes that are due, with any that these set off. Tells whether there were any.
   */
  fireDue(reading: Reading = this.now): boolean {
    let hasFired = false;
    for (const own of this.scheduled) {
      for (; this.isDue(own); own.time = nextOf(own.times)) {
        this.apply(own.change, undefined, reading);
        hasFired = true;
      }
    }
    for (let event = this.takeEvent(); event; event = this.takeEvent()) {
      const { change, pileUp } = event.watched;
      pileUp.noteChange(this.apply(change, event.values, reading).y);
      hasFired = true;
    }
    return hasFired;
  }

  /** Of the events that are due: the highest priority, and then the first in the spec. */
  private takeEvent(): Pending | undefined {
    const { t, y, p } = this.problem;
    let first: Pending | undefined;
    let highest = -Infinity;
    for (const event of this.pending) {
      if (!this.isDue(event)) continue;
      const { trigger, rank, change } = event.watched;
      const priority = trigger.priority?.(t, y, p) ?? -Infinity;
      if (Number.isNaN(priority)) this.failWithNaN("the priority of", change.label);
      const isAhead =
        !first || priority > highest || (priority === highest && rank < first.watched.rank);
      if (!isAhead) continue;
      first = event;
      highest = priority;
    }
    if (first) this.pending.splice(this.pending.indexOf(first), 1);
    return first;
  }

  private failWithNaN(what: string, label: string): never {
    const remedy = "Look for a division by zero, or a root or logarithm of a negative number.";
    this.problem.fail("bad-change", `${what} \`${label}\` is not a finite number`, remedy, label);
  }

  /** Such a state is tied to its rate, and would not keep the value that it is given. */
  private refuseJump(state: number, label: string): never {
    const { values } = this.problem;
    const derivative = `the ${OPERATORS[values.operator()].adjective} derivative`;
    const problem =
      `\`${label}\` sets the state ${values.stateNames[state]}, ` +
      `which ${derivative} does not cover`;
    this.problem.fail("bad-change", problem, "Switch a fast flow on and off in its place.", label);
  }

  /** Every right side sees the values from before the change. */
  private newValuesOf({ apply, label }: KernelChange): NewValues {
    const { t, y, p, kernel } = this.problem;
    const next = { y: y.slice(), p: p.slice(0, kernel.initialAt) };
    apply(t, y, p, next.y, next.p);
    if (!allFinite(next.y) || !allFinite(next.p)) this.failWithNaN("a new value of", label);
    apply(t, y, p, next.y.fill(NaN), next.p.fill(NaN));
    return next;
  }

  private apply(change: KernelChange, early: NewValues | undefined, reading: Reading): NewValues {
    const { problem } = this;
    const { t, y, p, end, values } = problem;
    values.enter(t, end);
    const next = early ?? this.newValuesOf(change);
    for (const [i, value] of next.y.entries()) {
      if (Number.isNaN(value) || value === y[i]) continue;
      if (values.a[i]! > 0) this.refuseJump(i, change.label);
      y[i] = value;
      problem.firstJump = Math.min(problem.firstJump, t);
    }
    for (const [i, value] of next.p.entries()) if (!Number.isNaN(value)) p[i] = value;
    problem.noteEvent(change.label);
    if (!this.hasTests) return next;
    values.enter(t, end);
    this.afterChange();
    this.notice(reading);
    this.cancel(({ watched }) => !watched.isTrue);
    return next;
  }
}
