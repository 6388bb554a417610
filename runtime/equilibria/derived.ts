import { byName } from "../core/by-name.js";
import { OptionError } from "../core/errors.js";
import { denseJacobian } from "../core/jacobian.js";
import type { Rates } from "../core/kernel.js";
import type { Values } from "../core/values.js";
import { pick, type Rows } from "../numerics/dense.js";
import { findEquilibria, type Verdict } from "./equilibria.js";
import {
  type Branch,
  diseaseFreePoint,
  type NumericSystem,
  type Point,
  reproductionNumber,
} from "./numeric-system.js";
import { sampledLaws } from "./sampled-laws.js";
import { settleSparse, type Slopes, sparseR0 } from "./sparse-r0.js";

/** Equilibria need dense matrices. */
export const MAX_DENSE_STATES = 120;

interface Common {
  /** The states that are not mere counters. */
  readonly active: readonly number[];
  readonly infected: readonly number[];
  /** Why the model has no R0, if it has none. */
  readonly noR0?: string;
}

/** What the generator derived for a model of ordinary size. */
export interface Formulas extends Common {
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

/** What it derived for a stratified or large one, as loops. */
export interface Loops extends Common {
  /** Sets those disease-free coordinates that are known. The others are found numerically. */
  readonly diseaseFree: Rates;
  /** The states that a `dfe` statement is about. */
  readonly stated: readonly number[];
  /** The derivatives of the new infections, and of the rest of the infected states' rates. */
  readonly gains: Slopes;
  readonly rest: Slopes;
}

export type Derived = Formulas | Loops;

const initialOf = ({ kernel, p }: Values): number[] => [
  ...p.subarray(kernel.initialAt, kernel.initialAt + kernel.size),
];

export function loopedDiseaseFree(
  values: Values,
  { diseaseFree, active, infected }: Loops,
): number[] | undefined {
  const { kernel, p } = values;
  const start = kernel.start(p);
  const known = new Float64Array(kernel.size).fill(NaN);
  diseaseFree(start, known, p, known);
  for (const i of infected) known[i] = 0;
  const from = initialOf(values).map((value, i) => (Number.isNaN(known[i]) ? value : known[i]!));
  const point = settleSparse(
    kernel,
    start,
    p,
    from,
    active.filter((i) => Number.isNaN(known[i])),
  );
  if (!point) return undefined;
  const rates = new Float64Array(kernel.size);
  const sizes = new Float64Array(kernel.size);
  const y = Float64Array.from(point);
  kernel.rhs(start, y, p, rates);
  kernel.partials(
    start,
    y,
    p,
    (row, column, slope) =>
      row < y.length && column < y.length && (sizes[row]! += Math.abs(slope * y[column]!) || 0),
  );
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  return active.every((i) => Math.abs(rates[i]!) <= 1e-9 * sizes[i]! + 1e-13 * largest)
    ? point
    : undefined;
}

function landscapeAt(values: Values, derived: Derived, diseaseFree?: Point): NumericSystem {
  const { kernel, p, orders } = values;
  const { active, infected } = derived;
  const start = kernel.start(p);
  const jacobian = (x: Point): Rows => denseJacobian(kernel, start, Float64Array.from(x), p);
  const rhs = (x: Point): number[] => {
    const rates = new Float64Array(kernel.size);
    kernel.rhs(start, Float64Array.from(x), p, rates);
    return [...rates];
  };
  const formulas = "at" in derived ? derived.at(p) : undefined;
  const landscape = {
    active,
    infected,
    rhs,
    jacobian,
    initial: initialOf(values),
    orders: [...orders],
    diseaseFree: formulas?.diseaseFree,
    branches: formulas?.branches,
    assumed: formulas?.assumed() ?? [],
    fixed: formulas?.fixed() ?? new Map<number, number>(),
    generation(x: Point) {
      const F = formulas!.newInfections(x);
      const J = pick(jacobian(x), infected);
      return { F, V: F.map((row, i) => row.map((entry, j) => entry - J[i]![j]!)) };
    },
  };
  if (!formulas)
    return {
      ...landscape,
      laws: sampledLaws(
        landscape,
        ("stated" in derived && derived.stated.length > 0 && diseaseFree) || landscape.initial,
      ),
    };
  const laws = formulas
    .laws()
    .map(([pivot, total, ...weights]) => ({ pivot: pivot!, total: total!, weights }));
  // Derivatives of different orders do not add up to a conservation law.
  return {
    ...landscape,
    laws: laws.filter(({ pivot, weights }) =>
      weights.every((weight, i) => weight === 0 || orders[i] === orders[pivot]),
    ),
  };
}

/** R0 at the current values, or NaN. */
export function currentR0(values: Values, derived: Derived): number {
  if (derived.noR0)
    throw new OptionError(`there is no R0: ${derived.noR0}`, "`kermack analyze` says more.");
  if ("gains" in derived) {
    const point = loopedDiseaseFree(values, derived);
    return point
      ? sparseR0(
          derived.gains,
          derived.rest,
          values.kernel.start(values.p),
          point,
          values.p,
          derived.infected,
        )
      : NaN;
  }
  const direct = derived.r0?.(values.p) ?? NaN;
  if (direct >= 0 && direct < Infinity) return direct;
  const landscape = landscapeAt(values, derived);
  const point = diseaseFreePoint(landscape);
  return point ? reproductionNumber(landscape, point) : NaN;
}

export function reproductionAt(
  values: Values,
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
  values: Values,
  derived: Derived,
  overrides: object,
  scenario?: string,
): Equilibrium[] {
  if (values.kernel.size > MAX_DENSE_STATES)
    throw new OptionError(
      `equilibria are found only for up to ${MAX_DENSE_STATES} states`,
      "Run the model until it rests.",
      "limit",
    );
  values.setMixed(overrides, scenario);
  values.require(values.kernel.initialAt);
  const looped =
    "gains" in derived && !derived.noR0 ? loopedDiseaseFree(values, derived) : undefined;
  const landscape = landscapeAt(values, derived, looped);
  const { found, complete } = findEquilibria(
    landscape,
    derived.noR0 || "gains" in derived ? looped : diseaseFreePoint(landscape),
  );
  return found.map(({ point, ...verdict }) => ({
    ...verdict,
    state: byName(values.stateNames, (i) => (derived.active.includes(i) ? point[i]! : null)),
    searched: !complete,
  }));
}
