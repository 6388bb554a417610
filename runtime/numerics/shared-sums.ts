import { zeroRows } from "./dense.js";

/**
 * A matrix from its entries, with the shared sums multiplied out. Their rows and columns come after
 * the first `size`, and each sum refers only to those and to earlier sums.
 */
export function denseMatrix(
  size: number,
  sharedSums: number,
  entries: (put: (row: number, column: number, value: number) => void) => void,
): number[][] {
  const rows = zeroRows(size + sharedSums, size);
  const throughSums: [row: number, sum: number, slope: number][] = [];
  entries((row, column, slope) => {
    if (column < size) rows[row]![column]! += slope;
    else throughSums.push([row, column, slope]);
  });
  if (sharedSums === 0) return rows;
  const turn = (row: number): number => (row < size ? rows.length : row);
  for (const [row, sum, slope] of throughSums.sort((a, b) => turn(a[0]) - turn(b[0])))
    rows[sum]!.forEach((inner, column) => (rows[row]![column]! += slope * inner));
  return rows.slice(0, size);
}
