export type Rows = readonly (readonly number[])[];

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, entry, at) => sum + entry * b[at]!, 0);
export const transposed = (matrix: Rows): number[][] =>
  (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]!));
export const pick = (matrix: Rows, rows: readonly number[], columns = rows): number[][] =>
  rows.map((i) => columns.map((j) => matrix[i]![j]!));

export function multiplied(a: Rows, b: Rows): number[][] {
  const columns = transposed(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/**
 * Solves A X = B by elimination with scaled pivots. A singular A gives entries that are not finite.
 */
function solveLinear(a: Rows, b: Rows): number[][] {
  const rows = a.map((row, i) => {
    const scale = row.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0) || 1;
    return [...row, ...b[i]!].map((entry) => entry / scale);
  });
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k + 1; i < rows.length; i++)
      if (Math.abs(rows[i]![k]!) > Math.abs(rows[best]![k]!)) best = i;
    const pivot = rows[best]!.map((entry) => entry / rows[best]![k]!);
    rows[best] = rows[k]!;
    rows[k] = pivot;
    for (const row of rows) {
      const factor = row[k]!;
      if (row !== pivot && factor !== 0)
        for (let j = k; j < row.length; j++) row[j]! -= factor * pivot[j]!;
    }
  }
  return rows.map((row) => row.slice(rows.length));
}

export function solveVector(a: Rows, b: readonly number[]): number[] {
  const column = b.map((entry) => [entry]);
  return solveLinear(a, column).map((row) => row[0]!);
}

export function inverted(a: Rows): number[][] {
  const identity = a.map((_, i) => a.map((__, j) => Number(i === j)));
  return solveLinear(a, identity);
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
