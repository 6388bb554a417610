import type { Rows } from "./dense.js";
import { findEquilibria, type Verdict } from "./equilibria.js";
import { OptionError } from "./errors.js";
import { type Branch, diseaseFreePoint, type Landscape, type Point, reproductionNumber } from "./landscape.js";
import { denseJacobian } from "./linearisation.js";
import { byName, type Solver } from "./solver.js";
import type { Values } from "./values.js";

/** What the generator derived for a model. */
export interface Derived {
  readonly active: readonly number[];
  readonly infected: readonly number[];
  /** Why the model has no R0, if it has none. */
  readonly noR0?: string;
  /** R0 as one formula, where that holds for all parameters. */
  readonly r0?: (p: Float64Array) => number;
  readonly at: (p: Float64Array) => {
    readonly fixed: () => ReadonlyMap<number, number>;
    readonly newInfections: (x: Point) => Rows;
    readonly diseaseFree: readonly Branch[] | undefined;
    /** Each row holds a law's pivot, its total, and then its weights. */
    readonly laws: () => Rows;
    readonly branches: readonly Branch[] | undefined;
    readonly assumed: () => Point;
  };
}

export function landscapeAt({ kernel, p, orders }: Values, { active, infected, at }: Derived): Landscape {
  const { fixed, newInfections, diseaseFree, laws, branches, assumed } = at(p);
  const start = kernel.start(p);
  const jacobian = (x: Point): Rows => denseJacobian(kernel, start, Float64Array.from(x), p);
  return {
    ...{ active, infected, diseaseFree, branches, jacobian },
    // Derivatives of different orders do not add up to a conservation law.
    laws: laws()
      .map(([pivot, total, ...weights]) => ({ pivot: pivot!, total: total!, weights }))
      .filter(({ pivot, weights }) => weights.every((weight, i) => weight === 0 || orders[i] === orders[pivot])),
    assumed: assumed(),
    initial: [...p.subarray(kernel.initialAt, kernel.initialAt + kernel.size)],
    orders: [...orders],
    fixed: fixed(),
    rhs(x) {
      const rates = new Float64Array(kernel.size);
      kernel.rhs(start, Float64Array.from(x), p, rates);
      return [...rates];
    },
    generation(x) {
      const [F, J] = [newInfections(x), jacobian(x)];
      return { F, V: F.map((row, i) => row.map((entry, j) => entry - J[infected[i]!]![infected[j]!]!)) };
    },
  };
}

/** R0 at the current values, or NaN. */
export function currentR0(values: Values, derived: Derived): number {
  if (derived.noR0) throw new OptionError(derived.noR0, "`kermack analyze` says more.");
  const direct = derived.r0?.(values.p) ?? NaN;
  if (direct >= 0 && direct < Infinity) return direct;
  const landscape = landscapeAt(values, derived);
  const point = diseaseFreePoint(landscape);
  return point ? reproductionNumber(landscape, point) : NaN;
}

export function reproductionAt(
  { problem: { values } }: Solver,
  derived: Derived,
  overrides: object,
  scenario?: string,
): number {
  values.setMixed(overrides, scenario);
  const r0 = currentR0(values, derived);
  if (Number.isFinite(r0)) return r0;
  values.require(values.kernel.initialAt + values.kernel.size);
  throw new OptionError(
    "R0 is not defined at these values",
    "Look for a rate of 0, or a missing disease-free state.",
    "bad-value",
  );
}

export interface Equilibrium<State extends string = string> extends Verdict {
  /** A counter's coordinate is null. */
  readonly state: Record<State, number | null>;
  /** Whether the list came from a numerical search, and so may be incomplete. */
  readonly searched: boolean;
}

export function equilibriaAt(
  { problem: { values } }: Solver,
  derived: Derived,
  overrides: object,
  scenario?: string,
): Equilibrium[] {
  values.setMixed(overrides, scenario);
  values.require(values.kernel.initialAt);
  const landscape = landscapeAt(values, derived);
  const { found, complete } = findEquilibria(landscape, derived.noR0 ? undefined : diseaseFreePoint(landscape));
  return found.map(({ point, ...verdict }) => ({
    ...verdict,
    state: byName(values.stateNames, (i) => (derived.active.includes(i) ? point[i]! : null)),
    searched: !complete,
  }));
}
