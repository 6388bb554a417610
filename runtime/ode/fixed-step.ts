import type { March } from "../core/kernel.js";
import type { FixedMethod } from "../core/methods.js";
import { allFinite, copy, type Problem, type Stepper } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { ON_GRID, SMALLER_STEP, snapped, stepOf } from "./grid.js";
import { arrayMarch, TABLEAUS } from "./tableaus.js";

/** The most steps between two checks that the state is still finite. */
const BATCH = 8192;

/**
 * Runge-Kutta on the grid start + n·step. Output between grid points takes a step aside, and leaves
 * the grid alone.
 */
export class FixedStep implements Stepper {
  private readonly march: March;
  protected readonly stages: number;
  protected readonly previous: Float64Array;
  private readonly aside: Float64Array;
  protected previousTime = UNSET;
  private h = UNSET;

  constructor(
    protected readonly problem: Problem,
    method: FixedMethod,
  ) {
    this.stages = TABLEAUS[method].c.length;
    this.march = problem.kernel.marches[method] ?? arrayMarch(problem.kernel, TABLEAUS[method]);
    this.previous = new Float64Array(problem.kernel.size);
    this.aside = new Float64Array(problem.kernel.size);
  }

  begin(): void {
    this.h = stepOf(this.problem);
  }

  restart(): void {}

  advance(limit: number, wanted: number): void {
    const { problem, h } = this;
    const position = (problem.t - problem.start) / h;
    const here = Math.floor(position + ON_GRID);
    const isOnGrid = position - here < ON_GRID;
    const goal = Math.ceil((Math.min(limit, wanted) - problem.start) / h - ON_GRID);
    const whole = isOnGrid ? Math.min(goal - here - 1, BATCH) : 0;
    if (whole > 0) this.take(h, whole, problem.start + (here + whole) * h);
    const gridTime = problem.start + (here + Math.max(whole, 0) + 1) * h;
    if (gridTime > limit + ON_GRID * h) return this.take(limit - problem.t, 1, limit);
    const time = snapped(gridTime, h, limit, wanted);
    this.take(isOnGrid ? h : gridTime - problem.t, 1, time);
  }

  protected move(h: number, steps: number): void {
    const { t, y, p } = this.problem;
    this.march(t, h, steps, y, p);
    this.problem.evaluations += steps * this.stages;
  }

  private take(h: number, steps: number, time: number): void {
    const { problem, previous } = this;
    copy(problem.y, previous);
    this.previousTime = problem.t;
    this.move(h, steps);
    if (!allFinite(problem.y)) {
      // Goes over the batch again step by step, to find where it fails.
      copy(previous, problem.y);
      for (let n = 0; steps > 1 && n < steps; n++) this.take(h, 1, problem.t + h);
      problem.stall(SMALLER_STEP);
    }
    problem.t = time;
    problem.steps += steps;
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { problem, aside } = this;
    copy(time === problem.t ? problem.y : this.previous, aside);
    if (time !== problem.t)
      this.march(this.previousTime, time - this.previousTime, 1, aside, problem.p);
    for (let i = 0; i < aside.length; i++) into[at + i * stride] = aside[i]!;
  }
}
