import { zeroRows } from "../numerics/dense.js";
import { denseMatrix } from "../numerics/shared-sums.js";
import { Pattern, SparseLu } from "../numerics/sparse.js";

type Put = (row: number, column: number, value: number) => void;
export type Entries = (put: Put) => void;

/**
 * Derivatives by the states, one entry at a time, and in the same places at every point. Rows and
 * columns past the states belong to sums that many rates share. A sum refers only to states and
 * to earlier sums.
 */
export interface Slopes {
  readonly sharedSums: number;
  readonly entries: (x: readonly number[], put: Put) => void;
}

/** The slopes of a dense matrix, whose rows and columns stand for the states `among`. */
export function slopesOf(
  among: readonly number[],
  matrixAt: (x: readonly number[]) => readonly (readonly number[])[],
): Slopes {
  const entries: Slopes["entries"] = (x, put) =>
    matrixAt(x).forEach((row, i) => row.forEach((slope, j) => put(among[i]!, among[j]!, slope)));
  return { sharedSums: 0, entries };
}

/**
 * Makes a function that gives the derivatives among some of `stateCount` states as rows, with the
 * shared sums multiplied out. Each call may write over the rows of the one before.
 */
export function denseBlocks(
  { entries, sharedSums }: Slopes,
  stateCount: number,
  among: readonly number[],
): (x: readonly number[]) => number[][] {
  const size = among.length;
  const places = new Int32Array(stateCount + sharedSums).fill(-1);
  among.forEach((state, at) => (places[state] = at));
  for (let sum = 0; sum < sharedSums; sum++) places[stateCount + sum] = size + sum;
  if (sharedSums > 0)
    return (x) =>
      denseMatrix(size, sharedSums, (put) =>
        entries(x, (row, column, slope) => {
          if (places[row]! >= 0 && places[column]! >= 0) put(places[row]!, places[column]!, slope);
        }),
      );
  const rows = zeroRows(size, size);
  const add: Put = (row, column, slope) => {
    if (places[row]! >= 0 && places[column]! >= 0) rows[places[row]!]![places[column]!]! += slope;
  };
  return (x) => {
    for (let i = 0; i < size; i++) {
      const row = rows[i]!;
      for (let j = 0; j < size; j++) row[j] = 0;
    }
    entries(x, add);
    return rows;
  };
}

export const denseBlock = (
  slopes: Slopes,
  x: readonly number[],
  among: readonly number[],
): number[][] => denseBlocks(slopes, x.length, among)(x);

/** The entries among some states, times a factor, with the sums numbered from `firstSum`. */
export function sparseBlock(
  { entries }: Slopes,
  x: readonly number[],
  among: ReadonlySet<number>,
  factor: number,
  firstSum = x.length,
): Entries {
  const isSum = (unknown: number): boolean => unknown >= x.length;
  const counts = (unknown: number): boolean => isSum(unknown) || among.has(unknown);
  const place = (unknown: number): number =>
    isSum(unknown) ? unknown - x.length + firstSum : unknown;
  // A sum's row says: the sum, less its terms, is 0. Its 1 is put on the diagonal with the rest.
  return (put) =>
    entries(x, (row, column, slope) => {
      if (counts(row) && counts(column))
        put(place(row), place(column), slope * (isSum(row) ? -1 : factor));
    });
}

/** Whether nothing off the diagonal is positive, as in an M-matrix. */
export function hasNoPositiveCoupling(entries: Entries): boolean {
  let holds = true;
  entries((row, column, value) => {
    if (row !== column && !(value <= 0)) holds = false;
  });
  return holds;
}

/** A real sparse matrix, of a block of states and their shared sums. */
export class SparseMatrix {
  private readonly pattern: Pattern;
  private readonly lu: SparseLu;

  constructor(
    size: number,
    private readonly among: ReadonlySet<number>,
    entries: Entries,
  ) {
    this.pattern = new Pattern(size, entries);
    this.lu = new SparseLu(this.pattern);
  }

  /**
   * Takes entries in the same places as before, with `shift` added on the block's diagonal. Tells
   * whether all pivots are positive, as in an M-matrix.
   */
  factor(entries: Entries, shift = 0): boolean {
    const { re, im } = this.lu;
    const { slots, turnOf, size } = this.pattern;
    let entry = 0;
    re.fill(0);
    im.fill(0);
    entries((_row, _column, value) => (re[slots[entry++]!]! += value));
    turnOf.forEach((turn, unknown) => (re[turn]! += this.among.has(unknown) ? shift : 1));
    this.lu.factor();
    return re.subarray(0, size).every((pivot) => pivot > 0);
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { turnOf, size } = this.pattern;
    const x = new Float64Array(size);
    for (let i = 0; i < right.length; i++) x[turnOf[i]!] = right[i]!;
    this.lu.solve(x, new Float64Array(size));
    const solution = new Float64Array(size);
    for (let i = 0; i < size; i++) solution[i] = x[turnOf[i]!]!;
    return solution;
  }
}
