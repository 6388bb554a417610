import type { DenseOutput } from "../core/past.js";
import { copy, type Problem } from "../core/problem.js";

const MAX_ROUNDS = 8;
/** The result has settled when a round moves it by this share of the tolerance, or by rounding. */
const SETTLED = 0.01;
const ROUNDING = 2e-15;

/** An explicit step whose dense output is that of its latest trial. */
export interface Repeatable extends DenseOutput {
  /** Works out the stages of a step of size h, and gives the states at its end. */
  tryStep(h: number): Float64Array;
}

/** A step that is longer than a lag reads itself, so it is repeated until it settles. */
export class Overlap {
  private readonly before: Float64Array;
  private readonly change: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly step: Repeatable,
  ) {
    this.before = new Float64Array(problem.y.length);
    this.change = new Float64Array(problem.y.length);
  }

  /** Tries a step of a model with delays, and tells whether its result has settled. */
  settle(h: number): boolean {
    const { step, before, change } = this;
    const { y, tolerance } = this.problem;
    const past = this.problem.past!;
    const overlaps = past.attempt(h);
    let next = step.tryStep(h);
    if (!overlaps) return true;
    const goal = Math.max(SETTLED, ROUNDING / tolerance.rtol);
    for (let round = 1, lastNorm = Infinity; round < MAX_ROUNDS; round++) {
      copy(next, before);
      past.propose(step, h);
      next = step.tryStep(h);
      for (let i = 0; i < next.length; i++) change[i] = next[i]! - before[i]!;
      const norm = tolerance.norm(change, y, next);
      if (norm <= goal) return true;
      if (!(norm < lastNorm)) return false;
      lastNorm = norm;
    }
    return false;
  }
}
