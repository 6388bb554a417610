import { Changes } from "../core/changes.js";
import { OptionError } from "../core/errors.js";
import type { StochasticMethod } from "../core/methods.js";
import { DEFAULT_SEED } from "../core/options.js";
import type { Problem } from "../core/problem.js";
import type { Reactions } from "../core/reactions.js";
import { checkEquations } from "../core/support.js";
import type { Interval } from "../numerics/intervals.js";
import { Bounding } from "./bounding.js";
import { failToKeepUp, requireCounts, roundCounts } from "./counts.js";
import { Exact } from "./exact.js";
import { Leaps } from "./leaps.js";
import { Network } from "./network.js";
import { Random } from "./random.js";
import { Windows } from "./windows.js";

const DEFAULT_MAX_EVENTS = 1e8;
/** The generated loop counts its events in a small whole number. */
const MOST_AT_ONCE = 1e6;
/** Where a leap does not pay, at least this many single events come before the next try. */
const EVENTS_BETWEEN_TRIES = 100;

const LEAPS_OVER_EQUALITY =
  "a `when` statement tests a count for equality or for a range, and a leap may pass over it: " +
  "use a single >= or <=, or the method `ssa`";

/** Takes from a path what it wants to keep. */
export interface PathObserver {
  /** The next time it needs, or Infinity. */
  readonly wanted: number;
  /** Whether it follows outputs between events, and so needs a stop wherever one jumps. */
  readonly samplesOutputs?: boolean;
  /** The problem's states and parameters are final for its time. */
  atStop(): void;
  /**
   * With this, it sees every event and leap, before any change that follows. `arrived` has the
   * states that a leap has led to, before any single event at its end.
   */
  afterMove?(arrived: Float64Array | undefined): void;
}

/** Refuses a model whose flows cannot be taken as events. */
export function reactionsFor({ kernel }: Problem, method: StochasticMethod): Reactions {
  const found = kernel.reactions!();
  if (!("problem" in found)) return found;
  throw new OptionError(`\`${method}\` ${found.problem}`, found.remedy, "unsupported");
}

/** Takes a problem along a random path, with a stop at every switch and change. */
export class Walker {
  private readonly random = new Random();
  private readonly network: Network;
  private readonly exact: Exact;
  private readonly leaps: Leaps;
  private readonly changes: Changes | undefined;
  /** In each, no test turns by the passing of time alone. */
  private readonly testWindows: Windows | undefined;
  private readonly truths: Interval[] = [];
  /** How many single events are to come before a leap is tried. */
  private singles = 0;

  constructor(
    private readonly problem: Problem,
    readonly code: Reactions,
  ) {
    this.network = new Network(problem, code);
    this.exact = new Exact(this.network, this.random);
    this.leaps = new Leaps(this.network, this.random);
    this.changes =
      problem.kernel.changes.length > 0 ? new Changes(problem, () => this.round()) : undefined;
    this.testWindows =
      code.tests?.bounds && new Windows(problem, (from, to) => this.testsStand(from, to));
  }

  /** Takes a problem that has begun to its end, with the random numbers of this run. */
  walk(method: StochasticMethod, run: number, observer: PathObserver): void {
    const { problem } = this;
    const { seed = DEFAULT_SEED, maxSteps = DEFAULT_MAX_EVENTS } = problem.settings;
    problem.method = method;
    problem.maxSteps = maxSteps;
    checkEquations(method, problem, problem.values.lowestOrder());
    requireCounts(problem, this.network.counted);
    this.random.begin(seed, run);
    // Bounds find such switches in rates and tests, far sooner than the clock does.
    const { clock } = problem.values;
    clock.findsOnlyLinear = !observer.samplesOutputs && !problem.kernel.rt;
    try {
      this.changes?.begin();
      for (;;) {
        const limit = this.passStop();
        observer.atStop();
        if (problem.t >= problem.end) return;
        this.cross(limit, observer);
      }
    } finally {
      clock.findsOnlyLinear = false;
    }
  }

  /** Makes the changes that are due, and returns the time of the next stop. */
  private passStop(): number {
    const { changes } = this;
    const { t, end, values } = this.problem;
    if (changes?.hasTests) {
      values.enter(t, end);
      changes.notice();
    }
    if (changes?.fireDue()) this.round();
    return values.enter(t, Math.min(end, changes?.next ?? end));
  }

  private round(): void {
    roundCounts(this.problem, this.network.counted, this.random);
  }

  /** Goes on to the limit, or until a test turns true. */
  private cross(limit: number, observer: PathObserver): void {
    const { problem, testWindows, code } = this;
    const isLeaping = problem.method === "tau";
    const most = code.tests || observer.afterMove ? 1 : MOST_AT_ONCE;
    this.network.restart();
    testWindows?.restart();
    this.singles = isLeaping ? 0 : Infinity;
    if (!isLeaping) this.exact.restart(limit);
    for (;;) {
      testWindows?.fit(problem.t, limit);
      const until = Math.min(limit, observer.wanted, testWindows?.end ?? Infinity);
      const hasLeapt = this.move(until, limit, most);
      observer.afterMove?.(hasLeapt ? this.leaps.arrived : undefined);
      if (problem.t >= limit || (code.tests && this.changes!.notice())) return;
      observer.atStop();
    }
  }

  /** Makes one leap, or up to `most` events. Tells whether it was a leap. */
  private move(until: number, limit: number, most: number): boolean {
    const { problem, exact, code } = this;
    const allowed = Math.ceil(problem.maxSteps - problem.steps);
    if (allowed <= 0) failToKeepUp(problem, this.network.counted);
    if (this.singles === 0) {
      if (this.leaps.leap(until)) {
        if (code.tests?.hasEquality) problem.warn("accuracy", LEAPS_OVER_EQUALITY);
        return true;
      }
      exact.restart(limit);
      this.singles = Math.max(EVENTS_BETWEEN_TRIES, code.count);
    }
    this.singles -= exact.advance(until, Math.min(most, this.singles, allowed));
    return false;
  }

  private testsStand(from: number, to: number): boolean {
    const { truths, problem, network } = this;
    this.code.tests!.bounds!(new Bounding(from, to), problem.y, network.p, truths);
    return truths.every(({ low, high }) => low === high);
  }
}
