import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { dot, solveVector } from "../../../../runtime/numerics/dense.js";
import type { Family, Member } from "./family.js";

const NEWTON_ROUNDS = 30;
const RELAXING_ROUNDS = 20;
/** Each step in time is this many times longer than the last. */
const STEP_GROWTH = 2.5;

/**
 * Newton's step on the rates and the conserved totals. With `damping` it is an implicit Euler step.
 * Without, the infected rates are divided by the sum of the infected, so that no disease-free state
 * is a root.
 */
function stepAt(family: Family, member: Member, x: Point, damping = 0): number[] {
  const { independent, context } = family;
  const { active, infected } = context;
  const level = family.levelOf(member);
  const { rates, jacobian } = family.linearAt(member, x);
  const infection = infected.reduce((sum, state) => sum + x[state]!, 0);
  const rows = independent.map((i) => {
    const row = jacobian[i]!.slice();
    if (damping) row[i]! -= damping;
    else if (infected.includes(i)) for (const j of infected) row[j]! -= rates[i]! / infection;
    return row;
  });
  const matrix = [...rows, ...level.map(({ weights }) => weights)];
  const residuals = [
    ...independent.map((i) => rates[i]!),
    ...level.map(({ weights, total }) => dot(weights, x) - total),
  ];
  return solveVector(
    matrix.map((row) => active.map((j) => row[j]!)),
    residuals,
  );
}

/** A value less a step, which flattens out where it would come near 0. */
const lowered = (value: number, step: number): number =>
  step > value / 2 ? Math.max((value * value) / (4 * step), 0.02 * value) : value - step;

/** An endemic equilibrium by Newton's method, in which no state may cross 0. */
export function endemicFrom(family: Family, member: Member, start: Point): Point | undefined {
  const { active, infected } = family.context;
  const x = [...start];
  for (let round = 0; round < NEWTON_ROUNDS; round++) {
    const step = stepAt(family, member, x);
    if (!step.every(Number.isFinite)) return undefined;
    const trace = 1e-11 * Math.max(...infected.map((state) => x[state]!));
    const isDone = active.every((i, k) => Math.abs(step[k]!) <= 1e-6 * x[i]! + trace);
    // A state that the step would empty is on its way to the boundary.
    const empties = (i: number, k: number): boolean => Math.abs(step[k]! / x[i]! - 1) < 0.01;
    active.forEach((i, k) => (x[i] = empties(i, k) ? 0.001 * x[i]! : lowered(x[i]!, step[k]!)));
    if (trace < 1e-24 * Math.max(...x)) return undefined;
    if (isDone) return x.map((value) => (value < 2 * trace ? 0 : value));
  }
  return undefined;
}

/** The disease-free state with a share of its largest coordinate in every empty state. */
export function seeded({ context }: Family, { diseaseFree }: Member, share: number): Point {
  const size = share * (Math.max(...diseaseFree) || 1);
  const isActive = (state: number): boolean => context.active.includes(state);
  return diseaseFree.map((value, i) => (isActive(i) ? value / (1 + share) || size : 0));
}

/**
 * Roughly where a large outbreak leads. Beside a backward branch, Newton's method alone is drawn to
 * a negative root.
 */
export function afterOutbreak(family: Family, member: Member): Point {
  const { active } = family.context;
  const x = [...seeded(family, member, 0.3)];
  const { jacobian } = family.linearAt(member, x);
  let damping = Math.max(...active.map((i) => Math.abs(jacobian[i]![i]!)));
  for (let round = 0; round < RELAXING_ROUNDS; round++, damping /= STEP_GROWTH) {
    const step = stepAt(family, member, x, damping);
    active.forEach((i, k) => (x[i] = lowered(x[i]!, step[k]!)));
  }
  return x;
}
