import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { dot, solveVector } from "../../../../runtime/numerics/dense.js";
import { isInRegion } from "./boundary.js";
import type { Family, Member } from "./family.js";
import { rounded } from "./space.js";

/** With so many digits, a start is the equilibrium itself for all practical purposes. */
export const ALL_DIGITS = 12;

/** Rounds a point, and lets the largest state of each conserved total make up for it. */
export function roundedStart(family: Family, member: Member, x: Point, digits: number): number[] {
  const start = x.map((value) => rounded(value, digits));
  const level = family.levelOf(member);
  level.forEach(({ weights, total }, at) => {
    const isOwn = (state: number): boolean =>
      level.every((law, other) => (other === at) === (law.weights[state] !== 0));
    const own = [...x.keys()].filter(isOwn);
    const state = own.reduce((a, b) => (x[b]! > x[a]! ? b : a));
    start[state] = rounded(start[state]! + (total - dot(weights, start)) / weights[state]!, 14);
  });
  return start;
}

/**
 * The largest share by which a state strays from a stable point, by the linearisation. A small
 * error in a slow state may move a fast one far, so every time scale is tried.
 */
function swingOf(family: Family, member: Member, x: Point, start: Point): number {
  const jacobian = family.reducedJacobian(member, x);
  const offset = family.independent.map((state) => start[state]! - x[state]!);
  const fastest = Math.max(...jacobian.map((row, i) => Math.abs(row[i]!)));
  let swing = 0;
  for (let step = 0.1 / fastest; step < 1e9 / fastest; step *= 3) {
    const matrix = jacobian.map((row, i) => row.map((slope, j) => Number(i === j) - step * slope));
    solveVector(matrix, offset).forEach((value, at) => {
      const size = x[family.independent[at]!]!;
      if (size > 0) swing = Math.max(swing, Math.abs(value) / size);
    });
  }
  return swing;
}

/** A basin may be narrow, near a fold or where the damping is weak. */
const MAX_SWING = 0.02;

/** The shortest numbers from which a run stays with a stable equilibrium. */
export function startNear(family: Family, member: Member, x: Point): Point {
  for (let digits = 2; digits < ALL_DIGITS; digits++) {
    const start = roundedStart(family, member, x, digits);
    const isSound = start.every((value) => value >= 0) && isInRegion(family, member, start);
    if (isSound && swingOf(family, member, x, start) < MAX_SWING) return start;
  }
  return roundedStart(family, member, x, ALL_DIGITS);
}

/** A start near an unstable equilibrium, with some infection in it, and clearly not on it. */
export function startBeside(family: Family, member: Member, x: Point): Point | undefined {
  const { infected } = family.context;
  const trace = 1e-4 * (Math.max(...x) || 1);
  const off = x.map((value, i) => (infected.includes(i) ? 0.8 * value || trace : value));
  for (let digits = 2; digits < ALL_DIGITS; digits++) {
    const start = roundedStart(family, member, off, digits);
    const isSound = start.every((value) => value >= 0) && isInRegion(family, member, start);
    if (isSound) return start;
  }
  return undefined;
}
