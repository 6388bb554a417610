import { between, exactly, magnitude } from "../numerics/intervals.js";
import { AtTime, Enclosing, type Enclosure } from "./enclosures.js";
import type { Recurrences } from "./kernel.js";
import type { Problem } from "./problem.js";
import { UNSET } from "./unset.js";

/** Within a step, a forcing may be this many times as steep as its ends and middle suggest. */
const MAX_STEEPNESS = 8;
/** A change counts from this share of `rtol`, and from this share of the value that changes. */
const NEGLIGIBLE = 1e-4;
const ROUNDING = 1e-13;
/** A bell that hides is far above its samples. Bounds over states are too loose for less. */
export const BELL_SHARE = 0.1;
/** No window is shorter than this share of the time, or of the span. */
const RESOLUTION = 1e-13;

/**
 * Tells whether a pulse may hide in a window of time, while the states move along a line. Bounds
 * on each formula's slope show what samples cannot.
 */
export class Lookout {
  /** For each formula, the change that is too small to matter. */
  private negligible: number[] = [];
  /** The line goes through y at t. */
  private t = UNSET;
  private readonly y: Float64Array;
  private readonly rates: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly values: Recurrences,
    private readonly ignored = ROUNDING,
    private readonly readsStates = true,
  ) {
    this.y = new Float64Array(problem.y.length);
    this.rates = new Float64Array(problem.y.length);
  }

  get shortest(): number {
    const { t, start, end } = this.problem;
    return RESOLUTION * Math.max(Math.abs(t), end - start);
  }

  /** Takes the tangent at the problem's time for the line. */
  followTangent(): void {
    const { t, y, p } = this.problem;
    this.problem.rhs(t, y, p, this.rates);
    this.t = t;
    this.y.set(y);
  }

  /** Takes the chord from the latest point to this one for the line. */
  followChord(t: number, y: Float64Array): void {
    for (let i = 0; i < this.y.length; i++) {
      if (t > this.t) this.rates[i] = (y[i]! - this.y[i]!) / (t - this.t);
      this.y[i] = y[i]!;
    }
    this.t = t;
  }

  /** Sets what is negligible by the bounds over a stretch, and gives them. */
  gauge(from: number, to: number): Enclosure[] {
    const { rtol } = this.problem.tolerance;
    const bounds = this.over(from, to);
    this.negligible = bounds.map(
      ({ value }) => NEGLIGIBLE * rtol * Math.min(1, magnitude(value) || 1),
    );
    return bounds;
  }

  /** Halves a window until nothing hides in it. */
  clearWidth(from: number, widest: number): number {
    let width = widest;
    while (width > this.shortest && this.mayHide(from, from + width)) width /= 2;
    return width;
  }

  private statesAt(time: number): number[] {
    const { t, y } = this;
    const states: number[] = [];
    for (let i = 0; this.readsStates && i < y.length; i++)
      states.push(y[i]! + (time - t) * this.rates[i]!);
    return states;
  }

  over(from: number, to: number): Enclosure[] {
    const bounds: Enclosure[] = [];
    const lasts = this.statesAt(to);
    const states = this.statesAt(from).map((first, i) => ({
      value: between(first, lasts[i]!),
      slope: exactly(this.rates[i]!),
    }));
    this.values(new Enclosing(from, to), this.problem.p, states, bounds);
    return bounds;
  }

  private at(time: number): number[] {
    const values: number[] = [];
    this.values(new AtTime(time), this.problem.p, this.statesAt(time), values);
    return values;
  }

  private mayHide(from: number, to: number): boolean {
    const samples = [from, (from + to) / 2, to].map((time) => this.at(time));
    return this.over(from, to).some(({ value, slope }, at) => {
      const seen = samples.map((sample) => sample[at]!);
      const least = Math.min(...seen);
      const most = Math.max(...seen);
      // A value that is not finite is in a branch that is not taken, or the solver will meet it.
      if (!Number.isFinite(most - least))
        return Number.isFinite(seen[0]) && !Number.isFinite(seen[1]);
      const negligible = this.negligible[at]! + this.ignored * Math.max(most, -least);
      if (value.high - value.low <= negligible) return false;
      return magnitude(slope) * (to - from) > MAX_STEEPNESS * (most - least) + negligible;
    });
  }
}
