import type { Kernel } from "./kernel.js";

/** The Jacobian as rows. A shared sum only refers to states and to earlier sums. */
export function denseJacobian(
  kernel: Pick<Kernel, "size" | "sharedSums" | "partials">,
  t: number,
  y: Float64Array,
  p: Float64Array,
): number[][] {
  const { size, sharedSums } = kernel;
  const rows = Array.from({ length: size + sharedSums }, () => new Array<number>(size).fill(0));
  const throughSums: [row: number, sum: number, slope: number][] = [];
  kernel.partials(t, y, p, (row, column, slope) => {
    if (column < size) rows[row]![column]! += slope;
    else throughSums.push([row, column, slope]);
  });
  const turn = (row: number): number => (row < size ? rows.length : row);
  for (const [row, sum, slope] of throughSums.sort((a, b) => turn(a[0]) - turn(b[0]))) {
    rows[sum]!.forEach((inner, column) => (rows[row]![column]! += slope * inner));
  }
  return rows.slice(0, size);
}
