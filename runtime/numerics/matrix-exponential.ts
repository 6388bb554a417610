const MAX_TERMS = 20;

/** A square matrix times exp(logScale), so that growth over a long time cannot overflow. */
export interface Scaled {
  /** Row by row. */
  readonly entries: Float64Array;
  readonly logScale: number;
}

export function identity(size: number): Float64Array {
  const entries = new Float64Array(size * size);
  for (let i = 0; i < size; i++) entries[i * size + i] = 1;
  return entries;
}

function largestOf(entries: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < entries.length; k++) largest = Math.max(largest, Math.abs(entries[k]!));
  return largest;
}

/** factor·a·b. Zeros in `a` cost nothing. */
function multiplied(a: Float64Array, b: Float64Array, size: number, factor = 1): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) {
      const entry = factor * a[i * size + k]!;
      if (entry === 0) continue;
      for (let j = 0; j < size; j++) result[i * size + j]! += entry * b[k * size + j]!;
    }
  }
  return result;
}

export function product(a: Scaled, b: Scaled, size: number): Scaled {
  const largest = largestOf(b.entries) || 1;
  const entries = multiplied(a.entries, b.entries, size, 1 / largest);
  return { entries, logScale: a.logScale + b.logScale + Math.log(largest) };
}

/** exp(a)·b, by Taylor's series, with scaling and squaring where `a` is large. */
export function exponentialTimes(a: Float64Array, b: Scaled, size: number): Scaled {
  let norm = 0;
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += Math.abs(a[i * size + j]!);
    norm = Math.max(norm, sum);
  }
  const squarings = Number.isFinite(norm) ? Math.max(0, Math.ceil(Math.log2(norm))) : 0;
  const start = squarings > 0 ? { entries: identity(size), logScale: 0 } : b;
  const largest = largestOf(start.entries) || 1;
  let term: Float64Array = start.entries.map((entry) => entry / largest);
  const sum = term.slice();
  for (let k = 1; k <= MAX_TERMS && largestOf(term) > 1e-17; k++) {
    term = multiplied(a, term, size, 2 ** -squarings / k);
    for (let at = 0; at < sum.length; at++) sum[at]! += term[at]!;
  }
  let result: Scaled = { entries: sum, logScale: start.logScale + Math.log(largest) };
  if (squarings === 0) return result;
  for (let k = 0; k < squarings; k++) result = product(normalised(result), result, size);
  return product(normalised(result), b, size);
}

function normalised({ entries, logScale }: Scaled): Scaled {
  const largest = largestOf(entries) || 1;
  return {
    entries: entries.map((entry) => entry / largest),
    logScale: logScale + Math.log(largest),
  };
}
