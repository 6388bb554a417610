import { minimumDegree } from "./ordering.js";

/** Takes one entry of a matrix. */
export type Put = (row: number, column: number, value: number) => void;

/**
 * Where the entries of a matrix and of its LU factors lie: the diagonal, then what is right of it,
 * then what is below. Unknowns are numbered by their turn in the elimination.
 */
export class Pattern {
  readonly turnOf: Int32Array;
  /** The later neighbours of turn k are later[starts[k]] to later[starts[k + 1] − 1], ascending. */
  readonly starts: Int32Array;
  readonly later: Int32Array;
  /** The slot of each entry, in the order in which `entries` puts them. */
  readonly slots: Int32Array;
  readonly length: number;

  constructor(
    readonly size: number,
    entries: (put: Put) => void,
  ) {
    const neighbours = Array.from({ length: size }, () => new Set<number>());
    const cells: number[] = [];
    entries((row, column) => {
      cells.push(row, column);
      if (row === column) return;
      neighbours[row]!.add(column);
      neighbours[column]!.add(row);
    });
    const sequence = minimumDegree(neighbours);
    this.turnOf = new Int32Array(size);
    sequence.forEach(([unknown], turn) => (this.turnOf[unknown] = turn));
    this.starts = new Int32Array(size + 1);
    sequence.forEach(
      ([, later], turn) => (this.starts[turn + 1] = this.starts[turn]! + later.length),
    );
    this.later = Int32Array.from(
      sequence.flatMap(([, later]) =>
        later.map((unknown) => this.turnOf[unknown]!).sort((a, b) => a - b),
      ),
    );
    this.length = size + 2 * this.later.length;
    this.slots = Int32Array.from({ length: cells.length / 2 }, (_, k) =>
      this.slotOf(this.turnOf[cells[2 * k]!]!, this.turnOf[cells[2 * k + 1]!]!),
    );
  }

  private slotOf(row: number, column: number): number {
    if (row === column) return row;
    const first = Math.min(row, column);
    const second = Math.max(row, column);
    let low = this.starts[first]!;
    let high = this.starts[first + 1]! - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.later[middle]! < second) low = middle + 1;
      else high = middle;
    }
    return this.size + low + (row < column ? 0 : this.later.length);
  }
}

/**
 * A complex LU factorisation with pivots on the diagonal. That suits an implicit step: where it is
 * not accurate, Newton's method fails, the step shrinks, and the diagonal comes to dominate.
 */
export class SparseLu {
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(private readonly pattern: Pattern) {
    this.re = new Float64Array(pattern.length);
    this.im = new Float64Array(pattern.length);
  }

  /** Factors in place. The diagonal ends up inverted. */
  factor(): void {
    const { re, im } = this;
    const { size, starts, later } = this.pattern;
    const below = size + later.length;
    for (let k = 0; k < size; k++) {
      const scale = 1 / (Math.abs(re[k]!) + Math.abs(im[k]!));
      const norm = scale / ((re[k]! * scale) ** 2 + (im[k]! * scale) ** 2);
      const pivotRe = re[k]! * scale * norm;
      const pivotIm = -im[k]! * scale * norm;
      re[k] = pivotRe;
      im[k] = pivotIm;
      const end = starts[k + 1]!;
      for (let a = starts[k]!; a < end; a++) {
        const entryRe = re[below + a]!;
        re[below + a] = entryRe * pivotRe - im[below + a]! * pivotIm;
        im[below + a] = entryRe * pivotIm + im[below + a]! * pivotRe;
      }
      for (let a = starts[k]!; a < end; a++) {
        const i = later[a]!;
        this.subtract(i, below + a, size + a);
        for (let b = a + 1, at = starts[i]!; b < end; b++) {
          while (later[at] !== later[b]) at++;
          this.subtract(size + at, below + a, size + b);
          this.subtract(below + at, below + b, size + a);
        }
      }
    }
  }

  private subtract(from: number, a: number, b: number): void {
    const { re, im } = this;
    re[from] = re[from]! - (re[a]! * re[b]! - im[a]! * im[b]!);
    im[from] = im[from]! - (re[a]! * im[b]! + im[a]! * re[b]!);
  }

  /** Solves in place, for a vector in the order of the turns. */
  solve(xRe: Float64Array, xIm: Float64Array): void {
    const { re, im } = this;
    const { size, starts, later } = this.pattern;
    const below = size + later.length;
    for (let k = 0; k < size; k++) {
      for (let a = starts[k]!; a < starts[k + 1]!; a++) {
        const i = later[a]!;
        xRe[i] = xRe[i]! - (re[below + a]! * xRe[k]! - im[below + a]! * xIm[k]!);
        xIm[i] = xIm[i]! - (re[below + a]! * xIm[k]! + im[below + a]! * xRe[k]!);
      }
    }
    for (let k = size - 1; k >= 0; k--) {
      let sumRe = xRe[k]!;
      let sumIm = xIm[k]!;
      for (let a = starts[k]!; a < starts[k + 1]!; a++) {
        const j = later[a]!;
        sumRe -= re[size + a]! * xRe[j]! - im[size + a]! * xIm[j]!;
        sumIm -= re[size + a]! * xIm[j]! + im[size + a]! * xRe[j]!;
      }
      xRe[k] = sumRe * re[k]! - sumIm * im[k]!;
      xIm[k] = sumRe * im[k]! + sumIm * re[k]!;
    }
  }
}
