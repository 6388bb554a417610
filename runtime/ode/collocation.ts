import type { DenseOutput } from "../core/past.js";
import type { Problem } from "../core/problem.js";
import { Pattern, type Put, SparseLu } from "../numerics/sparse.js";
import { bySystem, type Memory } from "./memory.js";
import {
  COLLOCATION,
  LEFT_IM,
  LEFT_RE,
  NODES,
  project,
  RIGHT_IM,
  RIGHT_RE,
  STAGES,
  SYSTEMS,
} from "./radau-constants.js";

const MAX_ITERATIONS = 10;
/** The first corrections may grow, before the iteration settles. */
const SETTLING_ITERATIONS = 3;
/** Newton's error is to be this share of the tolerance, or as small as rounding lets it be. */
const NEWTON_GOAL = 0.01;
const ROUNDING = 2e-15;
/** After a correction of this many tolerances, what is left cannot be foretold. */
const MAX_FORETELLING_NORM = 100;

/** Whether the corrections still to come, taken as a geometric series, add up to the goal. */
function willReach(goal: number, norm: number, before: number): boolean {
  const contracts = norm < before / 2 && norm < MAX_FORETELLING_NORM;
  return contracts && (norm * norm) / (before - norm) <= goal;
}

/**
 * Solves the stage equations of a Radau step by Newton's method. In the eigenvectors of the
 * method's matrix they fall apart into three complex systems of the model's own size, each
 *
 *     (increment + drift)/gain = f(y + increment),
 *
 * with the gain and drift of `Memory`. One iteration solves (1/gain − J) correction = residual in
 * each system, and adds the corrections back up by stage.
 */
export class Collocation {
  /** By stage, STAGES numbers for each state: the stage values less y. */
  readonly increments: Float64Array;
  /** A factor of all right sides, at some time into a step of size h. */
  pace: ((offset: number, h: number) => number) | undefined;
  /** One over that factor in the middle of the step, which Newton's matrix takes for all of it. */
  private slowness = 1;
  /** By stage: the right sides, and the latest correction of the increments. */
  private readonly stageRates: Float64Array;
  private readonly corrections: Float64Array;

  /** By system: the increments, and the other parts of the equation above. */
  private readonly systemIncrements: Float64Array;
  private readonly drifts: Float64Array;
  private readonly inverseGains: Float64Array;
  /** By system: the equation's left side, which is the f that the increments call for. */
  private readonly forcing: Float64Array;

  private readonly pattern: Pattern;
  /** −J, in the pattern's slots. */
  private readonly minusJacobian: Float64Array;
  private readonly factors: SparseLu[];
  /** How many of the Jacobian's entries have been put. */
  private entry = 0;

  /** Room for one stage's state and rates, and for one system's residual and then correction. */
  private readonly state: Float64Array;
  private readonly rates: Float64Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  constructor(private readonly problem: Problem) {
    const { size, sharedSums, partials } = problem.kernel;
    this.increments = new Float64Array(STAGES * size);
    this.stageRates = new Float64Array(STAGES * size);
    this.corrections = new Float64Array(STAGES * size);

    this.systemIncrements = new Float64Array(2 * SYSTEMS * size);
    this.drifts = new Float64Array(2 * SYSTEMS * size);
    this.inverseGains = new Float64Array(2 * SYSTEMS * size);
    this.forcing = new Float64Array(2 * SYSTEMS * size);

    // A shared sum is one more unknown, which keeps the matrix sparse.
    const unknowns = size + sharedSums;
    this.pattern = new Pattern(unknowns, (put) => partials(problem.t, problem.y, problem.p, put));
    this.minusJacobian = new Float64Array(this.pattern.length);
    this.factors = Array.from({ length: SYSTEMS }, () => new SparseLu(this.pattern));

    this.state = new Float64Array(size);
    this.rates = new Float64Array(size);
    this.re = new Float64Array(unknowns);
    this.im = new Float64Array(unknowns);
  }

  /** A root of an empty state has an infinite slope, which Newton's method is better without. */
  private readonly put: Put = (_row, _column, slope) => {
    const slot = this.pattern.slots[this.entry++]!;
    if (Number.isFinite(slope)) this.minusJacobian[slot]! -= slope;
  };

  /** Takes the Jacobian at the problem's present state. */
  linearise(): void {
    const { problem, minusJacobian } = this;
    for (let slot = 0; slot < minusJacobian.length; slot++) minusJacobian[slot] = 0;
    this.entry = 0;
    problem.kernel.partials(problem.t, problem.y, problem.p, this.put);
  }

  /** How fast a state relaxes or grows on its own. */
  ownRate(state: number): number {
    return Math.abs(this.minusJacobian[this.pattern.turnOf[state]!]!);
  }

