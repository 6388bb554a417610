import { rounded } from "../core/errors.js";
import type { Problem } from "../core/problem.js";
import { SMALL_COUNT } from "../core/reactions.js";
import type { TestTrigger } from "../core/triggers.js";
import { failToKeepUp } from "./counts.js";
import type { Network } from "./network.js";
import { poisson } from "./poisson.js";
import type { Random } from "./random.js";

/** The share by which a count or a rate may change in a leap. Past the second, a step is coarse. */
const SHARE = 0.03;
const COARSE_SHARE = 0.1;
/** A rate may change by any share if that is worth fewer events than this. */
const NEGLIGIBLE_EVENTS = 0.05;
/** A leap of fewer events is no quicker than they are. */
const FEWEST_EVENTS = 10;
/** A leap is stretched by up to this share, so as not to leave a sliver before a stop. */
const STRETCH = 1e-9;

/**
 * Tau-leaping, with the rates at the middle of each leap. A reaction that moves a small count is
 * critical: it happens singly, and ends the leap.
 */
export class Leaps {
  /** The states at the end of the latest leap, before any critical event. */
  readonly arrived: Float64Array;
  private readonly problem: Problem;
  private readonly atStart: Float64Array;
  private readonly atMiddle: Float64Array;
  private readonly atEnd: Float64Array;
  private readonly tests: readonly TestTrigger[];
  private readonly isCritical: Uint8Array;
  private readonly isRead: Uint8Array;
  /** How fast the other reactions take from each state, and add to it. */
  private readonly losses: Float64Array;
  private readonly gains: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly random: Random,
  ) {
    const { problem, code, readers, isReadJointly } = network;
    this.problem = problem;
    this.arrived = new Float64Array(problem.y.length);
    this.losses = new Float64Array(problem.y.length);
    this.gains = new Float64Array(problem.y.length);
    this.atStart = new Float64Array(code.count);
    this.atMiddle = new Float64Array(code.count);
    this.atEnd = new Float64Array(code.count);
    this.tests = problem.kernel.changes.flatMap(({ trigger }) =>
      trigger.kind === "test" ? [trigger] : [],
    );
    this.isCritical = new Uint8Array(code.count);
    this.isRead = network
      .marked(code.tests?.reads ?? [])
      .map(
        (isTested, state) => isTested | isReadJointly[state]! | Math.sign(readers[state]!.length),
      );
  }

  /** Makes one leap, never past `until`, unless single events are as quick. Tells which. */
  leap(until: number): boolean {
    const { problem } = this;
    const { step } = problem.settings;
    const shortest = this.classify();
    const wanted = step ?? this.longestLeap();
    const rest = until - problem.t;
    let tau = rest <= wanted * (1 + STRETCH) ? rest : wanted;
    for (; tau >= shortest; tau /= 2) {
      if (!this.isSteadyInTime(tau)) continue;
      this.lookAtMiddle(tau);
      if (this.passesThreshold(tau)) continue;
      if (step !== undefined) this.judgeStep(step, tau);
      else if (!this.ratesKeepWithin(SHARE, tau, NEGLIGIBLE_EVENTS)) continue;
      if (this.tryLeap(tau, tau === rest ? until : problem.t + tau)) return true;
    }
    return false;
  }

  /** Works out the rates, and which are critical. Returns the shortest leap that pays. */
  private classify(): number {
    const { network, problem, atStart, isCritical, isRead, losses, gains } = this;
    const { t, y } = problem;
    network.rates(t, y, atStart);
    problem.evaluations++;
    for (let i = 0; i < y.length; i++) losses[i] = gains[i] = 0;
    let total = 0;
    let critical = 0;
    for (let j = 0; j < atStart.length; j++) {
      const rate = (atStart[j] = network.checked(j, atStart[j]!));
      const { moves } = network.reactions[j]!;
      isCritical[j] = 0;
      for (const { state, count } of moves)
        if ((count < 0 || isRead[state]) && y[state]! < SMALL_COUNT * Math.abs(count))
          isCritical[j] = 1;
      total += rate;
      if (isCritical[j]) critical += rate;
      else
        for (const { state, count } of moves)
          (count < 0 ? losses : gains)[state]! += rate * Math.abs(count);
    }
    return total > FEWEST_EVENTS * critical ? FEWEST_EVENTS / total : Infinity;
  }

  /** Gains and losses do not cancel, or the spread around a steady state would come out wrong. */
  private longestLeap(): number {
    const { problem, losses, gains, isRead } = this;
    let longest = Infinity;
    for (let i = 0; i < losses.length; i++) {
      const turnover = Math.max(losses[i]!, isRead[i] ? gains[i]! : 0);
      if (turnover > 0) longest = Math.min(longest, (SHARE * problem.y[i]!) / turnover);
    }
    return longest;
  }

  /** No leap passes over a pulse. */
  private isSteadyInTime(tau: number): boolean {
    const { network, problem } = this;
    if (!network.code.joint.bounds) return true;
    return network.bound(problem.t, problem.t + tau).every(({ low, high }) => {
      const change = high - low;
      return change <= SHARE * low || change * tau <= NEGLIGIBLE_EVENTS;
    });
  }

  /** Where the states are expected after this long. */
  private expectedAfter(time: number): Float64Array {
    const { problem, arrived: expected, losses, gains } = this;
    for (let i = 0; i < expected.length; i++) {
      const change = time * (gains[i]! - losses[i]!);
      expected[i] = change === 0 ? problem.y[i]! : Math.max(problem.y[i]! + change, 0);
    }
    return expected;
  }

  /**
   * Whether the states are expected to turn a test, or to make a rate jump. Halving such leaps
   * closes in on the threshold. To judge by the drawn states instead would bias them.
   */
  private passesThreshold(tau: number): boolean {
    const { problem, tests, atStart, atMiddle, atEnd } = this;
    const { t, y, p, kernel } = problem;
    if (tests.length === 0 && !kernel.stateSwitches) return false;
    const end = this.expectedAfter(tau);
    if (tests.some(({ holds }) => !holds(t, y, p) !== !holds(t, end, p))) return true;
    if (!kernel.stateSwitches) return false;
    this.network.rates(t + tau, end, atEnd);
    problem.evaluations++;
    return atEnd.some((rate, j) => {
      const jump = Math.abs(rate - 2 * atMiddle[j]! + atStart[j]!);
      return jump > SHARE * atStart[j]! && jump * tau > NEGLIGIBLE_EVENTS;
    });
  }

  private lookAtMiddle(tau: number): void {
    const { problem, atStart, atMiddle } = this;
    this.network.rates(problem.t + tau / 2, this.expectedAfter(tau / 2), atMiddle);
    problem.evaluations++;
    // The run may never get there, so a rate that is amiss is no error yet.
    for (let j = 0; j < atMiddle.length; j++)
      if (!(atMiddle[j]! < Infinity)) atMiddle[j] = atStart[j]!;
      else if (atMiddle[j]! < 0) atMiddle[j] = 0;
  }

  /** Whether each rate changes by at most this share up to the middle, or by so few events. */
  private ratesKeepWithin(share: number, tau: number, events: number): boolean {
    const { atStart, atMiddle } = this;
    for (let j = 0; j < atStart.length; j++) {
      const change = Math.abs(atMiddle[j]! - atStart[j]!);
      if (change > share * atStart[j]! && change * tau > events) return false;
    }
    return true;
  }

  private judgeStep(step: number, tau: number): void {
    const { problem, losses } = this;
    let drained = -1;
    for (let i = 0; i < losses.length; i++)
      if (losses[i]! * tau > COARSE_SHARE * (1 + STRETCH) * problem.y[i]! && losses[i]! > 0)
        drained = i;
    if (drained < 0 && this.ratesKeepWithin(COARSE_SHARE, tau, FEWEST_EVENTS)) return;
    if (problem.warnings.some(({ code }) => code === "coarse-step")) return;
    const share = rounded((100 * losses[drained]! * tau) / problem.y[drained]!, 2);
    const effect =
      drained < 0
        ? `a rate changes by more than ${100 * COARSE_SHARE}% in half a leap`
        : `one leap takes about ${share}% of ${problem.values.stateNames[drained]}`;
    const verdict = `the step ${rounded(step)} is too coarse to be trusted`;
    problem.warn("coarse-step", `${verdict}: at t = ${rounded(problem.t)}, ${effect}`);
  }

  /** Changes nothing if a count would fall below 0. */
  private tryLeap(tau: number, end: number): boolean {
    const { problem, network, random, arrived, atStart, atMiddle, isCritical } = this;
    const { y } = problem;
    let critical = 0;
    for (let j = 0; j < atMiddle.length; j++) if (isCritical[j]) critical += atMiddle[j]!;
    const taken = critical > 0 ? Math.min(tau, random.exponential() / critical) : tau;
    for (let i = 0; i < y.length; i++) arrived[i] = y[i]!;
    for (let j = 0; j < atMiddle.length; j++) {
      if (isCritical[j]) continue;
      const mean = taken * (atStart[j]! + (taken / tau) * (atMiddle[j]! - atStart[j]!));
      if (!(mean > 0)) continue;
      if (mean > Number.MAX_SAFE_INTEGER) return false;
      const events = poisson(random, mean);
      for (const { state, count } of network.reactions[j]!.moves) arrived[state]! += events * count;
    }
    const single = taken < tau ? this.pickCritical(critical) : -1;
    if (!this.isAllowed(single)) return false;
    for (let i = 0; i < y.length; i++) y[i] = arrived[i]!;
    problem.t = taken < tau ? Math.min(problem.t + taken, end) : end;
    if (single >= 0) network.fire(single);
    problem.steps++;
    for (const state of network.counted)
      if (y[state]! > Number.MAX_SAFE_INTEGER) failToKeepUp(problem, network.counted);
    return true;
  }

  /** A critical event that lacked something from the start is the model's fault, not the leap's. */
  private isAllowed(single: number): boolean {
    const { network, arrived, problem } = this;
    for (const state of network.counted) if (arrived[state]! < 0) return false;
    if (single < 0) return true;
    return network.reactions[single]!.moves.every(
      ({ state, count }) => arrived[state]! + count >= 0 || problem.y[state]! + count < 0,
    );
  }

  private pickCritical(total: number): number {
    const { atMiddle, isCritical } = this;
    let rest = this.random.uniform() * total;
    let picked = -1;
    for (let j = 0; j < atMiddle.length && rest >= 0; j++) {
      if (!isCritical[j] || atMiddle[j] === 0) continue;
      picked = j;
      rest -= atMiddle[j]!;
    }
    return picked;
  }
}
