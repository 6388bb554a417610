import { magnitude } from "../numerics/intervals.js";
import { AtTime, type Enclosure, Enclosing } from "./enclosures.js";
import type { Recurrences } from "./kernel.js";
import type { Problem } from "./problem.js";
import { UNSET } from "./unset.js";

/** Within a step, a forcing may be this many times as steep as its ends and middle suggest. */
const MAX_STEEPNESS = 8;
/** A change counts from this share of `rtol`, and from this share of the value that changes. */
const NEGLIGIBLE = 1e-4;
const ROUNDING = 1e-13;
/** No window is shorter than this share of the time, or of the span. */
const RESOLUTION = 1e-13;
const GROWTH = 4;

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

  constructor(
    private readonly problem: Problem,
    private readonly forcings: Recurrences,
  ) {}

  restart(limit: number): void {
    const { t, tolerance } = this.problem;
    this.negligible = this.over(t, limit).map(
      ({ value }) => NEGLIGIBLE * tolerance.rtol * Math.min(1, magnitude(value) || 1),
    );
    this.until = t;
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

  private over(from: number, to: number): Enclosure[] {
    const bounds: Enclosure[] = [];
    this.forcings(new Enclosing(from, to), this.problem.p, [], bounds);
    return bounds;
  }

  private at(time: number): number[] {
    const values: number[] = [];
    this.forcings(new AtTime(time), this.problem.p, [], values);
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
