import { denseMatrix } from "../numerics/shared-sums.js";
import type { Kernel } from "./kernel.js";

/** The Jacobian as rows. */
export function denseJacobian(
  kernel: Pick<Kernel, "size" | "sharedSums" | "partials">,
  t: number,
  y: Float64Array,
  p: Float64Array,
): number[][] {
  return denseMatrix(kernel.size, kernel.sharedSums, (put) => kernel.partials(t, y, p, put));
}
