import { clamp, type Objective, type Trial, trialAt } from "./descent.js";

/** A change in the loss that a descent can follow. */
const FELT = 0.1;
/** The logarithm of a number moves no further than this. */
const FARTHEST = 1024;
/** How closely an edge is found, in the logarithm. */
const CLOSENESS = 0.5;

/** Where the loss begins to feel an unknown that is moved to one side, if it does. */
function edgeOf(objective: Objective, best: Trial, k: number, sign: number): number | undefined {
  const { low, high } = objective.unknowns[k]!;
  const coordinateAt = (distance: number): number =>
    clamp(best.point[k]! + sign * distance, low, high);
  const changeAt = (distance: number): number => {
    const trial = trialAt(objective, best.point.with(k, coordinateAt(distance)));
    return Math.abs((trial?.loss ?? Infinity) - best.loss);
  };
  let far = 1;
  while (far <= FARTHEST && changeAt(far) < FELT) far *= 2;
  if (far === 1 || far > FARTHEST) return undefined;
  let near = far / 2;
  while (far - near > CLOSENESS) {
    const middle = (near + far) / 2;
    if (changeAt(middle) < FELT) near = middle;
    else far = middle;
  }
  return changeAt(far) < Infinity ? coordinateAt(far) : undefined;
}

/**
 * A positive unknown may drift so near to 0 or infinity that the loss is flat in its logarithm. No
 * descent brings it back from there, so a profile also starts from the edge of that plateau. This
 * gives that edge for each such unknown.
 */
export function plateauEdges(objective: Objective, best: Trial): (number | undefined)[] {
  return objective.unknowns.map(({ isLog, start }, k) => {
    const towardsGuess = start < best.point[k]! ? -1 : 1;
    return isLog ? edgeOf(objective, best, k, towardsGuess) : undefined;
  });
}
