/** A piece is known by its values at these shares of its width: the Chebyshev points. */
export const SHARES: readonly number[] = [
  0, 0.09549150281252627, 0.3454915028125263, 0.6545084971874737, 0.9045084971874737, 1,
];
const POINTS = 6;

/** A piece's record starts with these two times, and has `POINTS` coefficients for each value. */
const FROM = 0;
const TO = 1;
const HEAD = 2;
const FIRST_CAPACITY = 16;

/**
 * Some functions of time, as polynomials of degree 5 in Newton's form. That holds the dense output
 * of every stepper exactly. Pieces are counted from the oldest that is kept, and each one is in
 * force until the next begins.
 */
export class Pieces {
  count = 0;
  private first = 0;
  private records: Float64Array;
  private readonly stride: number;

  constructor(private readonly size: number) {
    this.stride = HEAD + POINTS * size;
    this.records = new Float64Array(FIRST_CAPACITY * this.stride);
  }

  clear(): void {
    this.first = this.count = 0;
  }

  from(piece: number): number {
    return this.records[this.placeOf(piece) + FROM]!;
  }

  to(piece: number): number {
    return this.records[this.placeOf(piece) + TO]!;
  }

  /** Adds a piece through some samples, one for each of `SHARES`. */
  add(from: number, to: number, samples: readonly Float64Array[]): void {
    this.makeRoom();
    const { records } = this;
    const place = this.placeOf(this.count++);
    records[place + FROM] = from;
    records[place + TO] = to;
    for (let i = 0, at = place + HEAD; i < this.size; i++, at += POINTS) {
      for (let k = 0; k < POINTS; k++) records[at + k] = samples[k]![i]!;
      for (let order = 1; order < POINTS; order++)
        for (let k = POINTS - 1; k >= order; k--)
          records[at + k] =
            (records[at + k]! - records[at + k - 1]!) / (SHARES[k]! - SHARES[k - order]!);
    }
  }

  dropNewest(): void {
    this.count--;
  }

  dropBefore(time: number): void {
    while (this.count > 1 && this.from(1) <= time) {
      this.first++;
      this.count--;
    }
  }

  /** The piece in force at a time, or else the oldest. */
  find(time: number): number {
    let piece = 0;
    let after = this.count;
    while (after - piece > 1) {
      const middle = (piece + after) >> 1;
      if (this.from(middle) <= time) piece = middle;
      else after = middle;
    }
    return piece;
  }

  /** Where a time lies in a piece, from 0 to 1. Outside, the nearer end stands for it. */
  shareOf(piece: number, time: number): number {
    const from = this.from(piece);
    const to = this.to(piece);
    if (time >= to) return 1;
    return time > from ? (time - from) / (to - from) : 0;
  }

  value(piece: number, share: number, which: number): number {
    const at = this.placeOf(piece) + HEAD + POINTS * which;
    let value = this.records[at + POINTS - 1]!;
    for (let k = POINTS - 2; k >= 0; k--)
      value = this.records[at + k]! + (share - SHARES[k]!) * value;
    return value;
  }

  /** The derivative by time. */
  slope(piece: number, share: number, which: number): number {
    const at = this.placeOf(piece) + HEAD + POINTS * which;
    let value = this.records[at + POINTS - 1]!;
    let slope = 0;
    for (let k = POINTS - 2; k >= 0; k--) {
      slope = value + (share - SHARES[k]!) * slope;
      value = this.records[at + k]! + (share - SHARES[k]!) * value;
    }
    return slope === 0 ? 0 : slope / (this.to(piece) - this.from(piece));
  }

  private placeOf(piece: number): number {
    return (this.first + piece) * this.stride;
  }

  /** Moves the pieces to the front, of a larger array if they fill more than half of this one. */
  private makeRoom(): void {
    const { records } = this;
    if (this.placeOf(this.count) < records.length) return;
    const kept = records.subarray(this.placeOf(0));
    if (2 * kept.length > records.length) this.records = new Float64Array(2 * records.length);
    this.records.set(kept);
    this.first = 0;
  }
}
