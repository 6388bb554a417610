import { type AdaptiveStepper, allFinite, copy, type Problem } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { Collocation } from "./collocation.js";
import { type Memory, NoMemory } from "./memory.js";
import { COLLOCATION, EIGENVALUES_RE, NODES, project, STAGES } from "./radau-constants.js";
import { checkShrunk, fitted, MAX_SHRINK, STEP_MARGIN, stepAfterStop } from "./step-size.js";

const MAX_GROWTH = 6;
/** What becomes of a step in which Newton's method fails. */
const AFTER_DIVERGENCE = 0.4;
/** The last polynomial is no guess for a step more than this many times as long as its own. */
const MAX_EXTRAPOLATION = 2.5;
/** The share of a state that rounding adds to the error estimate. */
const ROUNDING = 2e-14;

/**
 * Adaptive Radau IIA, for stiff equations. The error is judged by how the slope jumps from one
 * step's polynomial to the next, which bounds that of the dense output too.
 */
export class Radau implements AdaptiveStepper {
  taken = UNSET;
  protected readonly collocation: Collocation;
  /** Each state's slope at the end of the last step. */
  protected readonly slopes: Float64Array;
  /** For each state, a size that Newton's method does not take it to be smaller than. */
  protected readonly floors: Float64Array;
  protected memories: readonly Memory[] = [];
  protected maxGrowth = MAX_GROWTH;
  protected h = UNSET;
  protected isFresh = true;
  /** For each state, the coefficients of θ to θ⁵ in the last step. */
  private readonly polynomials: Float64Array;
  private readonly previous: Float64Array;
  private previousTime = UNSET;
  /** Whether the last step is still to go into the memories. Until then it can be cut short. */
  private isPending = false;
  private readonly noMemory: readonly Memory[];

  constructor(protected readonly problem: Problem) {
    const { size } = problem.kernel;
    this.collocation = new Collocation(problem);
    this.slopes = new Float64Array(size);
    this.floors = new Float64Array(size);
    this.polynomials = new Float64Array(STAGES * size);
    this.previous = new Float64Array(size);
    this.noMemory = [new NoMemory(Array.from({ length: size }, (_, state) => state))];
  }

  begin(): void {
    this.h = 0;
    this.memories = this.noMemory;
    this.maxGrowth = MAX_GROWTH;
    this.floors.fill(0);
    this.isPending = false;
  }

  restart(limit: number): void {
    const { problem, slopes } = this;
    this.commit();
    problem.rhs(this.slopeTime(), problem.y, problem.p, slopes);
    if (!allFinite(slopes)) problem.stall();
    this.isFresh = true;
    this.h = stepAfterStop(problem, slopes, limit, this.h);
  }

  advance(limit: number): void {
    const { problem, collocation } = this;
    this.commit();
    collocation.linearise();
    for (let growth = this.maxGrowth; ; growth = 1) {
      const h = this.stepTowards(limit);
      this.guess(h);
      const hasConverged = collocation.solve(h, this.memories, this.floors);
      const norm = hasConverged ? this.errorNorm(h) : Infinity;
      // The error estimate goes with the sixth power of the step.
      const factor = norm < Infinity ? STEP_MARGIN * norm ** (-1 / 6) : AFTER_DIVERGENCE;
      this.h = h * Math.max(MAX_SHRINK, Math.min(growth, factor));
      if (norm <= 1) return this.accept(h, limit);
      checkShrunk(problem, this.h);
    }
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const theta = (time - this.previousTime) / this.taken;
    for (let i = 0; i < this.previous.length; i++)
      into[at + i * stride] = this.previous[i]! + this.changeAt(i, theta);
  }

  /** The memories need the shorter step's own stages. */
  cutAt(time: number): void {
    if (this.memories === this.noMemory) return;
    const { problem, collocation } = this;
    const h = time - this.previousTime;
    problem.t = this.previousTime;
    copy(this.previous, problem.y);
    for (let i = 0; i < this.previous.length; i++)
      for (let s = 0; s < STAGES; s++)
        collocation.increments[STAGES * i + s] = this.changeAt(i, (NODES[s]! * h) / this.taken);
    collocation.solve(h, this.memories, this.floors);
  }

  /** When the slopes of a restart are taken. */
  protected slopeTime(): number {
    return this.problem.t;
  }

  protected stepTowards(limit: number): number {
    return fitted(Math.min(this.h, this.problem.longestStep), this.problem.t, limit);
  }

  protected commit(): void {
    if (this.isPending) this.collocation.commit(this.memories);
    this.isPending = false;
  }

  /** Carries the last polynomial on into a step of size h. */
  private guess(h: number): void {
    const { increments } = this.collocation;
    const ratio = h / this.taken;
    const hasNoGuess = this.isFresh || ratio > MAX_EXTRAPOLATION;
    for (let i = 0; i < this.previous.length; i++) {
      const reached = this.problem.y[i]! - this.previous[i]!;
      for (let s = 0; s < STAGES; s++)
        increments[STAGES * i + s] = hasNoGuess
          ? 0
          : this.changeAt(i, 1 + ratio * NODES[s]!) - reached;
    }
  }

  private changeAt(i: number, theta: number): number {
    const c = this.polynomials;
    const at = STAGES * i;
    const tail = c[at + 2]! + theta * (c[at + 3]! + theta * c[at + 4]!);
    return theta * (c[at]! + theta * (c[at + 1]! + theta * tail));
  }

  /** The largest ratio of a state's error to what is allowed. */
  protected errorNorm(h: number): number {
    let norm = 0;
    for (let i = 0; i < this.slopes.length; i++)
      norm = Math.max(norm, this.errorOf(i, h) / this.allowed(i, 0));
    return norm;
  }

  protected errorOf(i: number, h: number): number {
    const startSlope = project(COLLOCATION, 0, this.collocation.increments, i);
    return Math.abs(h * this.slopes[i]! - startSlope) / EIGENVALUES_RE[0]!;
  }

  protected allowed(i: number, floor: number): number {
    const { y, tolerance } = this.problem;
    const reached = y[i]! + this.collocation.increments[STAGES * i + STAGES - 1]!;
    const size = Math.max(floor, Math.abs(y[i]!), Math.abs(reached));
    return tolerance.allowed(i, size) + ROUNDING * size;
  }

  private accept(h: number, limit: number): void {
    const { problem, polynomials, slopes } = this;
    const { increments } = this.collocation;
    const { y } = problem;
    this.isPending = true;
    copy(y, this.previous);
    for (let i = 0; i < y.length; i++) {
      let slope = 0;
      for (let d = 0; d < STAGES; d++) {
        const coefficient = project(COLLOCATION, d, increments, i);
        polynomials[STAGES * i + d] = coefficient;
        slope += (d + 1) * coefficient;
      }
      slopes[i] = slope / h;
      y[i]! += increments[STAGES * i + STAGES - 1]!;
    }
    this.previousTime = problem.t;
    this.taken = h;
    this.isFresh = false;
    problem.finishStep(h, limit);
  }
}
