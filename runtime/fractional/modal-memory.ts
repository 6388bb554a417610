import { type Modes, powerLawModes, spacingFor } from "../numerics/exponential-sums.js";
import { bySystem, type Memory } from "../ode/memory.js";
import {
  EIGENVALUES_IM,
  EIGENVALUES_RE,
  RIGHT_IM,
  RIGHT_RE,
  STAGES,
  SYSTEMS,
} from "../ode/radau-constants.js";

/** Caputo's power law as modes. The endless run of faster ones becomes one more. */
function caputoModes(order: number, span: number, shortestStep: number, error: number): Modes {
  const { rates, weights } = powerLawModes(order, span, 1 / shortestStep, error);
  // It has the same Σ c/γ and Σ c/γ² as those that it stands for.
  const moment = (power: number): number =>
    weights.at(-1)! / rates.at(-1)! ** power / Math.expm1((order + power - 1) * spacingFor(error));
  const first = moment(1);
  const second = moment(2);
  rates.push(first / second);
  weights.push((first * first) / second);
  return { rates, weights };
}

/**
 * The past of the states of one order, as modes z′ = −γ z + f with x = x(0) + Σ c z. In a system
 * with σ = eigenvalue/h, the gain is Σ c/(σ + γ) and the drift is Σ c γ z/(σ + γ). The loops are
 * written out for one real system and two complex ones, a and b.
 */
export class ModalMemory implements Memory {
  readonly inverseGains: Float64Array = new Float64Array(2 * SYSTEMS);
  private readonly rates: Float64Array;
  private readonly weights: Float64Array;
  /** 1/(σ + γ) for each mode, by system. `commit` turns it into the response at the step's end. */
  private readonly responses: Float64Array;
  /** γ z for each state and mode. */
  private readonly levels: Float64Array;

  constructor(
    readonly states: readonly number[],
    order: number,
    span: number,
    shortestStep: number,
    error: number,
  ) {
    const { rates, weights } = caputoModes(order, span, shortestStep, error);
    this.rates = Float64Array.from(rates);
    this.weights = Float64Array.from(weights);
    this.responses = new Float64Array(2 * SYSTEMS * rates.length);
    this.levels = new Float64Array(states.length * rates.length);
  }

  prepare(h: number, drifts: Float64Array): void {
    this.findGains(h);
    this.findDrifts(drifts);
  }

  private findGains(h: number): void {
    const { rates, weights, responses, inverseGains } = this;
    for (let k = 0; k < SYSTEMS; k++) {
      const re = EIGENVALUES_RE[k]! / h;
      const im = EIGENVALUES_IM[k]! / h;
      let gainRe = 0;
      let gainIm = 0;
      for (let m = 0, at = 2 * k; m < rates.length; m++, at += 2 * SYSTEMS) {
        const shifted = re + rates[m]!;
        const scale = 1 / (shifted * shifted + im * im);
        const responseRe = shifted * scale;
        const responseIm = -im * scale;
        responses[at] = responseRe;
        responses[at + 1] = responseIm;
        gainRe += weights[m]! * responseRe;
        gainIm += weights[m]! * responseIm;
      }
      const square = gainRe * gainRe + gainIm * gainIm;
      inverseGains[2 * k] = gainRe / square;
      inverseGains[2 * k + 1] = -gainIm / square;
    }
  }

  private findDrifts(drifts: Float64Array): void {
    const { weights, responses, levels, states } = this;
    const count = weights.length;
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
      const at = bySystem(states[s]!, 0);
      drifts[at] = real;
      drifts[at + 2] = aRe;
      drifts[at + 3] = aIm;
      drifts[at + 4] = bRe;
      drifts[at + 5] = bIm;
    }
  }

  /** Multiplies each response by γ and by its system's part in the last stage. */
  private respondAtEnd(): void {
    const { rates, responses } = this;
    for (let m = 0; m < rates.length; m++) {
      for (let k = 0, at = 2 * SYSTEMS * m; k < SYSTEMS; k++, at += 2) {
        const last = (k + 1) * STAGES - 1;
        const re = responses[at]!;
        const im = responses[at + 1]!;
        responses[at] = rates[m]! * (RIGHT_RE[last]! * re - RIGHT_IM[last]! * im);
        responses[at + 1] = rates[m]! * (RIGHT_RE[last]! * im + RIGHT_IM[last]! * re);
      }
    }
  }

  commit(forcing: Float64Array): void {
    const { responses, levels, states } = this;
    const count = this.rates.length;
    this.respondAtEnd();
    for (let s = 0; s < states.length; s++) {
      const f = bySystem(states[s]!, 0);
      for (let m = 0, at = 0; m < count; m++, at += 2 * SYSTEMS) {
        const level = levels[s * count + m]!;
        const ofRealParts =
          responses[at]! * (forcing[f]! - level) +
          responses[at + 2]! * (forcing[f + 2]! - level) +
          responses[at + 4]! * (forcing[f + 4]! - level);
        const ofImaginaryA = responses[at + 3]! * forcing[f + 3]!;
        const ofImaginaryB = responses[at + 5]! * forcing[f + 5]!;
        levels[s * count + m] = level + ofRealParts - ofImaginaryA - ofImaginaryB;
      }
    }
  }
}
