import { AtTime, Enclosing, type Enclosure } from "../core/enclosures.js";
import type { Delays } from "../core/past.js";
import { UNSET } from "../core/unset.js";
import { blurOf, type Lag } from "./lags.js";
import type { Pieces } from "./pieces.js";

/** A polynomial is bounded from its values at the ends of this many parts. */
const PARTS = 6;
/** The share of a value by which a piece may differ from its neighbour for rounding alone. */
const ROUNDING = 1e-15;

/** The least and the greatest of a smooth function, which its second differences bound. */
function widen(bounds: { low: number; high: number }, samples: readonly number[]): void {
  let bend = 0;
  for (let k = 2; k < samples.length; k++)
    bend = Math.max(bend, Math.abs(samples[k]! - 2 * samples[k - 1]! + samples[k - 2]!));
  const low = Math.min(...samples);
  const high = Math.max(...samples);
  const margin = bend / 2 + ROUNDING * Math.max(high, -low);
  bounds.low = Math.min(bounds.low, low - margin);
  bounds.high = Math.max(bounds.high, high + margin);
}

/** Reads the delayed values from the pieces, and puts them after the states. */
export class Recall {
  lags: readonly Lag[] = [];
  /** The latest stop. A jump that comes back then has happened, and any later one has not yet. */
  stop = UNSET;
  /** The size of the step in hand if it is longer than a lag, or else 0. */
  step = UNSET;
  private readonly extended: Float64Array;
  private readonly present: Float64Array;

  constructor(
    private readonly delays: Delays,
    private readonly size: number,
    rememberedCount: number,
    private readonly pieces: Pieces,
  ) {
    this.extended = new Float64Array(size + delays.count);
    this.present = new Float64Array(rememberedCount);
  }

  /** With `isAfter`, a jump that comes back at t has happened wherever the latest stop was. */
  at(t: number, y: ArrayLike<number>, p: Float64Array, isAfter = false): Float64Array {
    const { extended, present, pieces } = this;
    for (let i = 0; i < this.size; i++) extended[i] = y[i]!;
    for (const { lag, positions, sources } of this.lags) {
      if (lag <= blurOf(t, lag)) {
        this.delays.present(t, extended, p, present);
        for (let k = 0; k < positions.length; k++) extended[positions[k]!] = present[sources[k]!]!;
        continue;
      }
      const piece = this.pieceFor(t, lag, isAfter ? t : this.stop);
      const share = pieces.shareOf(piece, t - lag);
      for (let k = 0; k < positions.length; k++)
        extended[positions[k]!] = pieces.value(piece, share, sources[k]!);
    }
    return extended;
  }

  /**
   * For a stage of a step that is longer than a lag, the pieces give only the change over the lag,
   * and the stage gives the rest. Then the shorter the lag is, the less a wrong proposal matters.
   */
  inStage(t: number, y: Float64Array, p: Float64Array): Float64Array {
    const { present, pieces } = this;
    const extended = this.at(t, y, p);
    if (this.step === 0) return extended;
    this.delays.present(t, y, p, present);
    const newest = pieces.count - 1;
    const share = pieces.shareOf(newest, t);
    for (const { lag, positions, sources } of this.lags) {
      if (lag >= this.step) break;
      if (lag <= blurOf(t, lag)) continue;
      for (let k = 0; k < positions.length; k++) {
        const source = sources[k]!;
        extended[positions[k]!]! += present[source]! - pieces.value(newest, share, source);
      }
    }
    return extended;
  }

  /** The same as `at`, for the kinds of number in which switches and pulses are watched. */
  over(numbers: object, p: Float64Array, states: readonly unknown[]): ArrayLike<unknown> {
    // A formula of time alone is given no states.
    if (states.length < this.size) return states;
    if (numbers instanceof AtTime) return this.at(numbers.time, states as number[], p);
    return this.enclosed(numbers as Enclosing, p, states as Enclosure[]);
  }

  private enclosed(numbers: Enclosing, p: Float64Array, states: Enclosure[]): Enclosure[] {
    const { low: from, high: to } = numbers.time.value;
    const extended = states.slice(0, this.size);
    for (const { lag, positions, sources } of this.lags) {
      const present: Enclosure[] = [];
      if (lag <= blurOf(to, lag)) this.delays.presentSeries(numbers, p, states, present);
      for (const [k, source] of sources.entries())
        extended[positions[k]!] = present[source] ?? this.bounds(source, lag, from, to);
    }
    return extended;
  }

  private bounds(source: number, lag: number, from: number, to: number): Enclosure {
    const { pieces, stop } = this;
    const value = { low: Infinity, high: -Infinity };
    const slope = { low: Infinity, high: -Infinity };
    const last = this.pieceFor(to, lag, stop);
    for (let piece = this.pieceFor(from, lag, stop); piece <= last; piece++) {
      const first = pieces.shareOf(piece, from - lag);
      // A step that was cut short counts only up to the next piece.
      const until = piece < last ? pieces.from(piece + 1) : to - lag;
      const spacing = (pieces.shareOf(piece, until) - first) / PARTS;
      const values: number[] = [];
      const slopes: number[] = [];
      for (let k = 0; k <= PARTS; k++) {
        values.push(pieces.value(piece, first + k * spacing, source));
        slopes.push(pieces.slope(piece, first + k * spacing, source));
      }
      widen(value, values);
      widen(slope, slopes);
    }
    return { value, slope };
  }

  /** Where two pieces meet at t - lag but for rounding, a stop takes the later one. */
  private pieceFor(t: number, lag: number, stop: number): number {
    const blur = blurOf(t, lag);
    return this.pieces.find(Math.max(t - blur, stop + blur) - lag);
  }
}
