/** A function of time through given points. Outside them it keeps the nearest value. */
export interface Curve {
  readonly interpolation: "step" | "linear" | "spline";
  readonly times: readonly number[];
  readonly values: readonly number[];
}

/** A piece is its start and four coefficients. */
const PIECE_LENGTH = 5;

/** The second derivatives of the natural cubic spline. */
function bendsOf({ times, values }: Curve): number[] {
  const bends = times.map(() => 0);
  const carries = times.map(() => 0);
  for (let i = 1; i < times.length - 1; i++) {
    const left = times[i]! - times[i - 1]!;
    const right = times[i + 1]! - times[i]!;
    const kink = (values[i + 1]! - values[i]!) / right - (values[i]! - values[i - 1]!) / left;
    const pivot = 2 * (left + right) - left * carries[i - 1]!;
    carries[i] = right / pivot;
    bends[i] = (6 * kink - left * bends[i - 1]!) / pivot;
  }
  for (let i = times.length - 2; i > 0; i--) bends[i] = bends[i]! - carries[i]! * bends[i + 1]!;
  return bends;
}

/** A curve as one cubic polynomial for each stretch between its points. */
export class Pieces {
  private readonly bends: readonly number[];

  constructor(private readonly curve: Curve) {
    this.bends = curve.interpolation === "spline" ? bendsOf(curve) : [];
  }

  /** Stores the piece in force at t, and returns the time at which it ends. */
  select(t: number, into: Float64Array, at: number): number {
    const { times, values, interpolation } = this.curve;
    let i = -1;
    let after = times.length;
    while (after - i > 1) {
      const middle = (i + after) >> 1;
      if (times[middle]! <= t) i = middle;
      else after = middle;
    }
    into.fill(0, at, at + PIECE_LENGTH);
    into[at] = times[Math.max(i, 0)]!;
    into[at + 1] = values[Math.max(i, 0)]!;
    if (i >= 0 && after < times.length && interpolation !== "step") {
      const width = times[after]! - times[i]!;
      const left = this.bends[i] ?? 0;
      const right = this.bends[after] ?? 0;
      into[at + 2] = (values[after]! - values[i]!) / width - (width * (2 * left + right)) / 6;
      into[at + 3] = left / 2;
      into[at + 4] = (right - left) / (6 * width);
    }
    return times[after] ?? Infinity;
  }

  valueAt(t: number): number {
    const piece = new Float64Array(PIECE_LENGTH);
    this.select(t, piece, 0);
    const since = t - piece[0]!;
    return piece[1]! + since * (piece[2]! + since * (piece[3]! + since * piece[4]!));
  }
}

export const curveAt = (curve: Curve, t: number): number => new Pieces(curve).valueAt(t);
