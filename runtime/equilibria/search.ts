import { eigenvalues } from "../numerics/eigen.js";
import { randomSource } from "../numerics/random.js";
import { isNonNegative, isSamePoint, largestOf, type Point } from "./numeric-system.js";
import { reducedJacobian, type ReducedSystem, refine } from "./reduction.js";
import { settle } from "./settle.js";

const STARTS = 150;
/** Past this many states there are fewer starts, so that the cost stays level. */
const STATES_AT_ALL_STARTS = 20;
const NEWTON_ROUNDS = 60;

export const distinct = <T extends Point>(points: readonly T[]): T[] =>
  points.filter((x, at) => points.findIndex((other) => isSamePoint(other, x)) === at);

/** Every other start lies near the states' own sizes, and the rest spread below the largest. */
function randomStarts({ active, infected }: ReducedSystem, sizes: Point): number[][] {
  const random = randomSource(1927);
  const largest = largestOf(sizes) || 1;
  const count = Math.ceil(STARTS / Math.max(1, (active.length / STATES_AT_ALL_STARTS) ** 3));
  const coordinate = (attempt: number, size: number): number => {
    const mayBeNegative = infected.length === 0 && attempt % 3 === 2;
    const sign = mayBeNegative && random() < 0.5 ? -1 : 1;
    if (attempt % 2 && size) return sign * size * 10 ** (3 * random() - 2);
    return sign * largest * 10 ** (0.5 - (attempt % 7) * random());
  };
  return Array.from({ length: count }, (_, attempt) =>
    sizes.map((size, state) => (active.includes(state) ? coordinate(attempt, size) : 0)),
  );
}

/** A point on a continuum is no isolated equilibrium. */
function isIsolated(system: ReducedSystem, x: Point): boolean {
  const sizes = eigenvalues(reducedJacobian(system, x)).map(({ re, im }) => Math.hypot(re, im));
  return Math.min(...sizes) > 1e-13 * Math.max(...sizes);
}

/** Newton's method from many seeded starts. It may miss equilibria. */
export function search(system: ReducedSystem, near: Point | undefined): number[][] {
  const { active, initial } = system;
  const sizes = initial.map((value, i) => Math.max(Math.abs(value) || 0, Math.abs(near?.[i] ?? 0)));
  const seed = 1e-3 * (largestOf(sizes) || 1);
  const everywhere = sizes.map((size, state) => (active.includes(state) ? size || seed : 0));
  const resting = settle(system, everywhere, active);
  const starts = [...(resting ? [resting] : []), ...randomStarts(system, sizes)];
  const met: number[][] = [];
  const isolated: number[][] = [];
  for (const start of starts) {
    const x = refine(system, start, NEWTON_ROUNDS, isNonNegative(start), isolated);
    if (!x || isolated.includes(x)) continue;
    if (!met.some((other) => isSamePoint(other, x)) && isIsolated(system, x)) isolated.push(x);
    met.push(x);
  }
  return isolated;
}
