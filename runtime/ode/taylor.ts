import type { Goal } from "../core/integrate.js";
import {
  type AdaptiveStepper,
  allFinite,
  copy,
  type Polynomials,
  type Problem,
} from "../core/problem.js";
import {
  HIGHEST_DEGREE,
  LEAP,
  RUN,
  SAFETY,
  type TaylorRecurrences,
  TIME_ROUNDING,
} from "../core/taylor-recurrences.js";
import { UNSET } from "../core/unset.js";
import { greater, lesser } from "../numerics/extremes.js";
import { firstStep, MIN_STEP } from "./step-size.js";
import { firstDegree } from "./taylor-degree.js";
import { TaylorSeries } from "./taylor-series.js";

/** The first unit of time, in first steps of a Runge-Kutta method. */
const FIRST_UNIT = 10;
const MAX_ATTEMPTS = 8;
/** The share of a state that rounding adds to a polynomial's slope. */
const STATE_ROUNDING = 2e-13;
/** WebAssembly counts in 32 bits. */
const MAX_MARCH = 1e6;

/** The step times the largest rate at which the method turns unstable, to within 2%. */
const stabilityLimit = (degree: number): number => 1.33 + 0.374 * degree;

/**
 * The series of the model's own recurrences, restarted at every step. The model's `march` takes
 * the plain steps, and leaves to this class the last of an `advance` and any that is in doubt.
 * Which of the two takes a step makes no difference to it.
 */
export class Taylor implements AdaptiveStepper, Polynomials {
  taken = UNSET;
  /** Set when there is no usable series, as at 0/0 or a root of 0. The last step failed then. */
  hasFailed = false;
  /** `advance` returns once the run has this many steps. */
  pauseAt = Infinity;
  readonly series: TaylorSeries;
  private degree = 0;
  private watched = 0;
  private isFresh = true;
  /** How many steps of the coming `advance` were taken beside another run, if it has begun. */
  private marched = -1;

  constructor(
    private readonly problem: Problem,
    private readonly recurrences: TaylorRecurrences,
  ) {
    this.series = new TaylorSeries(recurrences, problem.kernel.size);
  }

  begin(): void {
    this.series.update();
    const tolerance = SAFETY * this.problem.tolerance.rtol;
    this.degree = firstDegree(
      this.series.lane.arrays.run,
      this.recurrences.highestDegree,
      tolerance,
    );
  }

  restart(limit: number): void {
    const { problem, series } = this;
    const { run, y, p, limits } = series.lane.arrays;
    problem.tolerance.keepLimitsIn(limits);
    run[RUN.rtol] = problem.tolerance.rtol;
    this.restartWatch();
    this.recurrences.pack(problem.p, p);
    copy(problem.y, y);
    this.taken = FIRST_UNIT * firstStep(problem, series.ratesAt(problem.t, 1), limit);
    this.hasFailed = false;
    this.isFresh = true;
    this.marched = -1;
  }

  private restartWatch(): void {
    const { watch } = this.problem;
    const { run } = this.series.lane.arrays;
    this.watched = watch?.states.length ?? 0;
    run[RUN.longestWatched] = watch?.longestStep ?? Infinity;
    for (let k = 0; k < this.watched; k++) {
      run[RUN.watched + k] = watch!.states[k]!;
      run[RUN.courses + k] = 0;
    }
  }

  /** After a step that had to be shortened, the watch knows nothing. */
  mayTurn(): boolean {
    return this.isFresh || this.series.lane.arrays.run[RUN.mayTurn]! > 0;
  }

  integral(time: number, state: number): number {
    return this.series.integral(time, state);
  }

