import { dot, type Rows, solveVector } from "../numerics/dense.js";
import { isEquilibrium, type NumericSystem, type Point } from "./numeric-system.js";

/** The states that are left when each conservation law has replaced one. */
export const independentStates = ({
  active,
  laws,
}: Pick<NumericSystem, "active"> & { laws: readonly { pivot: number }[] }): number[] =>
  active.filter((state) => !laws.some(({ pivot }) => pivot === state));

/** The Jacobian within the set that the conservation laws confine the states to. */
export function reducedJacobian(landscape: NumericSystem, x: Point): Rows {
  const full = landscape.jacobian(x);
  const kept = independentStates(landscape);
  const entry = (i: number, j: number): number => {
    const terms = [
      full[i]![j]!,
      ...landscape.laws.map(({ pivot, weights }) => -full[i]![pivot]! * weights[j]!),
    ];
    const sum = terms.reduce((a, b) => a + b);
    return Math.abs(sum) < 1e-15 * Math.abs(terms[0]!) ? 0 : sum;
  };
  return kept.map((i) => kept.map((j) => entry(i, j)));
}

/** Newton's method on the rates and the conservation laws. With `staysPositive`, no state may cross zero. */
export function refine(
  landscape: NumericSystem,
  from: Point,
  rounds: number,
  staysPositive = false,
): number[] | undefined {
  const { active, laws } = landscape;
  const kept = independentStates(landscape);
  const x = [...from];
  for (let round = 0; round < rounds; round++) {
    const rates = landscape.rhs(x);
    const slopes = landscape.jacobian(x);
    const matrix = [...kept.map((i) => slopes[i]!), ...laws.map(({ weights }) => weights)].map(
      (row) => active.map((j) => row[j]!),
    );
    const step = solveVector(matrix, [
      ...kept.map((i) => rates[i]!),
      ...laws.map(({ weights, total }) => dot(weights, x) - total),
    ]);
    if (!step.every(Number.isFinite)) return undefined;
    active.forEach(
      (i, k) => (x[i] = Math.max(x[i]! - step[k]!, staysPositive ? 0.01 * x[i]! : -Infinity)),
    );
    if (active.every((i, k) => Math.abs(step[k]!) <= 1e-14 * Math.abs(x[i]!) + 1e-100)) break;
  }
  const largest = Math.max(...active.map((i) => Math.abs(x[i]!)), 1e-20);
  const keepsTotals = laws.every(
    ({ weights, total }) => Math.abs(dot(weights, x) - total) <= 1e-9 * (largest + Math.abs(total)),
  );
  const snapped = x.map((value) => (Math.abs(value) < 1e-13 * largest ? 0 : value));
  return keepsTotals ? [snapped, x].find((point) => isEquilibrium(landscape, point)) : undefined;
}
