import type { Trial } from "../core/kernel.js";
import type { EmbeddedMethod } from "../core/methods.js";
import { type AdaptiveStepper, copy, type Problem } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { Overlap, type Repeatable } from "./overlap.js";
import { checkShrunk, fitted, MAX_SHRINK, STEP_MARGIN, stepAfterStop } from "./step-size.js";
import { arrayTrial, TABLEAUS } from "./tableaus.js";

/** Tsitouras's interpolant: for each stage, its weight's coefficients of θ, θ², θ³ and θ⁴. */
// prettier-ignore
const TSIT5_DENSE = /* @__PURE__ */ Float64Array.from([
  1, -2.763706197274826, 2.9132554618219126, -1.0530884977290216,
  0, 0.1317, -0.2234, 0.1017,
  0, 3.9302962368947516, -5.941033872131505, 2.490627285651253,
  0, -12.411077166933676, 30.33818863028232, -16.548102889244902,
  0, 37.50931341651104, -88.1789048947664, 47.37952196281928,
  0, -27.896526289197286, 65.09189467479366, -34.87065786149661,
  0, 1.5, -4, 2.5,
]);

/** Errors add up over the steps, so each is kept this far below the tolerance. */
const SAFETY = 0.2;
/** Delays also read the dense output, which errs more than the ends of a step do. */
const SAFETY_WITH_DELAYS = 0.04;
const MAX_GROWTH = 5;
const TSIT5_STAGES = 7;

/**
 * The powers of this step's error and of the last one's in the next step's size. Remembering the
 * last keeps the size steady at the edge of stability (Hairer and Wanner's PI control).
 */
const PRESENT_POWER = 0.17;
const PAST_POWER = 0.04;
/** The error that is remembered at a restart, and the least that ever is. */
const FIRST_NORM = 1e-2;
const MIN_NORM = 1e-4;
/** The error that a step counts as having if it reads itself and does not settle. It halves it. */
const UNSETTLED_NORM = 14;

/** An adaptive Runge-Kutta pair of orders 5 and 4. */
export class Embedded implements AdaptiveStepper, Repeatable {
  taken = UNSET;
  private readonly trial: Trial;
  private readonly overlap: Overlap | undefined;
  private readonly stages: number;
  private readonly k: Float64Array;
  private readonly firstSlopes: Float64Array;
  private readonly previous: Float64Array;
  private readonly next: Float64Array;
  private readonly error: Float64Array;
  private readonly weights = new Float64Array(TSIT5_STAGES);
  private previousTime = UNSET;
  private h = UNSET;
  private lastNorm = UNSET;
  private isFresh = true;

  constructor(
    private readonly problem: Problem,
    private readonly method: EmbeddedMethod,
  ) {
    const { kernel } = problem;
    this.trial =
      kernel.trials[method] ??
      arrayTrial({ size: kernel.size, rhs: problem.rhs }, TABLEAUS[method]);
    this.overlap = problem.past && new Overlap(problem, this);
    this.stages = TABLEAUS[method].c.length;
    this.k = new Float64Array(kernel.size * this.stages);
    this.firstSlopes = this.k.subarray(0, kernel.size);
    this.previous = new Float64Array(kernel.size);
    this.next = new Float64Array(kernel.size);
    this.error = new Float64Array(kernel.size);
  }

  begin(): void {
    this.h = 0;
  }

  restart(limit: number): void {
    this.evaluateFirstStage();
    this.h = stepAfterStop(this.problem, this.firstSlopes, limit, this.h);
    this.lastNorm = FIRST_NORM;
    this.isFresh = true;
  }

  private evaluateFirstStage(): void {
    const { problem } = this;
    problem.rhs(problem.t, problem.y, problem.p, this.firstSlopes);
    problem.evaluations++;
  }

  /** The last stage of a Tsit5 step is the first of the next. */
  private renewFirstStage(): void {
    if (this.method === "rkf45") return this.evaluateFirstStage();
    const { k } = this;
    const size = this.next.length;
    for (let i = 0; i < size; i++) k[i] = k[(TSIT5_STAGES - 1) * size + i]!;
  }

  advance(limit: number): void {
    const { problem, overlap, next, error } = this;
    const { t, y, tolerance } = problem;
    if (!this.isFresh) this.renewFirstStage();
    this.isFresh = false;
    const safety = overlap ? SAFETY_WITH_DELAYS : SAFETY;
    for (let growth = MAX_GROWTH; ; growth = 1) {
      const h = fitted(Math.min(this.h, problem.longestStep), t, limit);
      let hasSettled = true;
      if (overlap) hasSettled = overlap.settle(h);
      else this.evaluateStages(h);
      const norm = hasSettled ? tolerance.norm(error, y, next) / safety : UNSETTLED_NORM;
      if (norm <= 1) {
        const exponent = PAST_POWER * Math.log(this.lastNorm) - PRESENT_POWER * Math.log(norm);
        this.h = h * Math.min(growth, STEP_MARGIN * Math.exp(exponent));
        this.lastNorm = Math.max(norm, MIN_NORM);
        return this.accept(h, limit);
      }
      // The error estimate goes with the fifth power of the step.
      const factor = norm < Infinity ? STEP_MARGIN * norm ** (-1 / 5) : 0;
      this.h = h * Math.max(MAX_SHRINK, factor);
      checkShrunk(problem, this.h);
    }
  }

  private evaluateStages(h: number): void {
    const { problem } = this;
    this.trial(problem.t, h, problem.y, problem.p, this.k, this.next, this.error);
    problem.evaluations += this.stages - 1;
  }

  tryStep(h: number): Float64Array {
    this.evaluateStages(h);
    copy(this.problem.y, this.previous);
    this.previousTime = this.problem.t;
    this.taken = h;
    return this.next;
  }

  private accept(h: number, limit: number): void {
    const { problem } = this;
    copy(problem.y, this.previous);
    copy(this.next, problem.y);
    this.previousTime = problem.t;
    this.taken = h;
    problem.finishStep(h, limit);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { previous, next, k, weights } = this;
    const size = previous.length;
    const since = time - this.previousTime;
    if (this.method === "rkf45") {
      // Fehlberg's pair has no interpolant, so it takes a shorter step aside.
      this.trial(this.previousTime, since, previous, this.problem.p, k, next, this.error);
      for (let i = 0; i < size; i++) into[at + i * stride] = next[i]!;
      return;
    }
    const theta = since / this.taken;
    for (let s = 0; s < TSIT5_STAGES; s++) {
      const tail = TSIT5_DENSE[4 * s + 2]! + theta * TSIT5_DENSE[4 * s + 3]!;
      weights[s] = since * (TSIT5_DENSE[4 * s]! + theta * (TSIT5_DENSE[4 * s + 1]! + theta * tail));
    }
    for (let i = 0; i < size; i++) {
      let change = 0;
      for (let s = 0; s < TSIT5_STAGES; s++) change += weights[s]! * k[s * size + i]!;
      into[at + i * stride] = previous[i]! + change;
    }
  }
}
