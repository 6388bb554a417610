import { type Rows, solveVector } from "../numerics/dense.js";
import { lawsOf, totalAt } from "./conservation.js";
import {
  fullJacobian,
  isEquilibrium,
  isSamePoint,
  largestOf,
  type Law,
  type NumericSystem,
  type Point,
  withoutTraces,
} from "./numeric-system.js";
import { denseBlocks } from "./slopes.js";

/** A system on the set that its conservation laws confine it to. */
export interface ReducedSystem extends NumericSystem {
  readonly laws: readonly (Law & { readonly total: number })[];
  /** The states that are left when each law has replaced one. */
  readonly independent: readonly number[];
}

export function independentStates(
  active: readonly number[],
  laws: readonly { readonly pivot: number }[],
): number[] {
  const replaced = new Set(laws.map(({ pivot }) => pivot));
  return active.filter((state) => !replaced.has(state));
}

/** A total is that of the start, unless a `dfe` statement says how large the population is. */
export function reduced(system: NumericSystem, diseaseFree: Point | undefined): ReducedSystem {
  const laws = lawsOf(system).map((law) => {
    const isStated = [...law.weights.keys()].some((state) => system.stated.has(state));
    return { ...law, total: totalAt(law, (isStated && diseaseFree) || system.initial) };
  });
  return { ...system, laws, independent: independentStates(system.active, laws) };
}

/** The Jacobian in the independent states. */
export function reducedJacobian(system: ReducedSystem, x: Point): Rows {
  const { laws, independent } = system;
  const full = fullJacobian(system, x);
  const entry = (i: number, j: number): number => {
    const direct = full[i]![j]!;
    let sum = direct;
    for (const { pivot, weights } of laws)
      if (weights.has(j)) sum -= full[i]![pivot]! * weights.get(j)!;
    return Math.abs(sum) < 1e-15 * Math.abs(direct) ? 0 : sum;
  };
  return independent.map((i) => independent.map((j) => entry(i, j)));
}

/** Makes a function that gives the step of Newton's method from a point. */
function newtonSteps(system: ReducedSystem): (x: Point) => number[] {
  const { active, laws, independent } = system;
  const slopesAt = denseBlocks(system.slopes, system.initial.length, active);
  const rowsOfRates = independent.map((i) => active.indexOf(i));
  const rowsOfLaws = laws.map(({ weights }) => active.map((j) => weights.get(j) ?? 0));
  return (x) => {
    const rates = system.rhs(x);
    const slopes = slopesAt(x);
    const residuals = independent.map((i) => rates[i]!);
    if (laws.length === 0) return solveVector(slopes, residuals);
    for (const law of laws) residuals.push(totalAt(law, x) - law.total);
    return solveVector(rowsOfRates.map((row) => slopes[row]!).concat(rowsOfLaws), residuals);
  };
}

/**
 * Newton's method on the rates and the laws. With `staysPositive`, no state may cross zero. It ends
 * early where two rounds in a row have come to one of the `known` equilibria, and gives that.
 */
export function refine(
  system: ReducedSystem,
  from: Point,
  rounds: number,
  staysPositive = false,
  known: readonly number[][] = [],
): number[] | undefined {
  const { active, laws } = system;
  const x = [...from];
  const stepAt = newtonSteps(system);
  let reached: number[] | undefined;
  for (let round = 0; round < rounds; round++) {
    const step = stepAt(x);
    let isConverged = true;
    for (let k = 0; k < active.length; k++) {
      const i = active[k]!;
      if (!Number.isFinite(step[k])) return undefined;
      x[i] = Math.max(x[i]! - step[k]!, staysPositive ? 0.01 * x[i]! : -Infinity);
      isConverged &&= Math.abs(step[k]!) <= 1e-14 * Math.abs(x[i]) + 1e-100;
    }
    if (isConverged) break;
    if (reached && isSamePoint(reached, x)) return reached;
    reached = known.find((point) => isSamePoint(point, x));
  }
  const largest = Math.max(largestOf(active.map((i) => x[i]!)), 1e-20);
  const keepsTotals = laws.every(
    (law) => Math.abs(totalAt(law, x) - law.total) <= 1e-9 * (largest + Math.abs(law.total)),
  );
  const snapped = withoutTraces(system, x, active);
  return keepsTotals ? [snapped, x].find((point) => isEquilibrium(system, point)) : undefined;
}
