import { hasMemory } from "../core/operators.js";
import { LEAST_POWER, powersAtStart, warnOfSteepStart } from "../core/singular-start.js";
import { UNSET } from "../core/unset.js";
import { type Memory, NoMemory } from "../ode/memory.js";
import { Radau } from "../ode/radau.js";
import { ModalMemory } from "./modal-memory.js";

const MAX_GROWTH = 3;
/** The first step and the floors stay this far below what the horizon suggests. */
const MARGIN = 0.1;
/** The horizon is at least this share of the time to the first output. */
const MIN_HORIZON = 1e-6;
/** It is at most this share of that time if something may happen on the way. */
const SURPRISE = 1e-4;
/** Shares of the time that can still be told apart from it, as a gap and as a step. */
const MIN_GAP = 1e-12;
const MIN_FIRST_STEP = 1e-14;
/** The shortest first step after a rate that is infinite. Its square must still be a number. */
const SHORTEST_STEP = 1e-100;
/** The modes are made once. After a later switch, steps may be this much shorter than the first. */
const LATER_STEPS = 1e-4;
/** The modes' error is this share of `rtol`, within these bounds. */
const MODES_SHARE = 0.05;
const MIN_MODES_ERROR = 1e-15;
const MAX_MODES_ERROR = 1e-5;

/** Radau IIA for derivatives with memory. For a model without any, it is plain Radau IIA. */
export class FractionalRadau extends Radau {
  private lowestOrder = UNSET;
  protected isFractional = false;
  private restartTime = UNSET;
  /**
   * How long after a restart the solution is first wanted, or starts to change. Errors from long
   * before have faded by then.
   */
  private horizon = UNSET;

  override begin(): void {
    super.begin();
    this.lowestOrder = this.problem.values.lowestOrder();
    this.isFractional = this.problem.values.operator() !== "ordinary";
    if (!this.isFractional) return;
    this.memories = [];
    this.maxGrowth = MAX_GROWTH;
  }

  override restart(limit: number): void {
    super.restart(limit);
    if (!this.isFractional) return;
    const { t, end, tolerance, values } = this.problem;
    this.restartTime = t;
    const pace = this.paceAtRestart();
    for (let i = 0; i < this.slopes.length; i++) this.slopes[i]! *= pace;
    this.horizon = this.findHorizon(pace);
    // The solution starts like t^q, which no polynomial fits. A step this short leaves no trace.
    const power = this.isSingular()
      ? this.startingPower()
      : 1 + this.lowestOrder + 2 * this.lostPower();
    const share = Math.max(tolerance.rtol ** (1 / power), this.lostPower() ? SHORTEST_STEP : 0);
    if (share === SHORTEST_STEP) warnOfSteepStart(this.problem);
    const traceless = MARGIN * this.horizon * share;
    this.h = Math.max(traceless, MIN_FIRST_STEP * Math.abs(t));
    // A floor is the size that the state will have reached when its error begins to matter.
    for (let i = 0; i < this.floors.length; i++) {
      const power = values.powers[i]! + this.lostPower();
      const damping = values.a[i] ? 1 + values.a[i]! * this.collocation.ownRate(i) : 1;
      const slope = (values.b[i]! * Math.abs(this.slopes[i]!)) / damping;
      this.floors[i] = hasMemory(power) ? MARGIN * slope * this.horizon ** power : 0;
    }
    if (this.memories.length > 0) return;
    const later = this.mayBeSurprised() ? MIN_FIRST_STEP * (end - t) : Infinity;
    this.memories = this.memoriesFor(Math.min(later, limit < end ? LATER_STEPS * this.h : this.h));
  }

  /** A factor of all right sides just after a restart. */
  protected paceAtRestart(): number {
    return 1;
  }

  /** The memory of some states, given that of the integral J^q. */
  protected memoryFor(integral: Memory): Memory {
    return integral;
  }

  /** A fractal-fractional state starts like t^(q + τ − 1). This is τ − 1 there, and otherwise 0. */
  private lostPower(): number {
    const { start, values } = this.problem;
    return this.restartTime === start ? values.dimension - 1 : 0;
  }

  protected isEarly(h: number): boolean {
    return this.problem.t + h - this.restartTime < this.horizon;
  }

