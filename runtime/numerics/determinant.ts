import { type Complex, complex } from "./complex.js";

function swapRows(entries: Float64Array, a: number, b: number, size: number): void {
  for (let j = 0; j < size; j++) {
    const kept = entries[a + j]!;
    entries[a + j] = entries[b + j]!;
    entries[b + j] = kept;
  }
}

/**
 * A logarithm of the determinant of a complex matrix, whose rows lie one after the other and are
 * used up. Its real part is −Infinity if the matrix is singular.
 */
export function logDeterminant(re: Float64Array, im: Float64Array, size: number): Complex {
  const end = size * size;
  const sizeAt = (place: number): number => Math.abs(re[place]!) + Math.abs(im[place]!);
  let logarithm = 0;
  let phase = 0;
  for (let k = 0; k < size; k++) {
    const pivot = k * size;
    let best = pivot;
    for (let row = pivot + size; row < end; row += size)
      if (sizeAt(row + k) > sizeAt(best + k)) best = row;
    if (best !== pivot) {
      swapRows(re, pivot, best, size);
      swapRows(im, pivot, best, size);
      phase += Math.PI;
    }
    const leadRe = re[pivot + k]!;
    const leadIm = im[pivot + k]!;
    const square = leadRe * leadRe + leadIm * leadIm;
    if (square === 0) return complex(-Infinity);
    logarithm += Math.log(square) / 2;
    phase += Math.atan2(leadIm, leadRe);
    for (let row = pivot + size; row < end; row += size) {
      if (sizeAt(row + k) === 0) continue;
      const factorRe = (re[row + k]! * leadRe + im[row + k]! * leadIm) / square;
      const factorIm = (im[row + k]! * leadRe - re[row + k]! * leadIm) / square;
      for (let j = k + 1; j < size; j++) {
        re[row + j]! -= factorRe * re[pivot + j]! - factorIm * im[pivot + j]!;
        im[row + j]! -= factorRe * im[pivot + j]! + factorIm * re[pivot + j]!;
      }
    }
  }
  return complex(logarithm, phase);
}
