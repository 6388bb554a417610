import { type Complex, complex } from "./complex.js";

type Square = number[][];

const MAX_SWEEPS = 300;
/** After this many sweeps without a split, another shift breaks a possible cycle. */
const NUDGE_EVERY = 10;
/**
 * In a matrix of norm 1, an entry below this is 0. At low rank each column is the rounding noise
 * of the one before, and reflecting such noise would soon divide by an underflow.
 */
const NEGLIGIBLE = 1e-100;

/**
 * Applies from both sides the Householder reflection of the rows from `first` on that leaves only
 * the first entry of `x`. It acts within the diagonal block from `low` to `high`.
 */
function reflect(h: Square, x: readonly number[], first: number, low: number, high: number): void {
  const length = Math.hypot(...x);
  if (!(length > NEGLIGIBLE)) return;
  const v = x.map((entry) => entry / length);
  v[0]! += v[0]! < 0 ? -1 : 1;
  const weight = 1 / Math.abs(v[0]!);
  for (let j = Math.max(low, first - 1); j <= high; j++) {
    let sum = 0;
    for (let k = 0; k < v.length; k++) sum += v[k]! * h[first + k]![j]!;
    for (let k = 0; k < v.length; k++) h[first + k]![j]! -= weight * sum * v[k]!;
  }
  for (let i = low; i <= Math.min(high, first + v.length); i++) {
    const row = h[i]!;
    let sum = 0;
    for (let k = 0; k < v.length; k++) sum += v[k]! * row[first + k]!;
    for (let k = 0; k < v.length; k++) row[first + k]! -= weight * sum * v[k]!;
  }
}

/** Makes a column 0 below its subdiagonal entry, where it is not so already past row `end`. */
function clearColumn(h: Square, column: number, end: number, low: number, high: number): void {
  const below: number[] = [];
  for (let i = column + 1; i <= end; i++) below.push(h[i]![column]!);
  reflect(h, below, column + 1, low, high);
  for (let i = column + 2; i <= end; i++) h[i]![column] = 0;
}

/** One of Francis's double-shift steps on an unreduced block of at least three rows. */
function sweep(h: Square, low: number, high: number, isNudged: boolean): void {
  let a = h[high - 1]![high - 1]!;
  let d = h[high]![high]!;
  let coupling = h[high - 1]![high]! * h[high]![high - 1]!;
  if (isNudged) {
    const size = Math.abs(h[high]![high - 1]!) + Math.abs(h[high - 1]![high - 2]!);
    a = d += 0.75 * size;
    coupling = -0.4375 * size * size;
  }
  // The first column of (H − s₁)(H − s₂), in differences that stay exact among close eigenvalues.
  const corner = h[low]![low]!;
  const column = [
    ((a - corner) * (d - corner) - coupling) / h[low + 1]![low]! + h[low]![low + 1]!,
    h[low + 1]![low + 1]! - corner - (a - corner) - (d - corner),
    h[low + 2]![low + 1]!,
  ];
  reflect(h, column, low, low, high);
  for (let k = low; k < high - 1; k++) clearColumn(h, k, Math.min(k + 3, high), low, high);
}

function ofTwoByTwo(h: Square, i: number): Complex[] {
  const d = h[i + 1]![i + 1]!;
  const half = (h[i]![i]! - d) / 2;
  const coupling = h[i]![i + 1]! * h[i + 1]![i]!;
  const square = half * half + coupling;
  const root = Math.sqrt(Math.abs(square));
  if (square < 0) return [complex(d + half, root), complex(d + half, -root)];
  const larger = half + (half < 0 ? -root : root);
  return [complex(d + larger), complex(larger ? d - coupling / larger : d)];
}

/** Where the unreduced block that ends at `high` starts. */
function startOfBlock(h: Square, high: number, sweeps: number): number {
  // An entry below the diagonal is lost in the rounding of its neighbours, or nearly of the norm.
  // A block that is all noise never gets that far, so the bar drops as the sweeps go by.
  const floor = Math.min(1e-6 * 2 ** sweeps, h.length);
  for (let i = high; i > 0; i--) {
    const neighbours = Math.abs(h[i]![i]!) + Math.abs(h[i - 1]![i - 1]!);
    if (Math.abs(h[i]![i - 1]!) > Number.EPSILON * (neighbours + floor)) continue;
    h[i]![i - 1] = 0;
    return i;
  }
  return 0;
}

/** The eigenvalues of a matrix of norm about 1, which is used up. NaN if they do not converge. */
export function eigenvaluesByQr(h: Square): Complex[] {
  const last = h.length - 1;
  for (let column = 0; column < last - 1; column++) clearColumn(h, column, last, 0, last);
  const found: Complex[] = [];
  for (let sweeps = 0; found.length < h.length; sweeps++) {
    if (sweeps > MAX_SWEEPS) return h.map(() => complex(NaN, NaN));
    const high = last - found.length;
    const low = startOfBlock(h, high, sweeps);
    if (high - low >= 2) sweep(h, low, high, (sweeps + 1) % NUDGE_EVERY === 0);
    else {
      found.push(...(low === high ? [complex(h[low]![low]!)] : ofTwoByTwo(h, low)));
      sweeps = -1;
    }
  }
  return found;
}
