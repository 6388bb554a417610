import { kernelModes, spacingFor } from "../numerics/exponential-sums.js";
import {
  EIGENVALUES_IM,
  EIGENVALUES_RE,
  RIGHT_IM,
  RIGHT_RE,
  STAGES,
  SYSTEMS,
} from "../ode/radau-constants.js";

/**
 * The past of the states of one order, as modes z′ = −γ z + f with x = x(0) + Σ c z. In a Radau step each of the three
 * systems, with σ = eigenvalue/h, sees it only as: increment = K f − H, where K = Σ c/(σ + γ) and H = Σ c γ z/(σ + γ).
 * Complex numbers lie in arrays as real and imaginary parts in turn.
 */
export class Memory {
  /** 1/K for each system. */
  readonly stiffness: Float64Array = new Float64Array(2 * SYSTEMS);
  private readonly rates: Float64Array;
  private readonly weights: Float64Array;
  /** 1/(σ + γ) for each mode and system. */
  private readonly responses: Float64Array;
  /** γ z for each state and mode. */
  private readonly levels: Float64Array;

  constructor(
    readonly states: readonly number[],
    order: number,
    span: number,
    shortest: number,
    error: number,
  ) {
    const { rates, weights } = kernelModes(order, span, 1 / shortest, error);
    if (order < 1) {
      // The endless run of faster modes becomes one that has the same Σ c/γ and Σ c/γ².
      const rate = rates.at(-1)!;
      const weight = weights.at(-1)!;
      const spacing = spacingFor(error);
      const [first, second] = [1, 2].map(
        (power) => weight / rate ** power / Math.expm1((order + power - 1) * spacing),
      ) as [number, number];
      rates.push(first / second);
      weights.push((first * first) / second);
    }
    const count = order < 1 ? rates.length : 0;
    this.rates = Float64Array.from(rates.slice(0, count));
    this.weights = Float64Array.from(weights.slice(0, count));
    this.responses = new Float64Array(2 * SYSTEMS * count);
    this.levels = new Float64Array(states.length * count);
  }

  /** Works out 1/K, and H for each state, at drifts[2 (SYSTEMS·state + system)]. */
  prepare(h: number, drifts: Float64Array): void {
    const { rates, weights, responses, levels, states, stiffness } = this;
    const count = rates.length;
    for (let k = 0; k < SYSTEMS; k++) {
      const re = EIGENVALUES_RE[k]! / h;
      const im = EIGENVALUES_IM[k]! / h;
      let sumRe = 0;
      let sumIm = 0;
      for (let m = 0, at = 2 * k; m < count; m++, at += 2 * SYSTEMS) {
        const shifted = re + rates[m]!;
        const scale = 1 / (shifted * shifted + im * im);
        sumRe += weights[m]! * (responses[at] = shifted * scale);
        sumIm += weights[m]! * (responses[at + 1] = -im * scale);
      }
      stiffness[2 * k] = count ? sumRe / (sumRe * sumRe + sumIm * sumIm) : re;
      stiffness[2 * k + 1] = count ? -sumIm / (sumRe * sumRe + sumIm * sumIm) : im;
    }
    for (let s = 0; s < states.length; s++) {
      let real = 0;
      let aRe = 0;
      let aIm = 0;
      let bRe = 0;
      let bIm = 0;
      for (let m = 0, at = 0; m < count; m++, at += 2 * SYSTEMS) {
        const pull = weights[m]! * levels[s * count + m]!;
        real += pull * responses[at]!;
        aRe += pull * responses[at + 2]!;
        aIm += pull * responses[at + 3]!;
        bRe += pull * responses[at + 4]!;
        bIm += pull * responses[at + 5]!;
      }
      const at = 2 * SYSTEMS * states[s]!;
      drifts[at] = real;
      drifts[at + 2] = aRe;
      drifts[at + 3] = aIm;
      drifts[at + 4] = bRe;
      drifts[at + 5] = bIm;
    }
  }

  /** Moves the modes to the end of the step, given f in each system, laid out like the drifts. */
  commit(forcing: Float64Array): void {
    const { rates, responses, levels, states } = this;
    const count = rates.length;
    for (let m = 0; m < count; m++) {
      for (let k = 0, at = 2 * SYSTEMS * m; k < SYSTEMS; k++, at += 2) {
        const last = (k + 1) * STAGES - 1;
        const re = responses[at]!;
        responses[at] = rates[m]! * (RIGHT_RE[last]! * re - RIGHT_IM[last]! * responses[at + 1]!);
        responses[at + 1] =
          rates[m]! * (RIGHT_RE[last]! * responses[at + 1]! + RIGHT_IM[last]! * re);
      }
    }
    for (let s = 0; s < states.length; s++) {
      const f = 2 * SYSTEMS * states[s]!;
      for (let m = 0, at = 0; m < count; m++, at += 2 * SYSTEMS) {
        const level = levels[s * count + m]!;
        const real =
          responses[at]! * (forcing[f]! - level) +
          responses[at + 2]! * (forcing[f + 2]! - level) +
          responses[at + 4]! * (forcing[f + 4]! - level);
        levels[s * count + m] =
          level +
          real -
          responses[at + 3]! * forcing[f + 3]! -
          responses[at + 5]! * forcing[f + 5]!;
      }
    }
  }
}
