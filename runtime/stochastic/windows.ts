import type { Problem } from "../core/problem.js";
import { UNSET } from "../core/unset.js";

/** As shares of the span: the narrowest window, and what counts as a narrow one. */
const NARROWEST = 1e-18;
const NARROW = 1e-6;
/** So many narrow windows in a row close in on nothing. Their bounds are merely loose. */
const PATIENCE = 2000;

/** Cuts time into windows, each about as wide as it can be while it passes a test. */
export class Windows {
  end = UNSET;
  private width = UNSET;
  private narrowInARow = 0;

  constructor(
    private readonly problem: Problem,
    private readonly passes: (from: number, to: number) => boolean,
  ) {}

  restart(): void {
    this.end = -Infinity;
    this.width = Infinity;
    this.narrowInARow = 0;
  }

  /** Opens a window at t, or narrows the present one. Tells whether it passes. */
  fit(t: number, limit: number): boolean {
    const span = this.problem.end - this.problem.start;
    if (t >= this.end) {
      this.narrowInARow = this.width < 2 * NARROW * span ? this.narrowInARow + 1 : 0;
      this.width = Math.min(Math.max(2 * this.width, Number.EPSILON * Math.abs(t)), limit - t);
      this.end = this.width === limit - t ? limit : t + this.width;
    }
    const least = span * (this.narrowInARow > PATIENCE ? NARROW : NARROWEST);
    while (!this.passes(t, this.end)) {
      const middle = (t + this.end) / 2;
      if (middle - t < least || middle === this.end) return false;
      this.width = middle - t;
      this.end = middle;
    }
    return true;
  }
}
