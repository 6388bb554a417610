// The degree that covers the most time for its cost. It is high at a tight tolerance and for a
// nearly linear model, and low where stability or a forced stop limits the step.
import { costAt, LOWEST_DEGREE, RUN, type TaylorRecurrences } from "../core/taylor-recurrences.js";

/** What a step costs at any degree, in multiplications: on its own, for each state, and checked. */
const STEP_COST = 200;
const STATE_COST = 8;
const CHECK_COST = 800;

export function costOfStep(
  { cost, mayMislead }: TaylorRecurrences,
  size: number,
  degree: number,
): number {
  const fixed = STEP_COST + STATE_COST * size + (mayMislead ? CHECK_COST : 0);
  return fixed + costAt(cost, degree);
}

/** Writes the gains at which each degree falls or rises. */
export function setThresholds(
  run: Float64Array,
  recurrences: TaylorRecurrences,
  size: number,
): void {
  const { highestDegree } = recurrences;
  const surcharge = (degree: number): number =>
    Math.log2(costOfStep(recurrences, size, degree) / costOfStep(recurrences, size, degree - 2));
  for (let degree = LOWEST_DEGREE; degree <= highestDegree; degree += 2) {
    // From one degree to the next, the gain of a geometric series shrinks by this factor.
    const shrinkage = (degree - 2) / (degree + 2);
    run[RUN.fallsBelow + degree] = degree > LOWEST_DEGREE ? surcharge(degree) : -Infinity;
    run[RUN.risesAbove + degree] =
      degree < highestDegree ? surcharge(degree + 2) / shrinkage : Infinity;
  }
}

/** The next above the best for a geometric series, whose reach is tolerance^(1/degree). */
export function firstDegree(run: Float64Array, highestDegree: number, tolerance: number): number {
  const logarithm = Math.log2(tolerance);
  let degree = LOWEST_DEGREE;
  while (logarithm * (1 / degree - 1 / (degree - 2)) > run[RUN.risesAbove + degree]!) degree += 2;
  return Math.min(degree + 2, highestDegree);
}
