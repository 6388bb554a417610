/** The coefficients of one state. The polynomials below are written out for `TAYLOR_DEGREE` 16. */
export const WIDTH = 17;

export interface Polynomials {
  /**
   * Writes each state's value to into[at], into[at + stride], …, and tells whether all are finite.
   */
  readonly evaluate: (x: number, into: Float64Array, at: number, stride: number) => boolean;
  /**
   * Fills rows of a table whose first column holds the times, and tells whether a value is
   * negative.
   */
  readonly tabulate: (
    table: Float64Array,
    rows: number,
    from: number,
    to: number,
    origin: number,
    scale: number,
  ) => boolean;
}

/**
 * Where a state's coefficients start. The mask changes nothing, but shows V8 that adding to it
 * cannot overflow.
 */
const startOf = (state: number): number => (WIDTH * state) & 0xfffffff;

/**
 * These are closures and not methods, because V8 then compiles the array and its size into them as
 * constants.
 */
export function polynomialsIn(c: Float64Array, size: number): Polynomials {
  /**
   * The polynomial that starts at c[at], by Estrin's scheme, whose parts the processor works on
   * side by side.
   */
  function valueAt(at: number, x: number): number {
    const x2 = x * x;
    const x4 = x2 * x2;
    const first = c[at + 1]! + x * c[at + 2]! + x2 * (c[at + 3]! + x * c[at + 4]!);
    const second = c[at + 5]! + x * c[at + 6]! + x2 * (c[at + 7]! + x * c[at + 8]!);
    const third = c[at + 9]! + x * c[at + 10]! + x2 * (c[at + 11]! + x * c[at + 12]!);
    const fourth = c[at + 13]! + x * c[at + 14]! + x2 * (c[at + 15]! + x * c[at + 16]!);
    return c[at]! + x * (first + x4 * second + x4 * x4 * (third + x4 * fourth));
  }

  function evaluate(x: number, into: Float64Array, at: number, stride: number): boolean {
    let sum = 0;
    for (let i = 0; i < size; i++) {
      const value = valueAt(startOf(i), x);
      into[at + i * stride] = value;
      sum += value * 0;
    }
    return sum === 0;
  }

  function tabulate(
    table: Float64Array,
    rows: number,
    from: number,
    to: number,
    origin: number,
    scale: number,
  ): boolean {
    let isNegative = false;
    for (let i = 0; i < size; i++) {
      const at = startOf(i);
      const c0 = c[at]!;
      const c1 = c[at + 1]!;
      const c2 = c[at + 2]!;
      const c3 = c[at + 3]!;
      const c4 = c[at + 4]!;
      const c5 = c[at + 5]!;
      const c6 = c[at + 6]!;
      const c7 = c[at + 7]!;
      const c8 = c[at + 8]!;
      const c9 = c[at + 9]!;
      const c10 = c[at + 10]!;
      const c11 = c[at + 11]!;
      const c12 = c[at + 12]!;
      const c13 = c[at + 13]!;
      const c14 = c[at + 14]!;
      const c15 = c[at + 15]!;
      const c16 = c[at + 16]!;
      for (let row = from, into = (i + 1) * rows + from; row < to; row++, into++) {
        const x = (table[row]! - origin) * scale;
        const x2 = x * x;
        const x4 = x2 * x2;
        const low = c1 + x * c2 + x2 * (c3 + x * c4) + x4 * (c5 + x * c6 + x2 * (c7 + x * c8));
        const high =
          c9 + x * c10 + x2 * (c11 + x * c12) + x4 * (c13 + x * c14 + x2 * (c15 + x * c16));
        const value = c0 + x * (low + x4 * x4 * high);
        table[into] = value;
        if (value < 0) isNegative = true;
      }
    }
    return isNegative;
  }

  return { evaluate, tabulate };
}
