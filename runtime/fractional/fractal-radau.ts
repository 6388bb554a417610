import { warnOfSteepStart } from "../core/singular-start.js";
import { warnOfFractalTime } from "./caveats.js";
import { FractionalRadau } from "./fractional-radau.js";

/** After a start other than 0, a step of this share of the time can hardly be made shorter. */
const SHORTEST_OF_TIME = 1e-14;

/** `FractionalRadau` with the factor τ·t^(τ − 1) of a fractal-fractional derivative. */
export class FractalRadau extends FractionalRadau {
  private isFractal = false;

  override begin(): void {
    super.begin();
    this.isFractal = this.problem.values.dimension !== 1;
    this.collocation.pace = this.isFractal ? this.pace : undefined;
    if (this.isFractal) warnOfFractalTime(this.problem);
  }

  /** The factor is infinite at the start, so the first step takes its mean. */
  private readonly pace = (offset: number, h: number): number => {
    const { t, start, values } = this.problem;
    const tau = values.dimension;
    return t === start ? h ** (tau - 1) : tau * (t - start + offset) ** (tau - 1);
  };

  protected override paceAtRestart(): number {
    return this.isFractal ? this.pace(0, 1) : 1;
  }

  /** The factor changes so fast near the start that a step must end just where the time does. */
  protected override stepTowards(limit: number): number {
    const { t } = this.problem;
    const h = super.stepTowards(limit);
    return this.isFractal && h !== limit - t ? t + h - t || h : h;
  }

  protected override errorNorm(h: number): number {
    const norm = super.errorNorm(h);
    const isShortest = h < SHORTEST_OF_TIME * Math.abs(this.problem.start) && this.isEarly(h);
    if (!(this.isFractal && isShortest && norm > 1)) return norm;
    warnOfSteepStart(this.problem, this.problem.start);
    return 1;
  }
}
