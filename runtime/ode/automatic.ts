import type { Goal } from "../core/integrate.js";
import type { Method } from "../core/methods.js";
import {
  type AdaptiveStepper,
  type Polynomials,
  type Problem,
  rowByRow,
  type Stepper,
} from "../core/problem.js";
import { Embedded } from "./embedded.js";
import { LargestRate } from "./largest-rate.js";
import { Radau } from "./radau.js";
import { Taylor } from "./taylor.js";

const CHECK_EVERY = 50;
/** With fewer explicit steps than this left, an implicit method cannot pay for itself. */
const WORTH_SWITCHING = 1500;
/** The step times the largest rate at which a method is stiff: 3/4 of its stability limit. */
const STIFF_FOR_TAYLOR = 5.5;
const STIFF_FOR_TSIT5 = 2.6;
/** Below this, an explicit method can take Radau's steps. */
const NO_LONGER_STIFF = 0.5;

/**
 * Takes Taylor steps where the model has a series, and Tsit5 steps where it has none. If
 * `noticesStiffness`, it moves to Radau while stability and not accuracy limits the step.
 */
export class Automatic implements Stepper {
  private readonly taylor: Taylor | undefined;
  private readonly noticesStiffness: boolean;
  private tsit5: Embedded | undefined;
  private radau: Radau | undefined;
  private rates: LargestRate | undefined;
  private current: AdaptiveStepper;
  /** The number of steps after which stiffness is next looked for. */
  private nextCheck = 0;

  constructor(
    private readonly problem: Problem,
    { noticesStiffness }: { noticesStiffness: boolean },
  ) {
    this.noticesStiffness = noticesStiffness;
    const { taylor } = problem.kernel;
    this.taylor = taylor && new Taylor(problem, taylor);
    this.current = this.taylor ?? this.rungeKutta();
  }

  private rungeKutta(): Embedded {
    return (this.tsit5 ??= new Embedded(this.problem, "tsit5"));
  }

  private implicit(): Radau {
    return (this.radau ??= new Radau(this.problem));
  }

  begin(): void {
    this.current = this.taylor ?? this.rungeKutta();
    this.problem.method = this.taylor ? "taylor" : "tsit5";
    this.nextCheck = CHECK_EVERY - 1;
    this.taylor?.begin();
  }

  draftTable(length: number): Float64Array | undefined {
    return this.taylor?.series.draftTable(length);
  }

  /** Before a run: takes the lane beside another's. Tells whether the two can step side by side. */
  joinLanes(leader: Automatic): boolean {
    return this.taylor?.series.joinLanes(leader.taylor!.series) ?? false;
  }

  /** Does what the next `advance` of this run and of the one beside it can share. */
  stepBeside(other: Automatic, own: Goal, others: Goal): void {
    if (this.current === this.taylor && other.current === other.taylor)
      this.taylor.marchBeside(other.taylor, own, others);
  }

  restart(limit: number): void {
    if (this.current === this.tsit5 && this.taylor) this.current = this.taylor;
    this.current.restart(limit);
  }

  private nameOf(stepper: AdaptiveStepper): Method {
    if (stepper === this.taylor) return "taylor";
    return stepper === this.tsit5 ? "tsit5" : "stiff";
  }

  private moveTo(stepper: AdaptiveStepper, limit: number): void {
    const { problem } = this;
    const name = this.nameOf(stepper);
    if (!problem.method.includes(name))
      problem.method = problem.steps ? `${problem.method}, ${name}` : name;
    this.current = stepper;
    stepper.begin();
    stepper.restart(limit);
  }

  prepare(limit: number): void {
    if (!this.noticesStiffness) return;
    if (this.problem.steps >= this.nextCheck) this.checkStiffness(limit);
    if (this.taylor) this.taylor.pauseAt = this.nextCheck;
  }

  advance(limit: number, wanted: number): void {
    this.current.advance(limit, wanted);
    if (this.current !== this.taylor || !this.taylor.hasFailed) return;
    this.moveTo(this.rungeKutta(), limit);
    this.rungeKutta().advance(limit);
  }

  private largestRate(): number {
    return (this.rates ??= new LargestRate(this.problem)).estimate();
  }

  private checkStiffness(limit: number): void {
    const { problem, current } = this;
    this.nextCheck = problem.steps + CHECK_EVERY;
    if (current === this.radau) {
      if (current.taken * this.largestRate() < NO_LONGER_STIFF)
        this.moveTo(this.taylor ?? this.rungeKutta(), limit);
      return;
    }
    const isTaylor = current === this.taylor;
    const step = isTaylor ? this.taylor.stepAtHighestDegree() : current.taken;
    if (problem.end - problem.t <= WORTH_SWITCHING * step) return;
    const stiff = isTaylor ? STIFF_FOR_TAYLOR : STIFF_FOR_TSIT5;
    if (step * this.largestRate() > stiff) this.moveTo(this.implicit(), limit);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    this.current.interpolate(time, into, at, stride);
  }

  lastPolynomials(): Polynomials | undefined {
    return this.current === this.taylor ? this.taylor : undefined;
  }

  tabulate(table: Float64Array, rows: number, from: number, to: number): boolean {
    return this.current === this.taylor
      ? this.taylor.series.tabulate(table, rows, from, to)
      : rowByRow(this.current, table, rows, from, to);
  }
}
