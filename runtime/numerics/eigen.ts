import {
  type Complex,
  complex,
  conjugate,
  minus,
  modulus,
  over,
  plus,
  scaled,
  squareRoot,
  times,
} from "./complex.js";
import type { Rows } from "./dense.js";

const MAX_BALANCING_SWEEPS = 100;
const MAX_QR_SWEEPS = 500;
/** After this many sweeps without a split, the shift is nudged out of a possible cycle. */
const NUDGE_EVERY = 10;
/** A part below this share of the matrix's norm is rounding noise. */
const NOISE = 4e-15;
/** Rounding splits a double real eigenvalue by about this share of it. */
const SPLIT_BY_ROUNDING = 1e-7;

/** The irreducible diagonal blocks of a matrix, each after the blocks that its rows refer to. */
export function diagonalBlocks(
  size: number,
  isEntry: (row: number, column: number) => boolean,
): number[][] {
  const all = Array.from({ length: size }, (_, at) => at);
  const neighbours = all.map((row) => all.filter((column) => isEntry(row, column)));
  const reach = all.map((start) => {
    const seen = new Set([start]);
    for (const at of seen) if (seen.size < size) for (const next of neighbours[at]!) seen.add(next);
    return seen;
  });
  return all
    .map((i) => all.filter((j) => reach[i]!.has(j) && reach[j]!.has(i)))
    .filter((block, i) => block[0] === i)
    .sort((a, b) => reach[a[0]!]!.size - reach[b[0]!]!.size);
}

/** Evens out rows and columns, since states may differ in size by many powers of ten. */
function balance(a: number[][]): void {
  for (let sweep = 0, changed = true; changed && sweep < MAX_BALANCING_SWEEPS; sweep++) {
    changed = false;
    a.forEach((row, i) => {
      const across = row.reduce((sum, entry, j) => sum + (i === j ? 0 : Math.abs(entry)), 0);
      const down = a.reduce((sum, other, j) => sum + (i === j ? 0 : Math.abs(other[i]!)), 0);
      const factor = 2 ** Math.trunc(Math.log2(across / down) / 2);
      if (factor === 1 || !(factor > 0 && factor < Infinity)) return;
      row.forEach((_, j) => (row[j]! /= factor));
      for (const other of a) other[i]! *= factor;
      changed = true;
    });
  }
}

/**
 * In a matrix of norm 1, an entry below this is 0. At low rank each column is the rounding noise
 * of the one before, and rotating such noise would soon divide by an underflow.
 */
const NEGLIGIBLE = 1e-100;

/** Applies to rows i and i + 1, and to those columns, the rotation that takes (x, y) to (r, 0). */
function rotate(h: Complex[][], i: number, x: Complex, y: Complex, size: number): void {
  const r = Math.hypot(modulus(x), modulus(y));
  if (modulus(y) <= NEGLIGIBLE) return;
  const c = scaled(x, 1 / r);
  const s = scaled(y, 1 / r);
  const upper = h[i]!;
  const lower = h[i + 1]!;
  for (let j = 0; j < size; j++) {
    const u = upper[j]!;
    const v = lower[j]!;
    upper[j] = plus(times(conjugate(c), u), times(conjugate(s), v));
    lower[j] = minus(times(c, v), times(s, u));
  }
  for (const row of h.slice(0, size)) {
    const u = row[i]!;
    const v = row[i + 1]!;
    row[i] = plus(times(u, c), times(v, s));
    row[i + 1] = minus(times(v, conjugate(c)), times(u, conjugate(s)));
  }
}

/** The eigenvalue of the last 2×2 block that is nearer to its last entry. */
function wilkinsonShift(h: Complex[][], last: number): Complex {
  const a = h[last - 1]![last - 1]!;
  const d = h[last]![last]!;
  const half = scaled(minus(a, d), 0.5);
  const coupling = times(h[last - 1]![last]!, h[last]![last - 1]!);
  const root = squareRoot(plus(times(half, half), coupling));
  const larger =
    modulus(plus(half, root)) > modulus(minus(half, root)) ? plus(half, root) : minus(half, root);
  return modulus(larger) ? minus(d, over(coupling, larger)) : d;
}

