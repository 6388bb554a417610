import { pick } from "../numerics/dense.js";
import { rounded } from "./errors.js";
import { denseJacobian } from "./jacobian.js";
import type { Problem } from "./problem.js";

/** A state that has sunk counts as lost while it is below this. */
const STILL_LOST = 1e-200;
/** In a larger model, it costs too much to ask whether lost states would grow. */
const MAX_EXAMINED = 300;
/** Growth below this share of a state's own decay may be rounding. */
const ROUNDING = 1e-9;

/**
 * For a Jacobian with no negative entry off its diagonal, as among nearly empty compartments.
 * Everything decays just if elimination meets only negative pivots.
 */
function hasGrowth(rows: number[][]): boolean {
  const sizes = rows.map((row, k) => Math.abs(row[k]!));
  return rows.some((pivotRow, k) => {
    const pivot = pivotRow[k]!;
    if (!(pivot < 0)) return pivot > ROUNDING * sizes[k]!;
    for (const row of rows.slice(k + 1)) {
      const factor = row[k]! / pivot;
      for (let j = k; factor !== 0 && j < row.length; j++) row[j]! -= factor * pivotRow[j]!;
    }
    return false;
  });
}

/**
 * Warns if states that fell below the smallest number would now come back.
 * One that only dies out is rightly 0.
 */
export function warnOfLostTrough(problem: Problem): void {
  const { t, y, p, tolerance, values } = problem;
  // With delays, this is the model at rest, which grows just if the delayed one does.
  const { kernel } = values;
  const lost = [...tolerance.sunk].filter((state) => Math.abs(y[state]!) < STILL_LOST);
  if (lost.length === 0 || problem.hasLostTrough) return;
  if (y.length <= MAX_EXAMINED && !hasGrowth(pick(denseJacobian(kernel, t, y, p), lost))) return;
  problem.hasLostTrough = true;
  const what = `${values.stateNames[lost[0]!]} has fallen below 1e-300, too small to follow`;
  problem.warn("accuracy", `by t = ${rounded(t)}, ${what}, so a later rise is lost or mistimed`);
}
