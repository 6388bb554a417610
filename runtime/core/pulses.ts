import { magnitude } from "../numerics/intervals.js";
import type { Forcings, Recurrences } from "./kernel.js";
import { BELL_SHARE, Lookout } from "./lookout.js";
import type { Problem } from "./problem.js";
import { UNSET } from "./unset.js";

const GROWTH = 2;
/** States leave their line, so a step takes only this share of the window that is clear. */
const TRUSTED = 0.5;
/** The share of a stretch that is looked at before a step has shown how the states move. */
const FIRST_WINDOW = 1e-4;

/** Keeps steps so short that no smooth pulse in time hides in one. */
export class Pulses {
  private readonly lookout: Lookout;
  /** The latest window in which nothing hides. */
  private until = UNSET;
  private width = UNSET;

  constructor(
    private readonly problem: Problem,
    private readonly forcings: Forcings,
  ) {
    this.lookout = new Lookout(problem, forcings.values, undefined, forcings.readsStates);
  }

  restart(limit: number): void {
    const { t } = this.problem;
    this.lookout.followTangent();
    const bounds = this.lookout.gauge(t, limit);
    // One rise or fall makes no pulse, and the error control sees it from the ends of a step.
    const { low, high } = bounds[0]!.slope;
    const isRamp = this.forcings.isLoneFactor && bounds.length === 1 && (low >= 0 || high <= 0);
    // It misjudges a step from where the slope is infinite, as that of sqrt(t) is at 0.
    const startsGently = magnitude(this.lookout.over(t, t)[0]!.slope) !== Infinity;
    this.until = isRamp && startsGently ? limit : t;
    this.width = limit - t;
  }

  /** How far the next step may go. */
  reach(limit: number): number {
    const { t } = this.problem;
    if (this.until - t > this.width / 2 || this.until >= limit) return this.until - t;
    this.width = this.lookout.clearWidth(t, Math.min(GROWTH * this.width, limit - t));
    this.until = this.width === limit - t ? limit : t + this.width;
    return this.width;
  }
}

/** The same for pulses that read states, which are taken to go on as in the latest step. */
export class Bells {
  private readonly lookout: Lookout;
  private width = UNSET;

  constructor(
    private readonly problem: Problem,
    values: Recurrences,
  ) {
    this.lookout = new Lookout(problem, values, BELL_SHARE);
  }

  restart(limit: number): void {
    const { t } = this.problem;
    this.lookout.followTangent();
    this.lookout.gauge(t, limit);
    this.width = Math.max(FIRST_WINDOW * (limit - t), this.lookout.shortest);
  }

  reach(): number {
    const { t, y, start, end } = this.problem;
    this.lookout.followChord(t, y);
    this.width = this.lookout.clearWidth(t, Math.min(GROWTH * this.width, end - start));
    return TRUSTED * this.width;
  }
}
