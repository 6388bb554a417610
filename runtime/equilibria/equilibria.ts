import type { Complex } from "../numerics/complex.js";
import { eigenvalues } from "../numerics/eigen.js";
import { randomSource } from "../numerics/random.js";
import {
  isEquilibrium,
  isNonNegative,
  type NumericSystem,
  type Point,
  pointsOf,
  settle,
} from "./numeric-system.js";
import { independentStates, reducedJacobian, refine } from "./reduction.js";
import { criticalOrderOf, type Stability, stabilityOf } from "./stability.js";

export type Kind = "disease-free" | "endemic" | "other";

export interface Verdict {
  readonly kind: Kind;
  /** Whether it is real and non-negative. */
  readonly feasible: boolean;
  /** With conservation laws removed, by real and then imaginary part, descending. */
  readonly eigenvalues: readonly Complex[];
  /** At the model's orders. Null where the rates have no derivative. */
  readonly stability: Stability | null;
  /** (2/π) min |arg eigenvalue|: it is stable at any common order below this. */
  readonly criticalOrder: number | null;
}

export interface Found extends Verdict {
  readonly point: Point;
}

const STARTS = 150;

export function isSamePoint(a: Point, b: Point, tolerance = 1e-7): boolean {
  const largest = Math.max(...a.map(Math.abs));
  return a.every(
    (value, i) => Math.abs(value - b[i]!) <= tolerance * Math.abs(value) + 1e-13 * largest,
  );
}

/** Newton's method from many seeded starts. It may miss equilibria. */
function search(landscape: NumericSystem, near: Point | undefined): number[][] {
  const { active, infected, initial } = landscape;
  const random = randomSource(1927);
  const known = initial.map((value, i) => Math.max(Math.abs(value) || 0, Math.abs(near?.[i] ?? 0)));
  const largest = Math.max(...known) || 1;
  const starts = Array.from(
    { length: Math.ceil(STARTS / Math.max(1, (active.length / 20) ** 3)) },
    (_, attempt) =>
      known.map((size, i) => {
        if (!active.includes(i)) return 0;
        const sign = infected.length === 0 && attempt % 3 === 2 && random() < 0.5 ? -1 : 1;
        return (
          sign *
          (attempt % 2 && size
            ? size * 10 ** (3 * random() - 2)
            : largest * 10 ** (0.5 - (attempt % 7) * random()))
        );
      }),
  );
  const resting = settle(
    landscape,
    known.map((size, i) => (active.includes(i) ? size || 1e-3 * largest : 0)),
    active,
  );
  // A point on a continuum is no isolated equilibrium.
  const isIsolated = (x: Point): boolean => {
    const sizes = eigenvalues(reducedJacobian(landscape, x)).map(({ re, im }) =>
      Math.hypot(re, im),
    );
    return Math.min(...sizes) > 1e-13 * Math.max(...sizes);
  };
  const found = [...(resting ? [resting] : []), ...starts].flatMap((start) =>
    [refine(landscape, start, 60, isNonNegative(start)) ?? []].filter((x) => x.length),
  );
  return distinct(found).filter(isIsolated);
}

const distinct = <T extends Point>(points: readonly T[]): T[] =>
  points.filter((x, at) => points.findIndex((other) => isSamePoint(other, x)) === at);

/** Every point of the branches, checked by substitution. Rounding in a formula is mended by Newton's method. */
function fromBranches(landscape: NumericSystem): { points: number[][]; complete: boolean } {
  let complete =
    !!landscape.branches &&
    landscape.assumed.every((value) => value !== 0 && Number.isFinite(value));
  const points = (landscape.branches ?? []).flatMap(pointsOf).flatMap((x) => {
    const better = refine(landscape, x, 6);
    const checked =
      better && isSamePoint(better, x, 1e-3) ? better : isEquilibrium(landscape, x) ? x : undefined;
    if (!checked && isNonNegative(x)) complete = false;
    return checked ? [checked] : [];
  });
  return { points, complete };
}

function judge(landscape: NumericSystem, point: Point): Found {
  const { infected, orders } = landscape;
  const jacobian = reducedJacobian(landscape, point);
  const spectrum = eigenvalues(jacobian);
  const isSmooth = spectrum.every(({ re }) => Number.isFinite(re));
  return {
    point,
    kind:
      infected.length === 0
        ? "other"
        : infected.every((i) => point[i] === 0)
          ? "disease-free"
          : "endemic",
    feasible: isNonNegative(point),
    eigenvalues: isSmooth ? spectrum : [],
    stability: stabilityOf(
      jacobian,
      spectrum,
      independentStates(landscape).map((i) => orders[i]!),
    ),
    criticalOrder: isSmooth ? criticalOrderOf(spectrum) : null,
  };
}

/** The point at which R0 is taken comes first. The rest of each kind are in the order of their coordinates. */
export function findEquilibria(
  landscape: NumericSystem,
  diseaseFree: Point | undefined,
): { found: Found[]; complete: boolean } {
  if (landscape.active.length === 0) return { found: [], complete: true };
  const { points, complete } = fromBranches(landscape);
  const first = diseaseFree
    ? [diseaseFree.map((value, i) => (landscape.active.includes(i) ? value : 0))]
    : [];
  const all = distinct([
    ...first,
    ...points,
    ...(complete ? [] : search(landscape, diseaseFree)),
  ]).map((x) => judge(landscape, x));
  const byCoordinates = (a: Point, b: Point): number =>
    a.reduce(
      (order, value, i) => order || (isSamePoint([value], [b[i]!], 1e-10) ? 0 : value - b[i]!),
      0,
    );
  const rest = all
    .slice(first.length)
    .sort(
      (a, b) =>
        Number(a.kind === "endemic") - Number(b.kind === "endemic") ||
        byCoordinates(a.point, b.point),
    );
  return { found: [...all.slice(0, first.length), ...rest], complete };
}
