import { between, exactly, magnitude } from "../numerics/intervals.js";
import { AtTime, type Enclosure, Enclosing } from "./enclosures.js";
import type { Forcings } from "./kernel.js";
import type { Problem } from "./problem.js";
import { UNSET } from "./unset.js";

/** Within a step, a forcing may be this many times as steep as its ends and middle suggest. */
const MAX_STEEPNESS = 8;
/** A change counts from this share of `rtol`, and from this share of the value that changes. */
const NEGLIGIBLE = 1e-4;
const ROUNDING = 1e-13;
/** No window is shorter than this share of the time, or of the span. */
const RESOLUTION = 1e-13;
const GROWTH = 2;

/**
 * Keeps steps so short that no smooth pulse in time hides in one. Bounds on each forcing's slope
 * show what samples cannot.
 */
export class Pulses {
  /** For each forcing, the change that is too small to matter. */
  private negligible: number[] = [];
  /** The latest window in which nothing hides. */
  private until = UNSET;
  private width = UNSET;
  /** The states' rates at the restart. Only constant ones are read. */
  private readonly rates: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly forcings: Forcings,
  ) {
    this.rates = new Float64Array(problem.y.length);
  }

  restart(limit: number): void {
    const { t, y, p, tolerance } = this.problem;
    this.problem.rhs(t, y, p, this.rates);
    const bounds = this.over(t, limit);
    this.negligible = bounds.map(
      ({ value }) => NEGLIGIBLE * tolerance.rtol * Math.min(1, magnitude(value) || 1),
    );
    // One rise or fall makes no pulse, and the error control sees it from the ends of a step.
    const { low, high } = bounds[0]!.slope;
    const isRamp = this.forcings.isLoneFactor && bounds.length === 1 && (low >= 0 || high <= 0);
    // It misjudges a step from where the slope is infinite, as that of sqrt(t) is at 0.
    const startsGently = magnitude(this.over(t, t)[0]!.slope) !== Infinity;
    this.until = isRamp && startsGently ? limit : t;
    this.width = limit - t;
  }

  /** How far the next step may go. */
  reach(limit: number): number {
    const { t, start, end } = this.problem;
    if (this.until - t > this.width / 2 || this.until >= limit) return this.until - t;
    const shortest = RESOLUTION * Math.max(Math.abs(t), end - start);
    let width = Math.min(GROWTH * this.width, limit - t);
    while (width > shortest && this.mayHide(t, t + width)) width /= 2;
    this.width = width;
    this.until = width === limit - t ? limit : t + width;
    return width;
  }

  private clocksAt(time: number): number[] {
    const { t, y } = this.problem;
    const clocks: number[] = [];
    for (let i = 0; this.forcings.readsStates && i < y.length; i++)
      clocks.push(y[i]! + (time - t) * this.rates[i]!);
    return clocks;
  }

  private over(from: number, to: number): Enclosure[] {
    const bounds: Enclosure[] = [];
    const lasts = this.clocksAt(to);
    const clocks = this.clocksAt(from).map((first, i) => ({
      value: between(first, lasts[i]!),
      slope: exactly(this.rates[i]!),
    }));
    this.forcings.values(new Enclosing(from, to), this.problem.p, clocks, bounds);
    return bounds;
  }

  private at(time: number): number[] {
    const values: number[] = [];
    this.forcings.values(new AtTime(time), this.problem.p, this.clocksAt(time), values);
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
      const negligible = this.negligible[at]! + ROUNDING * Math.max(most, -least);
      if (value.high - value.low <= negligible) return false;
      return magnitude(slope) * (to - from) > MAX_STEEPNESS * (most - least) + negligible;
    });
  }
}