  advance(limit: number, wanted: number): void {
    const { problem, series } = this;
    if (!problem.hasSeries) {
      this.hasFailed = true;
      return;
    }
    const { table } = problem;
    const { run } = series.lane.arrays;
    let { marched } = this;
    this.marched = -1;
    if (table && table.values === series.draft && wanted > problem.t) {
      run[RUN.row] = table.filled;
      run[RUN.lowest] = 0;
      marched = series.march(this.prepareMarch(limit, limit), table.rows, 0);
      table.filled = run[RUN.row]! | 0;
      if (run[RUN.lowest]! < 0) table.mayBeNegative = true;
    } else if (marched < 0)
      marched = series.march(this.prepareMarch(limit, wanted), 0, this.watched);
    problem.t = run[RUN.origin]!;
    problem.steps += marched | 0;
    problem.evaluations += (marched | 0) + 1;
    this.degree = run[RUN.nextDegree]! | 0;
    this.conclude(limit);
  }

  /** Begins the next `advance` of two runs together. The other has joined this one's lanes. */
  marchBeside(other: Taylor, own: Goal, others: Goal): void {
    if (!this.problem.hasSeries || !other.problem.hasSeries) return;
    const most = Math.min(
      this.prepareMarch(own.limit, own.wanted),
      other.prepareMarch(others.limit, others.wanted),
    );
    this.marched = other.marched = this.series.marchBeside(other.series, most, this.watched) | 0;
  }

  /** Gives the number of steps that may go unattended. */
  private prepareMarch(limit: number, wanted: number): number {
    const { t, longestStep, steps, maxSteps } = this.problem;
    const { run } = this.series.lane.arrays;
    run[RUN.origin] = t;
    run[RUN.unit] = this.taken;
    run[RUN.degree] = this.degree;
    run[RUN.longestStep] = longestStep;
    run[RUN.limit] = limit;
    run[RUN.until] = lesser(limit, wanted);
    if (this.isFresh || this.recurrences.mayMislead) return 0;
    return lesser(MAX_MARCH, lesser(this.pauseAt - 1, maxSteps) - steps) | 0;
  }

  /** Takes the step that is proposed, or a shorter one if that does not hold. */
  private conclude(limit: number): void {
    const { problem, series } = this;
    const { run, y, c } = series.lane.arrays;
    let h = run[RUN.step]!;
    let reach = run[RUN.reach]!;
    let isInside = run[RUN.isOutside] === 0;
    // The last terms may vanish by chance. A step that leaps shows that, and is checked.
    const isChecked = this.isFresh || this.recurrences.mayMislead || h > LEAP * run[RUN.unit]!;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++, h /= LEAP, reach /= LEAP) {
      if (!(h > TIME_ROUNDING * Math.abs(problem.t) && h > MIN_STEP)) break;
      if (attempt > 0) isInside = series.moveTo(reach);
      if (!(isInside || allFinite(y)) || (isChecked && !this.holdsAt(h))) continue;
      copy(y, problem.y);
      this.taken = h;
      this.isFresh = attempt > 0;
      if (attempt > 0) this.restartWatch();
      return problem.finishStep(h, limit, isInside);
    }
    problem.y.set(c.subarray(0, y.length));
    this.hasFailed = true;
  }

  /**
   * Whether the polynomial still satisfies the equations at the end of the step: so well that the
   * defect there, kept up for the whole step, would be within the tolerance.
   */
  private holdsAt(h: number): boolean {
    const { t, tolerance } = this.problem;
    const { run, y, c } = this.series.lane.arrays;
    const slopes = this.series.slopesAt(h / run[RUN.unit]!);
    const rates = this.series.ratesAt(t + h, h);
    for (let i = 0; i < y.length; i++) {
      const size = greater(Math.abs(y[i]!), Math.abs(c[i]!));
      const allowed = tolerance.allowed(i, size) + STATE_ROUNDING * size;
      if (!(Math.abs(slopes[i]! - rates[i]!) <= allowed)) return false;
    }
    return true;
  }

  /** The step that the highest degree would take, if stability limited the last one. */
  stepAtHighestDegree(): number {
    const degree = this.series.lane.arrays.run[RUN.degree]!;
    return (this.taken * stabilityLimit(HIGHEST_DEGREE)) / stabilityLimit(degree);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    this.series.interpolate(time, into, at, stride);
  }
}
