import type { Kernel, Partials, Rates } from "../core/kernel.js";
import { Values } from "../core/values.js";
import type { Rows } from "../numerics/dense.js";
import type { DelayParameter } from "./critical-delay.js";
import type {
  Branch,
  Delays,
  Law,
  Moment,
  NumericSystem,
  Point,
  Seasons,
} from "./numeric-system.js";
import { type Slopes, slopesOf } from "./slopes.js";

interface Common {
  /** The states that are not mere counters. */
  readonly active: readonly number[];
  readonly infected: readonly number[];
  /** The states that a `dfe` statement is about. */
  readonly stated: readonly number[];
  /** What R0 and the equilibria take for granted, as sentences. */
  readonly assumptions: readonly string[];
  /** The one of the assumptions that names a derivative other than Caputo's. */
  readonly derivative?: string;
  /** Under such a derivative, the parameter that is the order of every state. */
  readonly orderParameter?: string;
  /** Why the model has no R0 at any values, if so. */
  readonly noR0?: string;
  /** R0 as one formula, for all but special values. */
  readonly r0?: (p: Float64Array) => number;
  /** Where this is positive and no initial value is negative, that R0 is a threshold by proof. */
  readonly margin?: (p: Float64Array) => number;
  /** Where the rates repeat in time. */
  readonly periods?: (p: Float64Array) => Point;
  readonly pattern?: (t: number, p: Float64Array) => Point;
  readonly delays?: DelayCode;
}

/** What the generator derived, element by element. */
export interface Formulas extends Common {
  readonly at: (p: Float64Array) => {
    readonly stated: () => Point;
    readonly F: (t: number, x: Point) => Rows;
    readonly V: (t: number, x: Point) => Rows;
    readonly diseaseFree: readonly Branch[] | undefined;
    /** Each row holds a law's pivot, and then its weights. */
    readonly laws: () => Rows;
    readonly branches: readonly Branch[] | undefined;
    readonly assumed: () => Point;
  };
}

interface Derivatives {
  readonly partials: Partials;
  readonly sharedSums: number;
}

/** The `Delays` as code. The derivatives and the terms take their lag in the place of t. */
interface DelayCode extends Derivatives {
  readonly lags: (p: Float64Array) => Point;
  readonly terms: Rates;
  /** Sets those states that have a history. */
  readonly history: Rates;
  readonly parameter?: DelayParameter;
}

/** What it derived for a stratified or large model, as loops. */
export interface Loops extends Common {
  /** Sets those disease-free coordinates that are known. */
  readonly diseaseFree: Rates;
  /** Of the new infections, and of the rest of the infected states' rates. */
  readonly gains: Derivatives;
  readonly rest: Derivatives;
}

export type Derived = Formulas | Loops;

interface Infection extends Pick<NumericSystem, "stated" | "exact"> {
  readonly at: (t: number) => Pick<Moment, "newInfections" | "transitions">;
}

/** A law from its weight for every state. */
export function lawOf(pivot: number, weights: Point): Law {
  return { pivot, weights: new Map([...weights.entries()].filter(([, weight]) => weight !== 0)) };
}

/** The same from formulas for F and V, be they generated code or evaluated on the spot. */
export function infectionFrom(
  { infected, stated }: Pick<Common, "infected" | "stated">,
  formulas: ReturnType<Formulas["at"]>,
): Infection {
  const { F, V, diseaseFree, branches } = formulas;
  const laws = formulas.laws().map(([pivot, ...weights]) => lawOf(pivot!, weights));
  return {
    stated: new Map(formulas.stated().map((value, at) => [stated[at]!, value])),
    at: (t) => ({
      newInfections: slopesOf(infected, (x) => F(t, x)),
      transitions: slopesOf(infected, (x) => V(t, x).map((row) => row.map((entry) => -entry))),
    }),
    exact: { diseaseFree, laws, branches, assumed: formulas.assumed() },
  };
}

function slopesAt({ partials, sharedSums }: Derivatives, t: number, p: Float64Array): Slopes {
  return { sharedSums, entries: (x, put) => partials(t, Float64Array.from(x), p, put) };
}

function infectionFromLoops(kernel: Kernel, loops: Loops, t: number, p: Float64Array): Infection {
  const known = new Float64Array(kernel.size).fill(NaN);
  loops.diseaseFree(t, known, p, known);
  for (const state of loops.infected) known[state] = 0;
  const isSolved = loops.active.every((state) => Number.isFinite(known[state]));
  const solution: Branch = { roots: [], point: () => Array.from(known, (value) => value || 0) };
  const stated = loops.stated.filter((state) => !Number.isNaN(known[state]));
  return {
    stated: new Map(stated.map((state) => [state, known[state]!])),
    at: (time) => ({
      newInfections: slopesAt(loops.gains, time, p),
      transitions: slopesAt(loops.rest, time, p),
    }),
    exact: { diseaseFree: isSolved ? [solution] : undefined },
  };
}

function ratesAt(kernel: Kernel, t: number, p: Float64Array): Pick<Moment, "rhs" | "slopes"> {
  const rhs = (x: Point): number[] => {
    const rates = new Float64Array(kernel.size);
    kernel.rhs(t, Float64Array.from(x), p, rates);
    return Array.from(rates);
  };
  return { rhs, slopes: slopesAt(kernel, t, p) };
}

function seasonsOf(kernel: Kernel, p: Float64Array, derived: Derived, { at }: Infection): Seasons {
  const own = new Values(kernel);
  own.p.set(p);
  const momentAt = (t: number): Moment => {
    if (!kernel.timeSwitches) return { ...ratesAt(kernel, t, p), ...at(t) };
    own.holdAt(t);
    return { ...ratesAt(kernel, t, own.p.slice()), ...at(t) };
  };
  const pattern = (t: number): Point => derived.pattern!(t, p);
  return { start: kernel.start(p), periods: derived.periods!(p), pattern, at: momentAt };
}

function delaysOf(code: DelayCode, p: Float64Array, start: number, initial: Point): Delays {
  const filled = (rates: Rates, t: number, x: Point): Point => {
    const into = Float64Array.from(x);
    rates(t, Float64Array.from(x), p, into);
    return Array.from(into);
  };
  return {
    lags: code.lags(p),
    slopes: (lag) => slopesAt(code, lag, p),
    terms: (lag, x) => filled(code.terms, lag, x),
    history: (ago) => filled(code.history, start - ago, initial),
  };
}

function operatorAt(values: Values): NumericSystem["operator"] {
  const name = values.kernel.derivative && values.operator();
  if (!name || name === "ordinary" || name === "caputo") return undefined;
  return { name, a: [...values.a], b: [...values.b], powers: [...values.powers] };
}

/** Generated code at the current values, which may then change without changing it. */
export function systemAt(values: Values, derived: Derived): NumericSystem {
  const { kernel } = values;
  const p = values.p.slice();
  const start = kernel.start(p);
  const infection =
    "at" in derived
      ? infectionFrom(derived, derived.at(p))
      : infectionFromLoops(kernel, derived, start, p);
  const initial = Array.from(p.subarray(kernel.initialAt, kernel.initialAt + kernel.size));
  return {
    names: values.stateNames,
    initial,
    orders: Array.from(values.orders),
    operator: operatorAt(values),
    active: derived.active,
    infected: derived.infected,
    stated: infection.stated,
    exact: infection.exact,
    seasons: derived.periods && seasonsOf(kernel, p, derived, infection),
    delays: derived.delays && delaysOf(derived.delays, p, start, initial),
    ...ratesAt(kernel, start, p),
    ...infection.at(start),
  };
}
