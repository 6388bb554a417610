import { type AdaptiveStepper, allFinite, copy, type Problem } from "../core/problem.js";
import { Memory } from "../fractional/memory.js";
import { Collocation, project } from "./collocation.js";
import { COLLOCATION, EIGENVALUES_RE, NODES, STAGES } from "./radau-constants.js";
import { checkShrunk, firstStep, fitted } from "./step-size.js";

/**
 * Adaptive Radau IIA, for stiff ordinary equations and, on a compressed kernel, for Caputo equations. The error is
 * judged by how the slope jumps from one step's polynomial to the next, which bounds that of the dense output too.
 */
export class Radau implements AdaptiveStepper {
  taken = 0.5;
  private readonly collocation: Collocation;
  /** For each state, the coefficients of θ to θ⁵ in the last step. */
  private readonly polynomials: Float64Array;
  private readonly changes: Float64Array;
  private readonly previous: Float64Array;
  /** Each state's slope at the end of the last step. */
  private readonly slopes: Float64Array;
  /** The size that a fractional state will have reached when its error begins to matter. */
  private readonly sizes: Float64Array;
  private memories: Memory[] = [];
  private lowestOrder = 0.5;
  private h = 0.5;
  private previousTime = 0.5;
  private restartTime = 0.5;
  /** How long after a restart the solution is first wanted, or starts to change. Errors from long before have faded. */
  private horizon = 0.5;
  private isFresh = true;

  constructor(private readonly problem: Problem) {
    const { size } = problem.kernel;
    this.collocation = new Collocation(problem);
    [this.polynomials, this.changes] = [
      new Float64Array(STAGES * size),
      new Float64Array(STAGES * size),
    ];
    [this.previous, this.slopes, this.sizes] = [
      new Float64Array(size),
      new Float64Array(size),
      new Float64Array(size),
    ];
  }

  begin(): void {
    this.memories = [];
    this.lowestOrder = this.problem.values.lowestOrder();
  }

  restart(limit: number): void {
    const { problem, slopes, sizes, lowestOrder } = this;
    const { t, y, tolerance, values } = problem;
    problem.kernel.rhs(t, y, problem.p, slopes);
    if (!allFinite(slopes)) problem.stall();
    this.restartTime = t;
    this.isFresh = true;
    this.h = firstStep(problem, slopes, limit);
    if (lowestOrder < 1) {
      this.collocation.linearise();
      const gap = Math.max(problem.firstWanted - t, 1e-12 * Math.abs(t));
      const timeScale = (i: number): number =>
        Math.max(this.collocation.ownRate(i), y[i] ? Math.abs(slopes[i]! / y[i]) : 0) **
        (-1 / values.orders[i]!);
      this.horizon = Math.max(
        1e-6 * gap,
        y.reduce((least, _, i) => Math.min(least, timeScale(i)), gap),
      );
      // The solution starts like t^q, which no polynomial fits. A first step this short leaves no trace.
      this.h = Math.max(
        0.1 * this.horizon * tolerance.rtol ** (1 / (1 + lowestOrder)),
        1e-14 * Math.abs(t),
      );
    }
    for (let i = 0; i < y.length; i++)
      sizes[i] =
        values.orders[i]! < 1 ? 0.1 * Math.abs(slopes[i]!) * this.horizon ** values.orders[i]! : 0;
    if (this.memories.length === 0)
      this.memories = this.memoriesFor(limit < problem.end ? 1e-4 * this.h : this.h);
  }

  private memoriesFor(shortest: number): Memory[] {
    const { values, start, end, tolerance } = this.problem;
    const groups = new Map<number, number[]>();
    values.orders.forEach(
      (order, state) => groups.get(order)?.push(state) ?? groups.set(order, [state]),
    );
    const error = Math.min(1e-5, Math.max(0.05 * tolerance.rtol, 1e-15));
    return [...groups].map(
      ([order, states]) => new Memory(states, order, end - start, shortest, error),
    );
  }

  /** Carries the last polynomial on, unless the step has grown so much that no guess is better. */
  private guess(h: number): void {
    const { increments } = this.collocation;
    const ratio = h / this.taken;
    for (let i = 0; i < this.previous.length; i++) {
      const reached = this.problem.y[i]! - this.previous[i]!;
      for (let s = 0; s < STAGES; s++)
        increments[STAGES * i + s] =
          this.isFresh || ratio > 2.5 ? 0 : this.changeAt(i, 1 + ratio * NODES[s]!) - reached;
    }
  }

  private changeAt(i: number, theta: number): number {
    const c = this.polynomials;
    const at = STAGES * i;
    return (
      theta *
      (c[at]! +
        theta * (c[at + 1]! + theta * (c[at + 2]! + theta * (c[at + 3]! + theta * c[at + 4]!))))
    );
  }

  private errorNorm(h: number): number {
    const { y, t, tolerance, values } = this.problem;
    const { increments } = this.collocation;
    const early = this.lowestOrder < 1 ? Math.min(1, (t + h - this.restartTime) / this.horizon) : 1;
    let norm = 0;
    for (let i = 0; i < y.length; i++) {
      const order = values.orders[i]!;
      if (this.isFresh && order < 1) continue;
      const error =
        Math.abs(h * this.slopes[i]! - project(COLLOCATION, 0, increments, i)) / EIGENVALUES_RE[0]!;
      const size = Math.max(
        early < 1 ? this.sizes[i]! : 0,
        Math.abs(y[i]!),
        Math.abs(y[i]! + increments[STAGES * i + STAGES - 1]!),
      );
      norm = Math.max(
        norm,
        (error * (early < 1 ? early ** (1 - order) : 1)) /
          (tolerance.allowed(i, size) + 2e-14 * size),
      );
    }
    return norm;
  }

  advance(limit: number): void {
    const { problem, collocation } = this;
    collocation.linearise();
    for (let growth = this.lowestOrder < 1 ? 3 : 6; ; growth = 1) {
      const h = fitted(Math.min(this.h, problem.longestStep), problem.t, limit);
      this.guess(h);
      const norm = collocation.solve(h, this.memories, this.sizes, this.changes)
        ? this.errorNorm(h)
        : Infinity;
      this.h =
        h * (norm < Infinity ? Math.max(0.2, Math.min(growth, 0.85 * norm ** (-1 / 6))) : 0.4);
      if (norm <= 1) return this.accept(h, limit);
      checkShrunk(problem, this.h);
    }
  }

  private accept(h: number, limit: number): void {
    const { problem, polynomials, slopes } = this;
    const { increments } = this.collocation;
    const { y } = problem;
    this.collocation.commit(this.memories);
    copy(y, this.previous);
    for (let i = 0; i < y.length; i++) {
      let slope = 0;
      for (let d = 0; d < STAGES; d++)
        slope += (d + 1) * (polynomials[STAGES * i + d] = project(COLLOCATION, d, increments, i));
      slopes[i] = slope / h;
      y[i] = y[i]! + increments[STAGES * i + STAGES - 1]!;
      if (problem.t - this.restartTime > this.horizon) this.sizes[i] = 0;
    }
    this.previousTime = problem.t;
    this.taken = h;
    this.isFresh = false;
    problem.finishStep(h, limit);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const theta = (time - this.previousTime) / this.taken;
    for (let i = 0; i < this.previous.length; i++)
      into[at + i * stride] = this.previous[i]! + this.changeAt(i, theta);
  }
}
