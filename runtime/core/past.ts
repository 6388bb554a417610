import type { Partials, Rates, Recurrences, Slot } from "./signatures.js";

/**
 * The code of a model with delays. Here, in `Steppers` and in changes, y holds the states and then
 * the delayed values. The kernel's own right sides, Jacobian and outputs are those without delay.
 */
export interface Delays {
  /** The number of delayed values. */
  readonly count: number;
  /** The states, inputs and parameters whose past is kept. */
  readonly remembered: readonly Slot[];
  /** For each delayed value, at its position in y: its lag, and which remembered one it is. */
  readonly reads: (p: Float64Array, lags: Float64Array, sources: Float64Array) => void;
  /** The remembered values now, as numbers and over any kind of number. */
  readonly present: Rates;
  readonly presentSeries: Recurrences;
  /** The same before the start, and the functions of time in them that may hold a pulse. */
  readonly history: (t: number, p: Float64Array, into: Float64Array) => void;
  readonly historyForcings?: Recurrences;
  readonly rhs: Rates;
  readonly observe: Rates;
  /** It has columns for the delayed values, and after those the shared sums. */
  readonly partials: Partials;
  readonly sharedSums: number;
}

export interface DenseOutput {
  /** Writes the states at a time within the last step to into[at], into[at + stride], … */
  interpolate(time: number, into: Float64Array, at: number, stride: number): void;
}

/** What a run with delays remembers, and what that asks of its steps. */
export interface Past<Problem> {
  /** Whether only the delays called for the stop at which the run last went on. */
  readonly isAtBreakpoint: boolean;
  /** Works out the lags and the history. */
  begin(problem: Problem): void;
  /** The problem is at a stop or a crossing, where nothing has changed yet. */
  arrive(): void;
  /** The run goes on from here. Gives `limit`, or the first breakpoint before it. */
  depart(limit: number): number;
  /** How far the next step may go and still see all that happened a lag earlier. */
  reach(): number;
  /**
   * A step of size h is to be tried. Tells whether it is longer than a lag, and so reads itself.
   */
  attempt(h: number): boolean;
  /** What such a step reads of itself, until the next proposal. */
  propose(step: DenseOutput, h: number): void;
  /** Takes in the step from this time to the problem's. */
  record(step: DenseOutput, from: number): void;
}
