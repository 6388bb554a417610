import type { Complex } from "../numerics/complex.js";
import { eigenvalues } from "../numerics/eigen.js";
import { lawsOf } from "./conservation.js";
import { RootCounter } from "./delay-count.js";
import { isDefined, type Linearised, linearised } from "./delay-matrix.js";
import { rightmostRoots } from "./delay-roots.js";
import { hasDelayedLoss } from "./delay-threshold.js";
import { altersTotals, withTotalsInTransit } from "./delay-totals.js";
import { fromInside, linearisedAt } from "./limit.js";
import {
  isEquilibrium,
  isNonNegative,
  isSamePoint,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
  pointsOf,
} from "./numeric-system.js";
import { hasInstantPart, LINEAR_TEST, stabilityUnder } from "./operator-stability.js";
import { isSteady } from "./orbit.js";
import { reduced, reducedJacobian, type ReducedSystem, refine } from "./reduction.js";
import { checkedR0 } from "./reproduction.js";
import { distinct, search } from "./search.js";
import { cycleOf } from "./seasons.js";
import type { Slopes } from "./slopes.js";
import { criticalOrderOf, type Stability, stabilityOf } from "./stability.js";

export type Kind = "disease-free" | "endemic" | "other";

export interface Verdict {
  readonly kind: Kind;
  /** Whether it is real and non-negative. */
  readonly feasible: boolean;
  /**
   * With conservation laws removed, by real and then imaginary part, descending. With delays, the
   * rightmost roots of the characteristic equation.
   */
  readonly eigenvalues: readonly Complex[];
  /** At the model's orders. Null where the rates have no derivative, or it is undecided. */
  readonly stability: Stability | null;
  /**
   * It is stable at any common order below this: (2/π) min |arg eigenvalue|, unless the kernel is
   * bounded.
   */
  readonly criticalOrder: number | null;
  /** What limits the verdict, under a derivative other than Caputo's. */
  readonly caveat?: string;
}

export interface Found extends Verdict {
  readonly point: Point;
}

export function kindOf(infected: readonly number[], isZero: (state: number) => boolean): Kind {
  if (infected.length === 0) return "other";
  return infected.every(isZero) ? "disease-free" : "endemic";
}

/** Newton's method mends the rounding in a formula. Undefined if the point is no equilibrium. */
function polished(system: ReducedSystem, x: number[]): number[] | undefined {
  const better = refine(system, x, 6);
  if (better && isSamePoint(better, x, 1e-3)) return better;
  return isEquilibrium(system, x) ? x : undefined;
}

const holdsAlgebra = ({ exact: { branches, assumed = [] } }: NumericSystem): boolean =>
  !!branches && assumed.every((value) => value !== 0 && Number.isFinite(value));

/** Every point of the branches, checked by substitution. */
function fromBranches(system: ReducedSystem): { points: number[][]; complete: boolean } {
  let complete = holdsAlgebra(system);
  const points: number[][] = [];
  for (const x of (system.exact.branches ?? []).flatMap(pointsOf)) {
    const checked = polished(system, x);
    if (checked) points.push(checked);
    else if (isNonNegative(x)) complete = false;
  }
  return { points, complete };
}

const kindAt = ({ infected }: NumericSystem, point: Point): Kind =>
  kindOf(infected, (state) => point[state] === 0);

/** Only an epidemic model is known to stay non-negative, and has its slopes from that side. */
function slopesNear(system: NumericSystem, point: Point, slopes: Slopes): Slopes {
  const kind = kindAt(system, point);
  if (kind === "disease-free") return linearisedAt({ ...system, slopes }, point).slopes;
  return kind === "endemic" ? fromInside(slopes, point, system.active) : slopes;
}

export const linearisedWithDelays = (system: NumericSystem, point: Point): Linearised =>
  linearised(system, point, system.active, lawsOf(system), (slopes) =>
    slopesNear(system, point, slopes),
  );

function byRoots(system: NumericSystem, point: Point): Found {
  if (system.operator) {
    const verdict = { eigenvalues: [], stability: null, criticalOrder: null };
    return { point, kind: kindAt(system, point), feasible: isNonNegative(point), ...verdict };
  }
  const linear = linearisedWithDelays(system, point);
  return {
    point,
    kind: kindAt(system, point),
    feasible: isNonNegative(point),
    eigenvalues: isDefined(linear) ? rightmostRoots(linear) : [],
    stability: new RootCounter(linear).stability(),
    criticalOrder: null,
  };
}

