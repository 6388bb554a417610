import { solveVector } from "../numerics/dense.js";
import {
  isEquilibrium,
  largestOf,
  type NumericSystem,
  type Point,
  termSizes,
  withoutTraces,
} from "./numeric-system.js";
import { denseBlocks, type Entries, sparseBlock, SparseMatrix } from "./slopes.js";

const MAX_ROUNDS = 400;
/** Up to this many states, a dense solve with pivoting is as quick as a sparse one. */
const MAX_PIVOTED_STATES = 40;

/** Gives the implicit Euler step of size 1/damping for the moving states. */
type Step = (x: Point, rates: Point, damping: number) => Point;

function denseStep({ slopes }: NumericSystem, moving: readonly number[], from: Point): Step {
  const slopesAt = denseBlocks(slopes, from.length, moving);
  return (x, rates, damping) => {
    const matrix = slopesAt(x);
    matrix.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j] = (i === j ? damping : 0) - (row[j] || 0);
    });
    const right = moving.map((state) => rates[state]!);
    return solveVector(matrix, right);
  };
}

function sparseStep({ slopes }: NumericSystem, moving: readonly number[], from: Point): Step {
  const among = new Set(moving);
  const entriesAt =
    (x: Point): Entries =>
    (put) =>
      sparseBlock(slopes, x, among, -1)((row, column, value) => put(row, column, value || 0));
  let matrix: SparseMatrix | undefined;
  return (x, rates, damping) => {
    matrix ??= new SparseMatrix(from.length + slopes.sharedSums, among, entriesAt(from));
    matrix.factor(entriesAt(x), damping);
    const step = matrix.solve(rates.map((rate, state) => (among.has(state) ? rate : 0)));
    return moving.map((state) => step[state]!);
  };
}

/** The largest rate at which one of some states acts on itself. */
export function fastestRate({ slopes }: NumericSystem, x: Point, among: readonly number[]): number {
  const diagonal = new Float64Array(x.length + slopes.sharedSums);
  slopes.entries(x, (row, column, slope) => {
    if (row === column) diagonal[row]! += slope;
  });
  return largestOf(among.map((state) => diagonal[state]!));
}

/** Further steps would only add rounding noise, which long ones magnify along a conserved total. */
function isAtRest(system: NumericSystem, x: Point, rates: Point, moving: Point): boolean {
  const sizes = termSizes(system, x);
  const floor = 1e-18 * largestOf(moving.map((state) => sizes[state]!));
  return moving.every((state) => Math.abs(rates[state]!) <= 2e-15 * sizes[state]! + floor);
}

/**
 * Follows some states to rest, by implicit Euler steps that grow into Newton's method. Such steps
 * keep whatever total those states conserve. Undefined unless it ends at an equilibrium.
 */
export function settle(
  system: NumericSystem,
  from: Point,
  moving: readonly number[],
): number[] | undefined {
  const isDense = moving.length <= MAX_PIVOTED_STATES;
  const stepAt = isDense ? denseStep(system, moving, from) : sparseStep(system, moving, from);
  const fastest = Math.max(1e-12, fastestRate(system, from, moving));
  let x = [...from];
  let damping = 4 * fastest;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const rates = system.rhs(x);
    if (isAtRest(system, x, rates, moving)) break;
    const step = stepAt(x, rates, damping);
    const next = [...x];
    moving.forEach((state, k) => (next[state]! += step[k]!));
    const isSafe = moving.every((i) => Number.isFinite(next[i]) && (next[i]! >= 0 || x[i]! < 0));
    damping = isSafe ? Math.max(damping / 1.3, 1e-12 * fastest) : damping * 4;
    if (isSafe) x = next.map((value) => (Math.abs(value) < 1e-200 ? 0 : value));
  }
  return [withoutTraces(system, x, moving), x].find((point) => isEquilibrium(system, point));
}
