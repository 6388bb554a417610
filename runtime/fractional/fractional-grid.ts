import { rounded } from "../core/errors.js";
import { allFinite, copy, type Problem, type Stepper } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { type Modes, powerLawModes } from "../numerics/exponential-sums.js";
import { gamma } from "../numerics/special.js";
import { ON_GRID, SMALLER_STEP, snapped, stepOf } from "../ode/grid.js";
import { type History, LAGS, meanOverStep, NEAR, type Weights } from "./history.js";

const MODES_ERROR = 2e-12;

/**
 * What the fixed-step schemes for fractional equations share: the grid, and straight lines between
 * its points.
 */
export abstract class FractionalGrid implements Stepper {
  protected h = UNSET;
  /** The grid point that `current` belongs to. */
  protected index = 0;
  protected histories: History[] = [];
  /** x(0), plus any scheduled jumps so far. */
  protected readonly origin: Float64Array;
  protected readonly current: Float64Array;
  protected readonly rates: Float64Array;
  protected readonly previous: Float64Array;
  protected readonly shown: Float64Array;
  private hasWarned = false;

  constructor(protected readonly problem: Problem) {
    const { size } = problem.kernel;
    this.origin = new Float64Array(size);
    this.current = new Float64Array(size);
    this.rates = new Float64Array(size);
    this.previous = new Float64Array(size);
    this.shown = new Float64Array(size);
  }

  /** The sums that a state of order q needs, given the power law's modes in units of one step. */
  protected abstract historyFor(q: number, modes: Modes): History;
  /** Moves `current` to the next grid point. */
  protected abstract step(): void;

  begin(): void {
    const { problem } = this;
    this.h = stepOf(problem);
    this.index = 0;
    this.hasWarned = false;
    const longest = (problem.end - problem.start) / this.h + 2 * NEAR;
    // A faster mode has died out before a value leaves the `NEAR` latest.
    const fastest = -Math.log(MODES_ERROR) / NEAR;
    const byOrder = new Map<number, Modes>();
    this.histories = Array.from(problem.values.powers, (q) => {
      if (!byOrder.has(q)) byOrder.set(q, powerLawModes(q, longest, fastest, MODES_ERROR));
      return this.historyFor(q, byOrder.get(q)!);
    });
    for (const array of [this.origin, this.current, this.previous, this.shown])
      array.set(problem.y);
  }

  restart(): void {
    const { problem, origin, current, previous, shown } = this;
    for (let i = 0; i < origin.length; i++) {
      const jump = problem.y[i]! - shown[i]!;
      for (const array of [origin, current, previous]) array[i] = array[i]! + jump;
    }
    if (Math.abs((problem.t - problem.start) / this.h - this.index) <= ON_GRID) return;
    if (this.hasWarned) return;
    this.hasWarned = true;
    const which = `the switch at t = ${rounded(problem.t)}`;
    problem.warn("accuracy", `${which} falls between two steps, so it acts up to one step late`);
  }

  advance(limit: number, wanted: number): void {
    const { problem, h, current, previous } = this;
    const goal = Math.ceil((Math.min(limit, wanted) - problem.start) / h - ON_GRID);
    const reached = problem.start + this.index * h;
    // After a stop between two grid points, the grid is already ahead of the problem.
    const isAhead = reached > problem.t + ON_GRID * h;
    const last = Math.max(goal, isAhead ? this.index : this.index + 1);
    for (; this.index < last; this.index++, problem.steps++) {
      copy(current, previous);
      problem.past?.attempt(h);
      this.step();
      if (allFinite(current)) continue;
      problem.t = problem.start + this.index * h;
      copy(previous, problem.y);
      problem.stall(SMALLER_STEP);
    }
    const time = problem.start + last * h;
    problem.t = snapped(time, h, limit, wanted);
    this.interpolate(problem.t, problem.y, 0, 1);
    copy(problem.y, this.shown);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { current, previous } = this;
    const behind = this.index - (time - this.problem.start) / this.h;
    const share = behind < ON_GRID ? 0 : behind;
    for (let i = 0; i < current.length; i++)
      into[at + i * stride] = current[i]! + share * (previous[i]! - current[i]!);
  }

  /** The weights of J^q for a right side that is constant in each step. */
  protected rectangles(q: number, { rates, weights }: Modes): Weights {
    const scale = this.h ** q;
    return {
      near: LAGS.map((k) => (scale * ((k + 1) ** q - k ** q)) / gamma(q + 1)),
      far: rates.map(
        (rate, i) => scale * weights[i]! * Math.exp(-rate * NEAR) * meanOverStep(rate),
      ),
    };
  }

  protected evaluate(index: number, state: Float64Array): void {
    const { problem } = this;
    problem.kernel.rhs(problem.start + index * this.h, state, problem.p, this.rates);
    problem.evaluations++;
  }
}