function byEigenvalues(system: ReducedSystem, point: Point): Found {
  const kind = kindAt(system, point);
  const slopes = slopesNear(system, point, system.slopes);
  const jacobian = reducedJacobian({ ...system, slopes }, point);
  const spectrum = eigenvalues(jacobian);
  const isSmooth = spectrum.every(({ re }) => Number.isFinite(re));
  const { operator, independent } = system;
  const orders = independent.map((state) => system.orders[state]!);
  const hasSector = isSmooth && !system.delays && !hasInstantPart(system);
  return {
    point,
    kind,
    feasible: isNonNegative(point),
    eigenvalues: isSmooth ? spectrum : [],
    ...(operator
      ? stabilityUnder(operator, jacobian, spectrum, independent)
      : { stability: stabilityOf(jacobian, spectrum, orders) }),
    criticalOrder: hasSector ? criticalOrderOf(spectrum) : null,
  };
}

/** The stability of the disease-free state by van den Driessche and Watmough's theorem. */
function thresholdVerdict(system: NumericSystem, point: Point): Stability | null {
  const { value, holds, fades } = checkedR0(system, point);
  const isThreshold = holds.nonNegativeF && holds.coupling && holds.inverse;
  const grows = holds.stable === false || (isThreshold && value > 1 + 1e-12);
  if (system.operator && system.delays) return null;
  // Under a bounded kernel, a large positive eigenvalue counts as stable.
  if (grows) return hasInstantPart(system) ? null : "unstable";
  if (!isThreshold || !holds.stable || !holds.noImports || Number.isNaN(value)) return null;
  if (hasDelayedLoss(system, point, system.infected)) return null;
  return value < 1 - 1e-12 && fades() ? "stable" : "marginal";
}

function byThreshold(system: NumericSystem, point: Point): Found {
  const verdict = { feasible: isNonNegative(point), stability: thresholdVerdict(system, point) };
  const caveat = system.operator?.name === "fractal_fractional" && { caveat: LINEAR_TEST };
  return {
    point,
    kind: "disease-free",
    eigenvalues: [],
    criticalOrder: null,
    ...verdict,
    ...caveat,
  };
}

/** Where the algebra's assumptions fail, more may be conserved than it has found. */
export function atTheseValues(system: NumericSystem): NumericSystem {
  if (!system.exact.laws || holdsAlgebra(system)) return system;
  const sampled = { ...system, exact: { ...system.exact, laws: undefined } };
  return lawsOf(sampled).length > lawsOf(system).length ? { ...system, exact: {} } : system;
}

function byCoordinates({ point: a }: Found, { point: b }: Found): number {
  const first = a.findIndex((value, i) => !isSamePoint([value], [b[i]!], 1e-10));
  return first < 0 ? 0 : a[first]! - b[first]!;
}

/** The points of the branches, and where those may not be all, the ones that a search finds. */
function pointsAtRest(
  system: ReducedSystem,
  diseaseFree: Point | undefined,
): { points: number[][]; complete: boolean } {
  if (!altersTotals(system)) {
    const { points, complete } = fromBranches(system);
    return { points: complete ? points : [...points, ...search(system, diseaseFree)], complete };
  }
  const confined = withTotalsInTransit(system, diseaseFree);
  const points = confined ? search(reduced(confined, undefined), diseaseFree) : [];
  // The point of R0 stands for its like, which has only another total.
  const isNew = (x: Point): boolean =>
    !diseaseFree || system.active.some((i) => (x[i] === 0) !== (diseaseFree[i] === 0));
  return { points: points.filter(isNew), complete: false };
}

/**
 * The point at which R0 is taken comes first, and past the limit of dense matrices it is the only
 * one. The rest of each kind are in the order of their coordinates.
 */
export function findEquilibria(
  whole: NumericSystem,
  diseaseFree: Point | undefined,
): { found: Found[]; complete: boolean } {
  if (whole.active.length === 0) return { found: [], complete: true };
  const isActive = new Set(whole.active);
  const first = diseaseFree ? [diseaseFree.map((value, i) => (isActive.has(i) ? value : 0))] : [];
  if (whole.initial.length > MAX_DENSE_STATES)
    return { found: first.map((point) => byThreshold(whole, point)), complete: false };
  const system = reduced(atTheseValues(whole), diseaseFree);
  const { points, complete } = pointsAtRest(system, diseaseFree);
  const judge = system.delays?.lags.some((lag) => lag !== 0) ? byRoots : byEigenvalues;
  const all = distinct([...first, ...points]).map((x) => judge(system, x));
  const isEndemic = ({ kind }: Found): number => Number(kind === "endemic");
  const rest = all
    .slice(first.length)
    .sort((a, b) => isEndemic(a) - isEndemic(b) || byCoordinates(a, b));
  const cycle = cycleOf(whole);
  if (typeof cycle !== "object" || !first[0])
    return { found: [...all.slice(0, first.length), ...rest], complete };
  // A periodic orbit takes the place of the points that are disease-free only at the start.
  const lasts = (one: Found): boolean => one.kind === "endemic" || isSteady(cycle, one.point);
  return { found: [byThreshold(whole, first[0]), ...rest.filter(lasts)], complete };
}
