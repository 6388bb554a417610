import type { KernelDerivative } from "../core/operators.js";
import type { Rows } from "../numerics/dense.js";
import { realRoots } from "../numerics/roots.js";
import { denseBlock, type Slopes } from "./slopes.js";

export type Point = readonly number[];

/** Past this many states, nothing is worked out that needs a dense matrix of them. */
export const MAX_DENSE_STATES = 120;

/** Equilibria as elimination leaves them: some coordinates are roots, and the rest follow. */
export interface Branch {
  /** Each gives its coefficients, constant first, from a point that holds the roots before it. */
  readonly roots: readonly {
    readonly state: number;
    readonly coefficients: (x: Point) => number[];
  }[];
  readonly point: (x: Point) => number[];
}

/** A weighted sum of states that never changes. Of a set of laws, only this one holds `pivot`. */
export interface Law {
  readonly pivot: number;
  /** By state. That of the pivot is 1. */
  readonly weights: ReadonlyMap<number, number>;
}

/** What the algebra has solved. Whatever is missing is found numerically. */
export interface ExactSolutions {
  /** The candidates for the disease-free state. */
  readonly diseaseFree?: readonly Branch[] | undefined;
  readonly laws?: readonly Law[] | undefined;
  /** All isolated equilibria, as long as nothing `assumed` is 0. */
  readonly branches?: readonly Branch[] | undefined;
  readonly assumed?: Point;
}

/** A model's rates at one time. */
export interface Moment {
  readonly rhs: (x: Point) => number[];
  readonly slopes: Slopes;
  /** F and −V, at a disease-free point. */
  readonly newInfections: Slopes;
  readonly transitions: Slopes;
}

/** Rates that repeat in time. */
export interface Seasons {
  readonly start: number;
  /** One for each way in which time enters. */
  readonly periods: Point;
  /** Whole numbers that change wherever a rate may jump, bend or peak. */
  readonly pattern: (t: number) => Point;
  readonly at: (t: number) => Moment;
}

/** What the rates take from the past. All else in a system is that of the model at rest. */
export interface Delays {
  /** One for each lag of the spec, also where two have the same value. */
  readonly lags: Point;
  /** The derivatives by the states as they were so long ago. */
  readonly slopes: (lag: number) => Slopes;
  /** The terms of each rate that have this lag. NaN where one mixes several times. */
  readonly terms: (lag: number, x: Point) => Point;
  /** The states so long before the start. */
  readonly history: (ago: number) => Point;
}

/** A fractional derivative other than Caputo's: x = x(0) + a·f + b·J^power f, by state. */
export interface NumericOperator {
  readonly name: KernelDerivative["operator"];
  readonly a: Point;
  readonly b: Point;
  readonly powers: Point;
}

/**
 * A model of any size at given values, with time held at the start. Every number of the analysis
 * is worked out from one, be it made of formulas or of generated code.
 */
export interface NumericSystem extends Moment {
  readonly names: readonly string[];
  readonly initial: Point;
  readonly orders: Point;
  /** Undefined where the derivative is Caputo's or the ordinary one at these values. */
  readonly operator?: NumericOperator | undefined;
  /** The states that are not mere counters. */
  readonly active: readonly number[];
  readonly infected: readonly number[];
  /** The coordinates that `dfe` statements fix. */
  readonly stated: ReadonlyMap<number, number>;
  readonly exact: ExactSolutions;
  readonly seasons?: Seasons | undefined;
  readonly delays?: Delays | undefined;
}

/** All that F and V are made of. */
export type Transmission = Pick<
  NumericSystem,
  "infected" | "newInfections" | "transitions" | "delays"
>;

export function fullJacobian({ slopes }: NumericSystem, x: Point): Rows {
  return denseBlock(slopes, x, [...x.keys()]);
}

export function uninfectedStates({ active, infected }: NumericSystem): number[] {
  const isInfected = new Set(infected);
  return active.filter((state) => !isInfected.has(state));
}

/** The uninfected states that no `dfe` statement fixes. */
export const movingStates = (system: NumericSystem): number[] =>
  uninfectedStates(system).filter((state) => !system.stated.has(state));

export function pointsOf({ roots, point }: Branch): number[][] {
  let partial: number[][] = [[]];
  for (const { state, coefficients } of roots) {
    const withRoots = (x: Point): number[][] =>
      realRoots(coefficients(x)).map((root) => Object.assign([...x], { [state]: root }));
    partial = partial.flatMap(withRoots);
  }
  return partial.map(point).filter((x) => x.every(Number.isFinite));
}

/** How large the terms of each rate are, beside which its rounding noise is judged. */
export function termSizes({ slopes }: NumericSystem, x: Point): Float64Array {
  const sizes = new Float64Array(x.length);
  slopes.entries(x, (row, column, slope) => {
    if (row < x.length && column < x.length) sizes[row]! += Math.abs(slope * x[column]!) || 0;
  });
  return sizes;
}

/** Checks a point by substitution. */
export function isEquilibrium(system: NumericSystem, x: Point): boolean {
  const rates = system.rhs(x);
  const sizes = termSizes(system, x);
  const largest = system.active.reduce((most, state) => Math.max(most, sizes[state]!), 0);
  const noise = (state: number): number => 1e-9 * sizes[state]! + 1e-14 * largest + 1e-300;
  return system.active.every((state) => Math.abs(rates[state]!) <= noise(state));
}

/**
 * Sets to 0 the coordinates that are only rounding noise: those that are tiny beside the others,
 * unless their own gains and losses balance.
 */
export function withoutTraces(system: NumericSystem, x: Point, among: readonly number[]): number[] {
  const trace = 1e-13 * Math.max(largestOf(among.map((state) => x[state]!)), 1e-20);
  const cleaned = [...x];
  let tiny = among.filter((state) => x[state] !== 0 && Math.abs(x[state]!) < trace);
  while (tiny.length > 0) {
    const rates = system.rhs(cleaned);
    const sizes = termSizes(system, cleaned);
    const isBalanced = (state: number): boolean => Math.abs(rates[state]!) < 1e-9 * sizes[state]!;
    if (tiny.every(isBalanced)) break;
    for (const state of tiny) if (!isBalanced(state)) cleaned[state] = 0;
    tiny = tiny.filter(isBalanced);
  }
  return cleaned;
}

export const isNonNegative = (x: Point): boolean => x.every((value) => value >= 0);

export function largestOf(values: Point): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]!) || 0);
  return largest;
}

export function isSamePoint(a: Point, b: Point, tolerance = 1e-7): boolean {
  const noise = 1e-13 * largestOf(a);
  for (let i = 0; i < a.length; i++)
    if (!(Math.abs(a[i]! - b[i]!) <= tolerance * Math.abs(a[i]!) + noise)) return false;
  return true;
}
