import { inverted, multiplied, type Rows } from "../numerics/dense.js";
import { spectralRadius } from "../numerics/eigen.js";
import { largestOf, MAX_DENSE_STATES, type Point, type Transmission } from "./numeric-system.js";
import { denseBlock, hasNoPositiveCoupling } from "./slopes.js";
import { SparseGeneration } from "./sparse-r0.js";

/** Past this many infected states, the sparse way is the quicker one. */
const MAX_QUICKLY_DENSE = 12;

/** R0, and the signs that make it a threshold. A sign is undefined where it is not known. */
export interface Generation {
  /** NaN where there is none. */
  readonly r0: number;
  readonly hasNonNegativeF: boolean | undefined;
  readonly hasNonPositiveCoupling: boolean | undefined;
  readonly hasNonNegativeInverse: boolean | undefined;
}

export function areNonNegative(values: readonly number[]): boolean | undefined {
  const noise = 1e-12 * largestOf(values);
  if (values.some((value) => value < -noise)) return false;
  return values.every(Number.isFinite) || undefined;
}

export const offDiagonal = (rows: Rows): number[] =>
  rows.flatMap((row, i) => row.filter((_, j) => i !== j));

/**
 * A state that is only an integral of past infections has no rate at rest. If it infects nobody, it
 * has no part in R0, and any rate of leaving it will do for the inverse of V.
 */
export function idleStates<T>(
  F: readonly (readonly T[])[],
  V: readonly (readonly T[])[],
  isZero: (entry: T) => boolean,
): number[] {
  const isIdleIn = (matrix: typeof F, at: number): boolean =>
    matrix[at]!.every(isZero) && matrix.every((row) => isZero(row[at]!));
  return [...F.keys()].filter((at) => isIdleIn(V, at) && isIdleIn(F, at));
}

function denseGeneration(system: Transmission, x: Point): Generation {
  const F = denseBlock(system.newInfections, x, system.infected);
  const minusV = denseBlock(system.transitions, x, system.infected);
  if (system.delays)
    for (const at of idleStates(F, minusV, (entry) => entry === 0)) minusV[at]![at] = -1;
  const inverse = inverted(minusV.map((row) => row.map((entry) => -entry)));
  return {
    r0: spectralRadius(multiplied(F, inverse)),
    hasNonNegativeF: areNonNegative(F.flat()),
    hasNonPositiveCoupling: areNonNegative(offDiagonal(minusV)),
    hasNonNegativeInverse: areNonNegative(inverse.flat()),
  };
}

/** The spectral radius of F V⁻¹ at a disease-free point. */
export function generationAt(system: Transmission, x: Point): Generation {
  const count = system.infected.length;
  if (count <= MAX_QUICKLY_DENSE) return denseGeneration(system, x);
  const sparse = new SparseGeneration(system, x);
  const hasNonPositiveCoupling = hasNoPositiveCoupling(sparse.V);
  const isRegular = sparse.hasNonNegativeF && hasNonPositiveCoupling && sparse.hasPositivePivots;
  if (!isRegular && count <= MAX_DENSE_STATES) return denseGeneration(system, x);
  return {
    r0: isRegular ? sparse.radius() : NaN,
    hasNonNegativeF: sparse.hasNonNegativeF,
    hasNonPositiveCoupling,
    hasNonNegativeInverse: hasNonPositiveCoupling ? sparse.hasPositivePivots : undefined,
  };
}
