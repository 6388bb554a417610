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
  for (let sweep = 0, changed = true; changed && sweep < 100; sweep++) {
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

/** Applies to rows i and i + 1, and to those columns, the rotation that takes (x, y) to (r, 0). */
function rotate(h: Complex[][], i: number, x: Complex, y: Complex, size: number): void {
  const r = Math.hypot(modulus(x), modulus(y));
  if (modulus(y) === 0) return;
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

/** Shifted QR iteration on the Hessenberg form. */
function blockEigenvalues(block: number[][]): Complex[] {
  balance(block);
  const h = block.map((row) => row.map((entry) => complex(entry)));
  for (let j = 0; j < h.length - 2; j++)
    for (let i = h.length - 2; i > j; i--) rotate(h, i, h[i]![j]!, h[i + 1]![j]!, h.length);
  const norm = block.flat().reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const isSplit = (i: number): boolean =>
    modulus(h[i]![i - 1]!) <=
    1e-16 * (modulus(h[i]![i]!) + modulus(h[i - 1]![i - 1]!) + 1e-6 * norm);
  for (let last = h.length - 1, sweeps = 0; last > 0;) {
    let first = last;
    while (first > 0 && !isSplit(first)) first--;
    if (first === last) [last, sweeps] = [last - 1, 0];
    else if (++sweeps > 500) return h.map(() => complex(NaN, NaN));
    else {
      const nudge = sweeps % 10 ? 0 : modulus(h[last]![last - 1]!);
      const shift = plus(wilkinsonShift(h, last), complex(0.6 * nudge, 0.8 * nudge));
      rotate(h, first, minus(h[first]![first]!, shift), h[first + 1]![first]!, last + 1);
      for (let i = first + 1; i < last; i++)
        rotate(h, i, h[i]![i - 1]!, h[i + 1]![i - 1]!, last + 1);
    }
  }
  return paired(
    h.map((row, i) => row[i]!),
    norm,
  );
}

/** The eigenvalues of a real matrix are real or exactly conjugate, and rounding noise is zero. */
function paired(values: Complex[], norm: number): Complex[] {
  const clean = (part: number): number => (Math.abs(part) < 4e-15 * norm ? 0 : part);
  const open = values.sort((a, b) => Math.abs(a.im) - Math.abs(b.im));
  const result: Complex[] = [];
  for (let value; (value = open.pop());) {
    const mirror = conjugate(value);
    const at = open.reduce(
      (best, other, k) =>
        modulus(minus(other, mirror)) < modulus(minus(open[best]!, mirror)) ? k : best,
      0,
    );
    const isPair =
      open.length > 0 &&
      modulus(minus(open[at]!, mirror)) < Math.abs(value.im) &&
      Math.abs(value.im) > 1e-7 * modulus(value);
    if (isPair) open.splice(at, 1);
    result.push(
      ...(isPair ? [value, mirror] : [complex(value.re)]).map(({ re, im }) =>
        complex(clean(re), im),
      ),
    );
  }
  return result;
}

/** All eigenvalues, by real and then imaginary part, descending. NaN where an entry is not finite. */
export function eigenvalues(matrix: Rows): Complex[] {
  if (!matrix.every((row) => row.every(Number.isFinite)))
    return matrix.map(() => complex(NaN, NaN));
  return diagonalBlocks(matrix.length, (i, j) => matrix[i]![j] !== 0)
    .flatMap((block) => blockEigenvalues(block.map((i) => block.map((j) => matrix[i]![j]!))))
    .sort((a, b) => b.re - a.re || b.im - a.im);
}

export const spectralRadius = (matrix: Rows): number =>
  eigenvalues(matrix).reduce((most, value) => Math.max(most, modulus(value)), 0);
