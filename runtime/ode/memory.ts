import { EIGENVALUES_IM, EIGENVALUES_RE, SYSTEMS } from "./radau-constants.js";

/**
 * An array "by system" holds a complex number for each state and each of Radau's systems, as real
 * and imaginary parts in turn. This is where one starts.
 */
export const bySystem = (state: number, system: number): number => 2 * (SYSTEMS * state + system);

/**
 * How some states respond to their right side f within a Radau step. In each system, with
 * σ = eigenvalue/h, that is: increment = gain·f − drift, where the drift is what the past does.
 */
export interface Memory {
  readonly states: readonly number[];
  /** 1/gain for each system. */
  readonly inverseGains: Float64Array;
  /** Works out the gains for a step of size h, and writes its states' drifts by system. */
  prepare(h: number, drifts: Float64Array): void;
  /** Moves on to the end of the step, given f by system. */
  commit(forcing: Float64Array): void;
}

/** An ordinary derivative: the gain is 1/σ, and the past does nothing. */
export class NoMemory implements Memory {
  readonly inverseGains: Float64Array = new Float64Array(2 * SYSTEMS);

  constructor(readonly states: readonly number[]) {}

  prepare(h: number, drifts: Float64Array): void {
    const { states, inverseGains } = this;
    for (let k = 0; k < SYSTEMS; k++) {
      inverseGains[2 * k] = EIGENVALUES_RE[k]! / h;
      inverseGains[2 * k + 1] = EIGENVALUES_IM[k]! / h;
    }
    for (let s = 0; s < states.length; s++) {
      const first = bySystem(states[s]!, 0);
      for (let at = first; at < first + 2 * SYSTEMS; at++) drifts[at] = 0;
    }
  }

  commit(): void {}
}
