import { type Complex, complex, modulus, scaled } from "./complex.js";
import type { Rows } from "./dense.js";
import { eigenvaluesByQr } from "./qr-algorithm.js";

const MAX_BALANCING_SWEEPS = 100;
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
    for (let i = 0; i < a.length; i++) {
      const row = a[i]!;
      let across = 0;
      let down = 0;
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        across += Math.abs(row[j]!);
        down += Math.abs(a[j]![i]!);
      }
      const exponent = Math.trunc(Math.log2(across / down) / 2);
      const factor = exponent === 0 ? 1 : 2 ** exponent;
      if (factor === 1 || !(factor > 0 && factor < Infinity)) continue;
      for (let j = 0; j < a.length; j++) row[j]! /= factor;
      for (let j = 0; j < a.length; j++) a[j]![i]! *= factor;
      changed = true;
    }
  }
}

function blockEigenvalues(block: number[][]): Complex[] {
  balance(block);
  let norm = 0;
  for (const row of block) for (const entry of row) norm = Math.max(norm, Math.abs(entry));
  // A power of two, so that scaling rounds nothing.
  const unit = 2 ** Math.round(Math.log2(norm || 1));
  const found = eigenvaluesByQr(block.map((row) => row.map((entry) => entry / unit)));
  return found.map((value) => {
    const isReal = Math.abs(value.im) <= SPLIT_BY_ROUNDING * modulus(value) + NOISE;
    return scaled(complex(Math.abs(value.re) < NOISE ? 0 : value.re, isReal ? 0 : value.im), unit);
  });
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
