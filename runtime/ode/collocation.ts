import type { Put } from "../core/kernel.js";
import type { Problem } from "../core/problem.js";
import type { Memory } from "../fractional/memory.js";
import { Pattern, SparseLu } from "../numerics/sparse.js";
import { LEFT_IM, LEFT_RE, NODES, RIGHT_IM, RIGHT_RE, STAGES, SYSTEMS } from "./radau-constants.js";

const MAX_ITERATIONS = 10;

/** Solves the stage equations of a Radau step by Newton's method, as three complex systems of the model's own size. */
export class Collocation {
  /** The stage values less the state at the start of the step: STAGES for each state. */
  readonly increments: Float64Array;
  private readonly pattern: Pattern;
  private readonly systems: SparseLu[];
  /** Minus the Jacobian, in the pattern's slots. */
  private readonly slopes: Float64Array;
  private readonly rates: Float64Array;
  private readonly state: Float64Array;
  private readonly stageRates: Float64Array;
  /** These four hold a complex number for each state and system. */
  private readonly transformed: Float64Array;
  private readonly drifts: Float64Array;
  private readonly stiffness: Float64Array;
  private readonly forcing: Float64Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private entry = 0;

  constructor(private readonly problem: Problem) {
    const { size, sharedSums, partials } = problem.kernel;
    const array = (length: number): Float64Array => new Float64Array(length);
    this.pattern = new Pattern(size + sharedSums, (put) =>
      partials(problem.t, problem.y, problem.p, put),
    );
    this.systems = Array.from({ length: SYSTEMS }, () => new SparseLu(this.pattern));
    this.slopes = array(this.pattern.length);
    [this.increments, this.stageRates, this.rates, this.state] = [
      array(STAGES * size),
      array(STAGES * size),
      array(size),
      array(size),
    ];
    [this.transformed, this.drifts] = [array(2 * SYSTEMS * size), array(2 * SYSTEMS * size)];
    [this.stiffness, this.forcing] = [array(2 * SYSTEMS * size), array(2 * SYSTEMS * size)];
    [this.re, this.im] = [array(this.pattern.size), array(this.pattern.size)];
  }

  /** A root of an empty state has an infinite slope, which Newton's method is better off without. */
  private readonly put: Put = (_row, _column, slope) => {
    const slot = this.pattern.slots[this.entry++]!;
    if (slope * 0 === 0) this.slopes[slot] = this.slopes[slot]! - slope;
  };

  linearise(): void {
    const { problem, slopes } = this;
    for (let i = 0; i < slopes.length; i++) slopes[i] = 0;
    this.entry = 0;
    problem.kernel.partials(problem.t, problem.y, problem.p, this.put);
  }

  /** How fast a state relaxes or grows on its own. */
  ownRate(state: number): number {
    return Math.abs(this.slopes[this.pattern.turnOf[state]!]!);
  }

  private factor(h: number, memories: readonly Memory[]): void {
    const { stiffness, slopes } = this;
    const { turnOf } = this.pattern;
    const { size } = this.problem.kernel;
    for (const memory of memories) {
      memory.prepare(h, this.drifts);
      for (const state of memory.states)
        for (let k = 0; k < 2 * SYSTEMS; k++)
          stiffness[2 * SYSTEMS * state + k] = memory.stiffness[k]!;
    }
    for (let k = 0; k < SYSTEMS; k++) {
      const { re, im } = this.systems[k]!;
      for (let slot = 0; slot < slopes.length; slot++) {
        re[slot] = slopes[slot]!;
        im[slot] = 0;
      }
      for (let i = 0; i < turnOf.length; i++) {
        re[turnOf[i]!] = re[turnOf[i]!]! + (i < size ? stiffness[2 * (SYSTEMS * i + k)]! : 1);
        im[turnOf[i]!] = i < size ? stiffness[2 * (SYSTEMS * i + k) + 1]! : 0;
      }
      this.systems[k]!.factor();
    }
  }

  /** The f that the increments call for: (increment + H)/K. */
  private impliedForcing(): void {
    const { transformed, drifts, stiffness, forcing } = this;
    for (let at = 0; at < forcing.length; at += 2) {
      const re = transformed[at]! + drifts[at]!;
      const im = transformed[at + 1]! + drifts[at + 1]!;
      forcing[at] = re * stiffness[at]! - im * stiffness[at + 1]!;
      forcing[at + 1] = re * stiffness[at + 1]! + im * stiffness[at]!;
    }
  }

