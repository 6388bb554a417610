import type { KernelChange } from "./kernel.js";
import { allFinite, type Problem, type Stepper } from "./problem.js";
import { TRIGGERS } from "./triggers.js";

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

/** Every right side sees the values from before the change. */
function applyChanges(problem: Problem, schedule: Schedule): void {
  const { t, y, p } = problem;
  const nextY = y.slice();
  const nextP = p.slice();
  while (schedule[0]?.time === t) schedule.shift()!.apply(t, y, p, nextY, nextP);
  if (!allFinite(nextY))
    problem.fail(
      "bad-change",
      "a scheduled change gives a value that is not a number",
      "Check the `at` statement for this time.",
    );
  y.set(nextY);
  p.set(nextP);
}

/** Runs a problem to its end, with a forced stop at every switch and scheduled change. */
export function integrate(problem: Problem, stepper: Stepper, observer: Observer): void {
  const { values, end } = problem;
  const schedule = problem.kernel.changes.length ? scheduleOf(problem) : undefined;
  stepper.begin();
  for (;;) {
    if (schedule?.[0]?.time === problem.t) {
      values.enter(problem.t, end);
      applyChanges(problem, schedule);
    }
    const limit = values.enter(problem.t, Math.min(end, schedule?.[0]?.time ?? end));
    observer.atStop();
    if (problem.t >= end) return;
    problem.firstWanted = Math.min(observer.wanted, limit);
    if (problem.t > problem.start) problem.tolerance.release(problem.y);
    stepper.restart(limit);
    while (problem.t < limit) {
      stepper.advance(limit, observer.wanted);
      observer.afterStep(stepper, limit);
    }
  }
}
