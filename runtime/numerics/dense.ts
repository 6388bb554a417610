export type Rows = readonly (readonly number[])[];

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, entry, at) => sum + entry * b[at]!, 0);
export const transposed = (matrix: Rows): number[][] =>
  (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]!));
export const pick = (matrix: Rows, rows: readonly number[], columns = rows): number[][] =>
  rows.map((i) => columns.map((j) => matrix[i]![j]!));

export function zeroRows(count: number, length: number): number[][] {
  // A row that has held a fraction is stored as floats, so its copies need no conversion later.
  const zeros = new Array<number>(length).fill(0.5).fill(0);
  const rows: number[][] = [];
  for (let i = 0; i < count; i++) rows.push(zeros.slice());
  return rows;
}

export function multiplied(a: Rows, b: Rows): number[][] {
  const columns = transposed(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** The rows of [A b], one after the other. Searches solve too often to allocate them each time. */
let workspace = /* @__PURE__ */ new Float64Array(0);

/** Divides each row by its largest entry in A. */
function scaleRows(rows: Float64Array, size: number, width: number): void {
  for (let row = 0; row < size * width; row += width) {
    let largest = 0;
    for (let j = 0; j < size; j++) largest = Math.max(largest, Math.abs(rows[row + j]!));
    const scale = largest || 1;
    for (let j = 0; j < width; j++) rows[row + j]! /= scale;
  }
}

/** Gauss-Jordan elimination, which leaves X in the place of B. */
function eliminate(rows: Float64Array, size: number, width: number): void {
  const end = size * width;
  for (let k = 0; k < size; k++) {
    const pivot = k * width;
    let best = pivot;
    for (let row = pivot + width; row < end; row += width)
      if (Math.abs(rows[row + k]!) > Math.abs(rows[best + k]!)) best = row;
    const lead = rows[best + k]!;
    for (let j = k; j < width; j++) {
      const entry = rows[best + j]! / lead;
      rows[best + j] = rows[pivot + j]!;
      rows[pivot + j] = entry;
    }
    for (let row = 0; row < end; row += width) {
      const factor = rows[row + k]!;
      if (row === pivot || factor === 0) continue;
      for (let j = k + 1; j < width; j++) rows[row + j]! -= factor * rows[pivot + j]!;
    }
  }
}

/**
 * Solves A x = b by elimination with scaled pivots. A singular A gives entries that are not finite.
 */
export function solveVector(a: Rows, b: readonly number[]): number[] {
  const size = a.length;
  const width = size + 1;
  if (workspace.length < size * width) workspace = new Float64Array(size * width);
  const rows = workspace;
  for (let i = 0; i < size; i++) {
    const row = a[i]!;
    for (let j = 0; j < size; j++) rows[i * width + j] = row[j]!;
    rows[i * width + size] = b[i]!;
  }
  scaleRows(rows, size, width);
  eliminate(rows, size, width);
  const solution: number[] = [];
  for (let i = 0; i < size; i++) solution.push(rows[i * width + size]!);
  return solution;
}

export function inverted(a: Rows): number[][] {
  const size = a.length;
  const width = 2 * size;
  const rows = new Float64Array(size * width);
  a.forEach((row, i) => {
    rows.set(row, i * width);
    rows[i * width + size + i] = 1;
  });
  scaleRows(rows, size, width);
  eliminate(rows, size, width);
  return a.map((_, i) => [...rows.subarray(i * width + size, (i + 1) * width)]);
}

/** The eigenvector whose eigenvalue is nearest to `shift`, by inverse iteration. */
export function nullVector(matrix: Rows, shift: number): number[] {
  const shifted = matrix.map((row, i) => row.map((entry, j) => entry - (i === j ? shift : 0)));
  let vector = matrix.map((_, i) => 1 + Math.sin(i) / 3);
  for (let round = 0; round < 6; round++) {
    const next = solveVector(shifted, vector);
    vector = next.map((entry) => entry / Math.hypot(...next));
  }
  return vector;
}
