import { OptionError } from "../core/errors.js";
import type { March } from "../core/kernel.js";
import type { FixedMethod } from "../core/methods.js";
import { allFinite, copy, type Problem, type Stepper } from "../core/problem.js";
import { arrayMarch, TABLEAUS } from "./tableaus.js";

/** A time this many steps from a grid point is that point. */
export const ON_GRID = 1e-7;
export const SMALLER_STEP = "The step may be too large: try a smaller one, or the method `auto`. ";
const MAX_STEPS = 1e10;
const BATCH = 8192;

export function stepOf({ settings, start, end }: Problem): number {
  const step = settings.step ?? ((end - start) / 1000 || 1);
  if ((end - start) / step <= MAX_STEPS) return step;
  throw new OptionError(
    `a step of ${step} needs more than ${MAX_STEPS} steps`,
    "Use a larger step.",
    "limit",
  );
}

/** Runge-Kutta on the grid start + n·step. Output between grid points takes a step aside, and leaves the grid alone. */
export class FixedStep implements Stepper {
  private readonly march: March;
  private readonly previous: Float64Array;
  private readonly aside: Float64Array;
  private previousTime = 0.5;
  private h = 0.5;

  constructor(
    private readonly problem: Problem,
    private readonly method: FixedMethod,
  ) {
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
    const time =
      gridTime > limit - ON_GRID * h
        ? limit
        : Math.abs(gridTime - wanted) < ON_GRID * h
          ? wanted
          : gridTime;
    this.take(isOnGrid ? h : gridTime - problem.t, 1, time);
  }

  private take(h: number, steps: number, time: number): void {
    const { problem, previous } = this;
    copy(problem.y, previous);
    this.previousTime = problem.t;
    this.march(problem.t, h, steps, problem.y, problem.p);
    if (!allFinite(problem.y)) {
      copy(previous, problem.y);
      for (let n = 0; steps > 1 && n < steps; n++) this.take(h, 1, problem.t + h);
      problem.stall(SMALLER_STEP);
    }
    problem.t = time;
    problem.steps += steps;
    problem.evaluations += steps * TABLEAUS[this.method].c.length;
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const { problem, aside } = this;
    copy(time === problem.t ? problem.y : this.previous, aside);
    if (time !== problem.t)
      this.march(this.previousTime, time - this.previousTime, 1, aside, problem.p);
    for (let i = 0; i < aside.length; i++) into[at + i * stride] = aside[i]!;
  }
}
