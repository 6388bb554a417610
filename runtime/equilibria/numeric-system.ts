import { inverted, multiplied, pick, type Rows, solveVector } from "../numerics/dense.js";
import { eigenvalues, spectralRadius } from "../numerics/eigen.js";
import { realRoots } from "../numerics/roots.js";

export type Point = readonly number[];

/** Equilibria as elimination leaves them: a few coordinates are roots of polynomials, and the rest follow. */
export interface Branch {
  /** Each polynomial gives its coefficients, constant first, from a point that holds the roots before it. */
  readonly roots: readonly {
    readonly state: number;
    readonly coefficients: (x: Point) => number[];
  }[];
  readonly point: (x: Point) => number[];
}

/** A model's right side at given parameters, with time held at the start. */
export interface NumericSystem {
  readonly initial: Point;
  readonly orders: Point;
  /** The states that are not mere counters. */
  readonly active: readonly number[];
  readonly infected: readonly number[];
  readonly rhs: (x: Point) => number[];
  readonly jacobian: (x: Point) => Rows;
  /** F and V at a disease-free point. */
  readonly generation: (x: Point) => { F: Rows; V: Rows };
  /** The candidates for the disease-free state, or undefined where it has to be found numerically. */
  readonly diseaseFree: readonly Branch[] | undefined;
  /** The coordinates that `dfe` statements fix. */
  readonly fixed: ReadonlyMap<number, number>;
  /** Each weighted sum keeps its total. Its weight at `pivot` is 1, and that of the others is 0 there. */
  readonly laws: readonly {
    readonly pivot: number;
    readonly weights: Point;
    readonly total: number;
  }[];
  /** All isolated equilibria, as long as nothing `assumed` is 0. Undefined where they have to be searched for. */
  readonly branches: readonly Branch[] | undefined;
  readonly assumed: Point;
}

export function pointsOf({ roots, point }: Branch): number[][] {
  const tuples = roots.reduce<number[][]>(
    (found, { state, coefficients }) =>
      found.flatMap((x) =>
        realRoots(coefficients(x)).map((root) => Object.assign([...x], { [state]: root })),
      ),
    [[]],
  );
  return tuples.map(point).filter((x) => x.every(Number.isFinite));
}

/** Checks a point by substitution: each rate must be rounding noise beside the terms that make it up. */
export function isEquilibrium(
  { rhs, jacobian, active }: Pick<NumericSystem, "rhs" | "jacobian" | "active">,
  x: Point,
): boolean {
  const rates = rhs(x);
  const slopes = jacobian(x);
  const sizeOfTerms = (i: number): number =>
    active.reduce((sum, j) => sum + (Math.abs(slopes[i]![j]! * x[j]!) || 0), 0);
  const largest = Math.max(...active.map(sizeOfTerms));
  return active.every(
    (i) => Math.abs(rates[i]!) <= 1e-9 * sizeOfTerms(i) + 1e-14 * largest + 1e-300,
  );
}

export const isNonNegative = (x: Point): boolean => x.every((value) => value >= 0);

export function isStableWithoutDisease(
  { jacobian, active, infected }: NumericSystem,
  x: Point,
): boolean {
  const block = pick(
    jacobian(x),
    active.filter((i) => !infected.includes(i)),
  );
  const spectrum = eigenvalues(block);
  const size = Math.max(0, ...spectrum.map(({ re, im }) => Math.hypot(re, im)));
  return spectrum.every(({ re }) => re <= 1e-11 * size);
}

/** Those of several disease-free points at which R0 could be taken: non-negative and stable ones, if there are any. */
export function bestDiseaseFree<T>(
  landscape: NumericSystem,
  candidates: readonly T[],
  pointOf: (candidate: T) => Point,
): T[] {
  const prefer = (all: readonly T[], test: (x: Point) => boolean): T[] => {
    const passed = all.filter((candidate) => test(pointOf(candidate)));
    return passed.length ? passed : [...all];
  };
  return prefer(prefer(candidates, isNonNegative), (x) => isStableWithoutDisease(landscape, x));
}

/** Follows some states towards rest by implicit Euler steps, of size 1/damping, that grow into Newton's method. */
export function comeToRest(
  from: Point,
  moving: readonly number[],
  fastest: number,
  stepAt: (x: Point, damping: number) => Point,
): number[] {
  let x = [...from];
  for (let round = 0, damping = 4 * fastest; round < 400; round++) {
    const step = stepAt(x, damping);
    const next = [...x];
    moving.forEach((i, k) => (next[i]! += step[k]!));
    const isSafe = moving.every((i) => Number.isFinite(next[i]) && (next[i]! >= 0 || x[i]! < 0));
    damping = isSafe ? Math.max(damping / 1.3, 1e-12 * fastest) : damping * 4;
    if (
      damping <= 1e-12 * fastest &&
      moving.every((i) => Math.abs(next[i]! - x[i]!) <= 1e-15 * Math.abs(x[i]!))
    )
      break;
    if (isSafe) x = next.map((value) => (Math.abs(value) < 1e-200 ? 0 : value));
  }
  return x;
}

export function settle(
  landscape: NumericSystem,
  from: Point,
  moving: readonly number[],
): number[] | undefined {
  const fastest = Math.max(
    1e-12,
    ...pick(landscape.jacobian(from), moving).map((row, i) => Math.abs(row[i]!) || 0),
  );
  const rested = comeToRest(from, moving, fastest, (x, damping) => {
    const rates = landscape.rhs(x);
    const slopes = pick(landscape.jacobian(x), moving);
    const matrix = slopes.map((row, i) => row.map((slope, j) => (i === j ? damping : 0) - slope));
    return solveVector(
      matrix,
      moving.map((i) => rates[i]!),
    );
  });
  return isEquilibrium(landscape, rested) ? rested : undefined;
}

/** The point at which R0 is taken, if exactly one qualifies. */
export function diseaseFreePoint(landscape: NumericSystem): number[] | undefined {
  const { diseaseFree, infected, initial, active, fixed } = landscape;
  const points = (diseaseFree ?? []).flatMap(pointsOf).filter((x) => isEquilibrium(landscape, x));
  if (points.length > 0) {
    const best = bestDiseaseFree(landscape, points, (x) => x);
    return best.every((x) => x.join() === best[0]!.join()) ? best[0] : undefined;
  }
  const from = initial.map((value, i) => (infected.includes(i) ? 0 : (fixed.get(i) ?? value)));
  return settle(
    landscape,
    from,
    active.filter((i) => !infected.includes(i) && !fixed.has(i)),
  );
}

/** The spectral radius of F V⁻¹. */
export function reproductionNumber(landscape: NumericSystem, x: Point): number {
  const { F, V } = landscape.generation(x);
  return spectralRadius(multiplied(F, inverted(V)));
}
