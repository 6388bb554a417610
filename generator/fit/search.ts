import { randomSource } from "../../runtime/numerics/random.js";
import { byLoss, descend, type Minimum, type Objective, trialAt } from "./descent.js";
import { distantStarts } from "./magnitudes.js";
import type { Point } from "./observations.js";
import type { Unknown } from "./unknowns.js";

const CANDIDATES_PER_START = 12;
/**
 * How far a random start may lie from the first guess where there is no bound, in units of the
 * unknown's scale.
 */
const REACH = Math.log(10);
const HAIR = 1e-9;

/** A search that nears a bound may stop a hair short of it, where the loss no longer changes. */
function ontoBounds(objective: Objective, minimum: Minimum): Minimum {
  const point = objective.unknowns.map(({ low, high, scale }, k) => {
    const own = minimum.point[k]!;
    return [low, high].find((bound) => Math.abs(own - bound) < HAIR * scale) ?? own;
  });
  const trial = trialAt(objective, point);
  return trial && trial.loss <= minimum.loss ? { ...minimum, ...trial } : minimum;
}

/**
 * The minima that are reached from the first guess, from the most promising of many random points,
 * and from other orders of magnitude, best first. A single start is the first guess alone.
 */
export function search(
  objective: Objective,
  points: readonly Point[],
  starts: number,
  seed: number,
): Minimum[] {
  const { unknowns } = objective;
  const random = randomSource(seed);
  const drawn = ({ low, high, start, scale }: Unknown): number => {
    const from = Number.isFinite(low) ? low : start - REACH * scale;
    const to = Number.isFinite(high) ? high : start + REACH * scale;
    return from + (to - from) * random();
  };
  const candidates = Array.from(
    { length: (starts - 1) * CANDIDATES_PER_START },
    () => trialAt(objective, unknowns.map(drawn)) ?? [],
  ).flat();
  const guess = trialAt(
    objective,
    unknowns.map(({ start }) => start),
  );
  const near = [...(guess ? [guess] : []), ...candidates.sort(byLoss)].slice(0, starts);
  const distant = starts > 1 ? distantStarts(objective, points) : [];
  return [...near, ...distant.flatMap((point) => trialAt(objective, point) ?? [])]
    .map((from) => ontoBounds(objective, descend(objective, from)))
    .sort(byLoss);
}
