import { UNSET } from "../core/unset.js";
import type { Modes } from "../numerics/exponential-sums.js";

/** How many of the latest values are weighted one by one. Older ones are only in the modes. */
export const NEAR = 4;
export const LAGS: readonly number[] = [0, 1, 2, 3];

/** The mean of a mode over its first step. */
export const meanOverStep = (rate: number): number => (rate ? -Math.expm1(-rate) / rate : 1);

/**
 * The weights of a sum over the past, by lag: the first `NEAR` as they are, then Σ
 * far[i]·exp(−rates[i]·(lag − NEAR)).
 */
export interface Weights {
  readonly near: readonly number[];
  readonly far: readonly number[];
}

/**
 * Two weighted sums over all earlier values of a sequence, in constant time and memory per step.
 */
export class History {
  first = UNSET;
  second = UNSET;
  /** For each mode: its level, its decay, and its weight in each sum. */
  private readonly modes: Float64Array;
  private readonly latest = new Float64Array(NEAR);
  private readonly near: Float64Array;

  constructor({ rates }: Modes, first: Weights, second: Weights) {
    this.modes = Float64Array.from(
      rates.flatMap((rate, i) => [0, -Math.expm1(-rate), first.far[i]!, second.far[i]!]),
    );
    this.near = Float64Array.from([...first.near, ...second.near]);
    this.first = this.second = 0;
  }

  /** Adds a value at lag 0, and updates both sums. */
  push(value: number): void {
    const { modes, latest, near } = this;
    const leaving = latest[NEAR - 1]!;
    let first = 0;
    let second = 0;
    for (let at = 0; at < modes.length; at += 4) {
      const level = modes[at]! + (leaving - modes[at + 1]! * modes[at]!);
      modes[at] = level;
      first += modes[at + 2]! * level;
      second += modes[at + 3]! * level;
    }
    for (let lag = NEAR - 1; lag >= 0; lag--) {
      const entry = lag ? latest[lag - 1]! : value;
      latest[lag] = entry;
      first += near[lag]! * entry;
      second += near[NEAR + lag]! * entry;
    }
    this.first = first;
    this.second = second;
  }
}
