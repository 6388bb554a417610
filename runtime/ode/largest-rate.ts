import type { Problem } from "../core/problem.js";

/** The rounds of the power iteration that are left to settle, and those that are averaged. */
const SETTLING_ROUNDS = 6;
const AVERAGED_ROUNDS = 6;
/** The share of a state by which it is moved for a difference. */
const NUDGE = 1e-6;

/**
 * The size of the Jacobian's largest eigenvalue, by power iteration on differences of the right
 * side.
 */
export class LargestRate {
  private readonly rates: Float64Array;
  private readonly scales: Float64Array;
  private readonly nudged: Float64Array;
  private readonly direction: Float64Array;

  constructor(private readonly problem: Problem) {
    const { size } = problem.kernel;
    this.rates = new Float64Array(size);
    this.scales = new Float64Array(size);
    this.nudged = new Float64Array(size);
    this.direction = new Float64Array(size);
  }

  estimate(): number {
    const { rates, scales, direction } = this;
    const { rhs, t, y, p, tolerance } = this.problem;
    rhs(t, y, p, rates);
    for (let i = 0; i < y.length; i++) {
      scales[i] = NUDGE * (Math.abs(y[i]!) + NUDGE * tolerance.scale);
      // An uneven start is unlikely to miss the leading eigenvector.
      direction[i] = 1 + 0.5 * Math.sin(7 * i);
    }
    let growth = 0;
    for (let round = 0; round < SETTLING_ROUNDS + AVERAGED_ROUNDS; round++) {
      const norm = this.iterate();
      if (round >= SETTLING_ROUNDS) growth += Math.log(norm) / AVERAGED_ROUNDS;
    }
    return Math.exp(growth);
  }

  /** Replaces the direction by its image, and gives the size of that. */
  private iterate(): number {
    const { rates, scales, nudged, direction } = this;
    const { rhs, t, y, p } = this.problem;
    for (let i = 0; i < y.length; i++) nudged[i] = y[i]! + scales[i]! * direction[i]!;
    rhs(t, nudged, p, direction);
    let norm = 0;
    for (let i = 0; i < y.length; i++) {
      direction[i] = (direction[i]! - rates[i]!) / scales[i]!;
      norm = Math.max(norm, Math.abs(direction[i]!));
    }
    for (let i = 0; i < y.length; i++) direction[i]! /= norm;
    return norm;
  }
}