  /**
   * Starts from the guess in `increments`, and tells whether it converged. No state counts as
   * smaller than its floor.
   */
  solve(h: number, memories: readonly Memory[], floors: Float64Array): boolean {
    const { past } = this.problem;
    const readsItself = past?.attempt(h);
    if (readsItself) this.linearise();
    this.slowness = this.pace ? 1 / this.pace(h / 2, h) : 1;
    this.recall(h, memories);
    for (let k = 0; k < SYSTEMS; k++) this.factor(k);
    this.splitIncrements();
    const goal = Math.max(NEWTON_GOAL, ROUNDING / this.problem.tolerance.rtol);
    let before = Infinity;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (readsItself) past!.propose(this.polynomial(h), h);
      this.evaluateStages(h);
      this.updateForcing();
      for (let k = 0; k < SYSTEMS; k++) this.correct(k);
      const norm = this.applyCorrections(floors);
      if (norm <= goal || (iteration > 0 && willReach(goal, norm, before))) return true;
      const mayGoOn = norm < (iteration < SETTLING_ITERATIONS ? Infinity : before);
      if (!mayGoOn) return false;
      before = norm;
    }
    return false;
  }

  /** The states in a step of size h, by the increments as they are. */
  private polynomial(h: number): DenseOutput {
    const { t, y } = this.problem;
    return {
      interpolate: (time, into, at, stride) => {
        for (let i = 0; i < y.length; i++) {
          let change = 0;
          for (let d = STAGES - 1; d >= 0; d--)
            change = ((time - t) / h) * (change + project(COLLOCATION, d, this.increments, i));
          into[at + i * stride] = y[i]! + change;
        }
      },
    };
  }

  /** Hands the step that has been accepted to the memories. */
  commit(memories: readonly Memory[]): void {
    this.updateForcing();
    for (const memory of memories) memory.commit(this.forcing);
  }

  /** Takes each state's gains and drifts from its memory. */
  private recall(h: number, memories: readonly Memory[]): void {
    const { inverseGains } = this;
    for (const memory of memories) {
      memory.prepare(h, this.drifts);
      for (const state of memory.states) {
        const at = bySystem(state, 0);
        for (let k = 0; k < 2 * SYSTEMS; k++) inverseGains[at + k] = memory.inverseGains[k]!;
      }
    }
  }

  /** Factors 1/gain − J for system k. An unknown's turn is also its slot on the diagonal. */
  private factor(k: number): void {
    const { inverseGains, minusJacobian, slowness } = this;
    const { turnOf } = this.pattern;
    const { re, im } = this.factors[k]!;
    const size = this.state.length;
    for (let slot = 0; slot < minusJacobian.length; slot++) {
      re[slot] = minusJacobian[slot]!;
      im[slot] = 0;
    }
    for (let i = 0; i < size; i++) {
      re[turnOf[i]!]! += slowness * inverseGains[bySystem(i, k)]!;
      im[turnOf[i]!] = slowness * inverseGains[bySystem(i, k) + 1]!;
    }
    for (let sum = size; sum < turnOf.length; sum++) re[turnOf[sum]!]! += 1;
    this.factors[k]!.factor();
  }

  private splitIncrements(): void {
    const { increments, systemIncrements } = this;
    for (let i = 0, at = 0; i < this.state.length; i++) {
      for (let k = 0; k < SYSTEMS; k++, at += 2) {
        systemIncrements[at] = project(LEFT_RE, k, increments, i);
        systemIncrements[at + 1] = project(LEFT_IM, k, increments, i);
      }
    }
  }

  private evaluateStages(h: number): void {
    const { problem, state, rates, stageRates, increments } = this;
    for (let s = 0; s < STAGES; s++) {
      for (let i = 0; i < state.length; i++) state[i] = problem.y[i]! + increments[STAGES * i + s]!;
      problem.rhs(problem.t + NODES[s]! * h, state, problem.p, rates);
      const pace = this.pace ? this.pace(NODES[s]! * h, h) : 1;
      for (let i = 0; i < state.length; i++) stageRates[STAGES * i + s] = pace * rates[i]!;
    }
    problem.evaluations += STAGES;
  }

  private updateForcing(): void {
    const { systemIncrements, drifts, inverseGains, forcing } = this;
    for (let at = 0; at < forcing.length; at += 2) {
      const re = systemIncrements[at]! + drifts[at]!;
      const im = systemIncrements[at + 1]! + drifts[at + 1]!;
      forcing[at] = re * inverseGains[at]! - im * inverseGains[at + 1]!;
      forcing[at + 1] = re * inverseGains[at + 1]! + im * inverseGains[at]!;
    }
  }

  /** Corrects system k, and adds its part to the corrections by stage. */
  private correct(k: number): void {
    const { re, im, stageRates, forcing, systemIncrements, corrections, slowness } = this;
    const { turnOf } = this.pattern;
    const size = this.state.length;
    for (let i = 0, at = 2 * k; i < size; i++, at += 2 * SYSTEMS) {
      re[turnOf[i]!] = slowness * (project(LEFT_RE, k, stageRates, i) - forcing[at]!);
      im[turnOf[i]!] = slowness * (project(LEFT_IM, k, stageRates, i) - forcing[at + 1]!);
    }
    for (let sum = size; sum < turnOf.length; sum++) re[turnOf[sum]!] = im[turnOf[sum]!] = 0;

    this.factors[k]!.solve(re, im);

    for (let i = 0, at = 2 * k; i < size; i++, at += 2 * SYSTEMS) {
      const ownRe = re[turnOf[i]!]!;
      const ownIm = im[turnOf[i]!]!;
      systemIncrements[at]! += ownRe;
      systemIncrements[at + 1]! += ownIm;
      for (let s = 0; s < STAGES; s++) {
        const soFar = k === 0 ? 0 : corrections[STAGES * i + s]!;
        corrections[STAGES * i + s] =
          soFar + RIGHT_RE[STAGES * k + s]! * ownRe - RIGHT_IM[STAGES * k + s]! * ownIm;
      }
    }
  }

  /** Returns the largest mean correction of a state, in tolerances. */
  private applyCorrections(floors: Float64Array): number {
    const { increments, corrections } = this;
    const { y, tolerance } = this.problem;
    let norm = 0;
    for (let i = 0; i < y.length; i++) {
      let total = 0;
      for (let at = STAGES * i; at < STAGES * (i + 1); at++) {
        increments[at]! += corrections[at]!;
        total += Math.abs(corrections[at]!);
      }
      const reached = y[i]! + increments[STAGES * i + STAGES - 1]!;
      const size = Math.max(floors[i]!, Math.abs(y[i]!), Math.abs(reached));
      norm = Math.max(norm, total / STAGES / tolerance.allowed(i, size));
    }
    return norm;
  }
}
