import type { Values } from "../core/values.js";
import { bySystem, type Memory } from "../ode/memory.js";
import { RIGHT_IM, RIGHT_RE, STAGES, SYSTEMS } from "../ode/radau-constants.js";

/**
 * x = x(0) + a·f + b·J^q f, given the memory of J^q. The gain becomes a + b·gain, and the drift
 * a·f + b·drift, with the f at the start of the step.
 */
export class BoundedMemory implements Memory {
  readonly inverseGains: Float64Array = new Float64Array(2 * SYSTEMS);
  readonly states: readonly number[];
  private readonly a: number;
  private readonly b: number;

  /** `rates` holds the f of the term a·f in the present states, and is kept up to date. */
  constructor(
    private readonly integral: Memory,
    { a, b }: Values,
    private readonly rates: Float64Array,
  ) {
    this.states = integral.states;
    this.a = a[this.states[0]!]!;
    this.b = b[this.states[0]!]!;
  }

  prepare(h: number, drifts: Float64Array): void {
    const { integral, inverseGains, a, b, rates } = this;
    integral.prepare(h, drifts);
    for (let at = 0; at < 2 * SYSTEMS; at += 2) {
      const re = integral.inverseGains[at]!;
      const im = integral.inverseGains[at + 1]!;
      const scale = b / (re * re + im * im);
      const gainRe = a + scale * re;
      const gainIm = -scale * im;
      const square = gainRe * gainRe + gainIm * gainIm;
      inverseGains[at] = gainRe / square;
      inverseGains[at + 1] = -gainIm / square;
    }
    for (const state of this.states) {
      for (let k = 0, at = bySystem(state, 0); k < SYSTEMS; k++, at += 2) {
        drifts[at] = a * rates[state]! + b * drifts[at]!;
        drifts[at + 1] = b * drifts[at + 1]!;
      }
    }
  }

  commit(forcing: Float64Array): void {
    this.integral.commit(forcing);
    for (const state of this.states) {
      let atEnd = 0;
      for (let k = 0, at = bySystem(state, 0); k < SYSTEMS; k++, at += 2) {
        const last = (k + 1) * STAGES - 1;
        atEnd += RIGHT_RE[last]! * forcing[at]! - RIGHT_IM[last]! * forcing[at + 1]!;
      }
      this.rates[state] = atEnd;
    }
  }
}
