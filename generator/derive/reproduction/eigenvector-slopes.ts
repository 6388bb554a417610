import {
  dot,
  inverted,
  multiplied,
  nullVector,
  transposed,
} from "../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../runtime/numerics/eigen.js";
import { gradienter } from "../../algebra/differentiate.js";
import type { Expr, Node } from "../../algebra/expression.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import type { Context } from "../context.js";
import type { NextGeneration } from "./derivation.js";

/** Eigenvalues that are closer than this share of R0 make its eigenvectors doubtful. */
const MIN_GAP = 1e-4;

/**
 * The derivatives of R0 by all parameters at once, where F and V have formulas and R0 has none.
 * With (F − R0 V) u = 0 and wᵀ(F − R0 V) = 0, it changes by wᵀ(dF − R0 dV) u / wᵀ V u.
 */
export function slopesByEigenvectors(
  { valueOf }: Context,
  { F, V, diseaseFree, footing }: NextGeneration,
  r0: number,
): Map<string, number> | undefined {
  if (!diseaseFree.formulas || footing || !(r0 > 0)) return undefined;
  const losses = mapMatrix(V, valueOf);
  const inverse = inverted(losses);
  const K = multiplied(mapMatrix(F, valueOf), inverse);
  const near = eigenvalues(K).filter(({ re, im }) => Math.hypot(re - r0, im) < MIN_GAP * r0);
  if (near.length !== 1) return undefined;
  const shift = r0 * (1 + 1e-9);
  const right = nullVector(K, shift);
  const w = nullVector(transposed(K), shift);
  const u = inverse.map((row) => dot(row, right));
  const scale = dot(w, right);
  const gradient = gradienter(({ kind }) => kind === "symbol");
  const slopes = new Map<string, number>();
  const addUp = (matrix: Matrix<Expr>, factor: number): void =>
    matrix.forEach((row, i) =>
      row.forEach((entry, j) => {
        for (const { by, slope } of gradient(entry)) {
          const { name } = by as Node<"symbol">;
          const part = (factor * w[i]! * valueOf(slope) * u[j]!) / scale;
          slopes.set(name, (slopes.get(name) ?? 0) + part);
        }
      }),
    );
  addUp(F, 1);
  addUp(V, -r0);
  return slopes;
}