  /** Whether a pulse or a switch may come, of which the rates at a restart show nothing. */
  private mayBeSurprised(): boolean {
    const { forcings, bells, stateSwitches } = this.problem.kernel;
    return forcings !== undefined || bells !== undefined || stateSwitches !== undefined;
  }

  private isSingular(): boolean {
    return this.problem.t === this.problem.singularTime;
  }

  /** No stage is at the start of a step, so a rate that is infinite there does no harm. */
  protected override slopeTime(): number {
    const { t, firstWanted } = this.problem;
    return this.isSingular() ? t + MARGIN * (firstWanted - t) : t;
  }

  /** A rate like t^(k − 1) moves a state like t^(q + k − 1), and leaves a trace like t^k. */
  private startingPower(): number {
    const { problem } = this;
    const { t, values } = problem;
    const powers = powersAtStart(problem).map((k) => k + this.lostPower());
    if (powers.some((k, i) => k + values.orders[i]! - 1 < LEAST_POWER)) problem.stall();
    const power = Math.min(1, ...powers);
    const shortest = Math.max(SHORTEST_STEP, MIN_FIRST_STEP * Math.abs(t));
    if (shortest ** power > problem.tolerance.rtol * this.horizon ** power)
      warnOfSteepStart(problem);
    return Math.max(power, Math.log(problem.tolerance.rtol) / Math.log(SHORTEST_STEP));
  }

  override advance(limit: number): void {
    const isPastHorizon = this.problem.t - this.restartTime > this.horizon;
    super.advance(limit);
    if (isPastHorizon) for (let i = 0; i < this.floors.length; i++) this.floors[i] = 0;
  }

  private findHorizon(pace: number): number {
    const { t, y, firstWanted, values } = this.problem;
    const gap = Math.max(firstWanted - t, MIN_GAP * Math.abs(t));
    this.collocation.linearise();
    let horizon = this.mayBeSurprised() ? Math.min(SURPRISE * gap, this.problem.longestStep) : gap;
    for (let i = 0; i < y.length; i++) {
      const relativeRate = y[i] ? Math.abs(this.slopes[i]! / y[i]!) : 0;
      const rate = Math.max(pace * this.collocation.ownRate(i), relativeRate);
      const power = values.powers[i]! + this.lostPower();
      horizon = Math.min(horizon, (Math.max(1, values.b[i]!) * rate) ** (-1 / power));
    }
    return Math.max(MIN_HORIZON * gap, horizon);
  }

  /** One memory for the states of each order. */
  private memoriesFor(shortestStep: number): Memory[] {
    const { values, start, end, tolerance } = this.problem;
    const byOrder = new Map<number, number[]>();
    values.orders.forEach((order, state) => {
      if (!byOrder.has(order)) byOrder.set(order, []);
      byOrder.get(order)!.push(state);
    });
    const wanted = MODES_SHARE * tolerance.rtol;
    const error = Math.min(MAX_MODES_ERROR, Math.max(wanted, MIN_MODES_ERROR));
    return [...byOrder.values()].map((states) => {
      const power = values.powers[states[0]!]!;
      const integral = hasMemory(power)
        ? new ModalMemory(states, power, end - start, shortestStep, error)
        : new NoMemory(states);
      return this.memoryFor(integral);
    });
  }

  /** Before the horizon, an error counts only for what will be left of it there. */
  protected override errorNorm(h: number): number {
    if (!this.isFractional) return super.errorNorm(h);
    const { t, values } = this.problem;
    const progress = (t + h - this.restartTime) / this.horizon;
    const isEarly = progress < 1;
    let norm = 0;
    for (let i = 0; i < this.floors.length; i++) {
      const order = values.orders[i]!;
      // At a restart, the slope of such a state is infinite.
      if (this.isFresh && (hasMemory(order) || this.isSingular() || this.lostPower() < 0)) continue;
      const fading = isEarly ? progress ** (1 - values.powers[i]!) : 1;
      const floor = isEarly ? this.floors[i]! : 0;
      norm = Math.max(norm, (this.errorOf(i, h) * fading) / this.allowed(i, floor));
    }
    return norm;
  }
}