  private evaluate(h: number): void {
    const { problem, state, rates, stageRates, increments } = this;
    for (let s = 0; s < STAGES; s++) {
      for (let i = 0; i < state.length; i++) state[i] = problem.y[i]! + increments[STAGES * i + s]!;
      problem.kernel.rhs(problem.t + NODES[s]! * h, state, problem.p, rates);
      for (let i = 0; i < state.length; i++) stageRates[STAGES * i + s] = rates[i]!;
    }
    problem.evaluations += STAGES;
  }

  /** Corrects one system. What it changes in the increments is added to `changes`, laid out like them. */
  private correct(k: number, changes: Float64Array): void {
    const { re, im, stageRates, forcing, transformed } = this;
    const { turnOf } = this.pattern;
    const size = this.state.length;
    for (let i = 0; i < size; i++) {
      re[turnOf[i]!] = project(LEFT_RE, k, stageRates, i) - forcing[2 * (SYSTEMS * i + k)]!;
      im[turnOf[i]!] = project(LEFT_IM, k, stageRates, i) - forcing[2 * (SYSTEMS * i + k) + 1]!;
    }
    for (let i = size; i < turnOf.length; i++) re[turnOf[i]!] = im[turnOf[i]!] = 0;
    this.systems[k]!.solve(re, im);
    for (let i = 0, at = 2 * k; i < size; i++, at += 2 * SYSTEMS) {
      const stepRe = re[turnOf[i]!]!;
      const stepIm = im[turnOf[i]!]!;
      transformed[at] = transformed[at]! + stepRe;
      transformed[at + 1] = transformed[at + 1]! + stepIm;
      for (let s = 0; s < STAGES; s++) {
        changes[STAGES * i + s] =
          (k ? changes[STAGES * i + s]! : 0) +
          RIGHT_RE[STAGES * k + s]! * stepRe -
          RIGHT_IM[STAGES * k + s]! * stepIm;
      }
    }
  }

  /** Starts from the guess in `increments`, and tells whether it converged. `sizes` are floors for the states' sizes. */
  solve(
    h: number,
    memories: readonly Memory[],
    sizes: Float64Array,
    changes: Float64Array,
  ): boolean {
    const { increments, transformed } = this;
    const { y, tolerance } = this.problem;
    this.factor(h, memories);
    for (let i = 0, at = 0; i < y.length; i++) {
      for (let k = 0; k < SYSTEMS; k++) {
        transformed[at++] = project(LEFT_RE, k, increments, i);
        transformed[at++] = project(LEFT_IM, k, increments, i);
      }
    }
    const goal = Math.max(0.01, 2e-15 / tolerance.rtol);
    for (let iteration = 0, before = Infinity; iteration < MAX_ITERATIONS; iteration++) {
      this.evaluate(h);
      this.impliedForcing();
      for (let k = 0; k < SYSTEMS; k++) this.correct(k, changes);
      let norm = 0;
      for (let i = 0; i < y.length; i++) {
        let largest = 0;
        for (let at = STAGES * i; at < STAGES * (i + 1); at++) {
          increments[at] = increments[at]! + changes[at]!;
          largest += Math.abs(changes[at]!);
        }
        const size = Math.max(
          sizes[i]!,
          Math.abs(y[i]!),
          Math.abs(y[i]! + increments[STAGES * i + STAGES - 1]!),
        );
        norm = Math.max(norm, largest / STAGES / tolerance.allowed(i, size));
      }
      if (
        norm <= goal ||
        (iteration > 0 &&
          norm < before / 2 &&
          (norm * norm) / (before - norm) <= goal &&
          norm < 100)
      )
        return true;
      if (!(norm < before) && !(iteration < 3 && norm < Infinity)) return false;
      before = norm;
    }
    return false;
  }

  commit(memories: readonly Memory[]): void {
    this.impliedForcing();
    for (const memory of memories) memory.commit(this.forcing);
  }
}

/** Row k of a table times the stage values of state i. */
export function project(table: Float64Array, k: number, values: Float64Array, i: number): number {
  const row = STAGES * k;
  const at = STAGES * i;
  return (
    table[row]! * values[at]! +
    table[row + 1]! * values[at + 1]! +
    table[row + 2]! * values[at + 2]! +
    table[row + 3]! * values[at + 3]! +
    table[row + 4]! * values[at + 4]!
  );
}
