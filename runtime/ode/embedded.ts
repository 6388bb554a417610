import type { Trial } from "../core/kernel.js";
import type { EmbeddedMethod } from "../core/methods.js";
import { type AdaptiveStepper, copy, type Problem } from "../core/problem.js";
import { checkShrunk, firstStep, fitted } from "./step-size.js";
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

/** An adaptive Runge-Kutta pair of orders 5 and 4. */
export class Embedded implements AdaptiveStepper {
  taken = 0.5;
  private readonly trial: Trial;
  private readonly stages: number;
  private readonly k: Float64Array;
  private readonly firstSlopes: Float64Array;
  private readonly previous: Float64Array;
  private readonly next: Float64Array;
  private readonly error: Float64Array;
  private readonly weights = new Float64Array(7);
  private previousTime = 0.5;
  private h = 0.5;
  private lastNorm = 0.5;
  private isFresh = true;

  constructor(
    private readonly problem: Problem,
    private readonly method: EmbeddedMethod,
  ) {
    const { kernel } = problem;
    this.trial = kernel.trials[method] ?? arrayTrial(kernel, TABLEAUS[method]);
    this.stages = TABLEAUS[method].c.length;
    this.k = new Float64Array(kernel.size * this.stages);
    this.firstSlopes = this.k.subarray(0, kernel.size);
    this.previous = new Float64Array(kernel.size);
    this.next = new Float64Array(kernel.size);
    this.error = new Float64Array(kernel.size);
  }

  begin(): void {}

  restart(limit: number): void {
    this.evaluateFirstStage();
    this.h = firstStep(this.problem, this.firstSlopes, limit);
    this.lastNorm = 1e-2;
    this.isFresh = true;
  }

  private evaluateFirstStage(): void {
    const { problem } = this;
    problem.kernel.rhs(problem.t, problem.y, problem.p, this.firstSlopes);
    problem.evaluations++;
  }

  advance(limit: number): void {
    const { problem, k, next, error } = this;
    const { t, y, tolerance } = problem;
    if (!this.isFresh && this.method === "rkf45") this.evaluateFirstStage();
    else if (!this.isFresh) for (let i = 0; i < y.length; i++) k[i] = k[6 * y.length + i]!;
    this.isFresh = false;
    for (let growth = 5; ; growth = 1) {
      const h = fitted(Math.min(this.h, problem.longestStep), t, limit);
      this.trial(t, h, y, problem.p, k, next, error);
      problem.evaluations += this.stages - 1;
      const norm = tolerance.norm(error, y, next) / SAFETY;
      if (norm <= 1) {
        // Remembering the last error keeps the size steady at the edge of stability.
        this.h =
          h *
          Math.min(growth, 0.85 * Math.exp(0.04 * Math.log(this.lastNorm) - 0.17 * Math.log(norm)));
        this.lastNorm = Math.max(norm, 1e-4);
        return this.accept(h, limit);
      }
      this.h = h * (norm < Infinity ? Math.max(0.2, 0.85 * norm ** -0.2) : 0.2);
      checkShrunk(problem, this.h);
    }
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
    for (let s = 0; s < 7; s++) {
      const tail = TSIT5_DENSE[4 * s + 2]! + theta * TSIT5_DENSE[4 * s + 3]!;
      weights[s] = since * (TSIT5_DENSE[4 * s]! + theta * (TSIT5_DENSE[4 * s + 1]! + theta * tail));
    }
    for (let i = 0; i < size; i++) {
      let change = 0;
      for (let s = 0; s < 7; s++) change += weights[s]! * k[s * size + i]!;
      into[at + i * stride] = previous[i]! + change;
    }
  }
}