/** One implicit QR step on the unreduced block from `first` to `last`. */
function qrSweep(h: Complex[][], first: number, last: number, isNudged: boolean): void {
  const nudge = isNudged ? modulus(h[last]![last - 1]!) : 0;
  const shift = plus(wilkinsonShift(h, last), scaled(complex(0.6, 0.8), nudge));
  rotate(h, first, minus(h[first]![first]!, shift), h[first + 1]![first]!, last + 1);
  for (let i = first + 1; i < last; i++) rotate(h, i, h[i]![i - 1]!, h[i + 1]![i - 1]!, last + 1);
}

/** Shifted QR iteration on the Hessenberg form. */
function blockEigenvalues(block: number[][]): Complex[] {
  balance(block);
  const norm = block.flat().reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  // A power of two, so that scaling rounds nothing.
  const unit = 2 ** Math.round(Math.log2(norm || 1));
  const h = block.map((row) => row.map((entry) => complex(entry / unit)));
  for (let j = 0; j < h.length - 2; j++)
    for (let i = h.length - 2; i > j; i--) rotate(h, i, h[i]![j]!, h[i + 1]![j]!, h.length);
  // An entry below the diagonal is lost in the rounding of its neighbours, or nearly of the norm.
  // A block that is all noise never gets that far, so the bar drops as the sweeps go by.
  const isSplit = (i: number, sweep: number): boolean => {
    const floor = Math.min(1e-6 * 2 ** sweep, h.length);
    const neighbours = modulus(h[i]![i]!) + modulus(h[i - 1]![i - 1]!);
    return modulus(h[i]![i - 1]!) <= 1e-16 * (neighbours + floor);
  };
  for (let last = h.length - 1; last > 0; last--) {
    for (let sweep = 1; !isSplit(last, sweep); sweep++) {
      if (sweep > MAX_QR_SWEEPS) return h.map(() => complex(NaN, NaN));
      let first = last;
      while (first > 0 && !isSplit(first, sweep)) first--;
      qrSweep(h, first, last, sweep % NUDGE_EVERY === 0);
    }
  }
  const diagonal = h.map((row, i) => scaled(row[i]!, unit));
  return paired(diagonal, norm);
}

/** The eigenvalues of a real matrix are real or exactly conjugate, and rounding noise is zero. */
function paired(values: Complex[], norm: number): Complex[] {
  const open = values.sort((a, b) => Math.abs(a.im) - Math.abs(b.im));
  const result: Complex[] = [];
  while (open.length > 0) {
    const value = open.pop()!;
    const distances = open.map((other) => modulus(minus(other, conjugate(value))));
    const nearest = Math.min(...distances);
    const height = Math.abs(value.im);
    const re = Math.abs(value.re) < NOISE * norm ? 0 : value.re;
    if (nearest < height && height > SPLIT_BY_ROUNDING * modulus(value)) {
      open.splice(distances.indexOf(nearest), 1);
      result.push(complex(re, value.im), complex(re, -value.im));
    } else {
      result.push(complex(re));
    }
  }
  return result;
}

/**
 * All eigenvalues, by real and then imaginary part, descending. NaN where an entry is not finite.
 */
export function eigenvalues(matrix: Rows): Complex[] {
  if (!matrix.every((row) => row.every(Number.isFinite)))
    return matrix.map(() => complex(NaN, NaN));
  return diagonalBlocks(matrix.length, (i, j) => matrix[i]![j] !== 0)
    .flatMap((block) => blockEigenvalues(block.map((i) => block.map((j) => matrix[i]![j]!))))
    .sort((a, b) => b.re - a.re || b.im - a.im);
}

export const spectralRadius = (matrix: Rows): number =>
  eigenvalues(matrix).reduce((most, value) => Math.max(most, modulus(value)), 0);
