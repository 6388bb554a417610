import type { Trial } from "../core/kernel.js";
import type { FixedMethod } from "../core/methods.js";
import { copy, type Problem } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { FixedStep } from "../ode/fixed-step.js";
import { Overlap, type Repeatable } from "../ode/overlap.js";
import { arrayTrial, TABLEAUS } from "../ode/tableaus.js";

const NO_ERROR = /* @__PURE__ */ new Float64Array(0);

/**
 * Fixed Runge-Kutta steps with a dense output for the delays to read: the cubic that has the slopes
 * of the first and last stages at its ends. With it, each method keeps its order.
 */
export class DelayedFixedStep extends FixedStep implements Repeatable {
  private readonly trial: Trial;
  private readonly overlap: Overlap;
  private readonly k: Float64Array;
  private readonly firstSlopes: Float64Array;
  private readonly next: Float64Array;
  private taken = UNSET;

  constructor(problem: Problem, method: FixedMethod) {
    super(problem, method);
    const { kernel } = problem;
    this.trial = arrayTrial(kernel, TABLEAUS[method]);
    this.overlap = new Overlap(problem, this);
    this.k = new Float64Array(kernel.size * this.stages);
    this.firstSlopes = this.k.subarray(0, kernel.size);
    this.next = new Float64Array(kernel.size);
  }

  /**
   * The integrator asks for one step at a time. The check of the run finds one that is unsettled.
   */
  protected override move(h: number): void {
    this.overlap.settle(h);
    copy(this.next, this.problem.y);
  }

  tryStep(h: number): Float64Array {
    const { t, y, p, kernel } = this.problem;
    this.taken = h;
    kernel.rhs(t, y, p, this.firstSlopes);
    this.trial(t, h, y, p, this.k, this.next, NO_ERROR);
    this.problem.evaluations += this.stages;
    return this.next;
  }

  override interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { previous, next, k, taken } = this;
    const share = (time - this.previousTime) / taken;
    const lastStage = k.length - next.length;
    for (let i = 0; i < next.length; i++) {
      const change = next[i]! - previous[i]!;
      const early = taken * k[i]! - change;
      const late = change - taken * k[lastStage + i]!;
      const bulge = (1 - share) * ((1 - share) * early + share * late);
      into[at + i * stride] = previous[i]! + share * (change + bulge);
    }
  }
}
