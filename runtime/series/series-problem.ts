import type { SeriesMethod } from "../core/methods.js";
import { Expander, type TermAlgebra } from "./expansion.js";

export type Build<T, C> = (expander: Expander<T, C>, states: readonly T[][]) => readonly T[][];

export type Integral<T> = (term: T, state: number) => T;

export interface SeriesProblem<T, C> {
  readonly algebra: TermAlgebra<T, C>;
  readonly method: SeriesMethod;
  readonly start: C;
  readonly orders: readonly C[];
  /** For a derivative other than Caputo's: its integral of a term of a state's right side. */
  readonly integral?: Integral<T> | undefined;
  readonly dependsOnTime: boolean;
  /** How many powers of time an iterate may hold, if the next is to be built from it. */
  readonly maxPowers: number;
  readonly initial: readonly C[];
  readonly hbar: readonly C[];
  /** The coefficients of H(t), from t^0 up. */
  readonly auxiliary: readonly C[];
  readonly rates: Build<T, C>;
  /** The terms of the right sides that hold no state. */
  readonly forcing: Build<T, C>;
  /** HAM's guesses, given the initial values as the states. */
  readonly guesses: Build<T, C>;
  /** May put a name in the place of a right side's first term. */
  readonly nameRate?: (state: number, term: T) => T;
}

export interface SeriesTerms<T> {
  /** For each state, its terms from 0 on. VIM's are its iterates. */
  readonly terms: T[][];
  /** Whether functions of time had to be expanded in powers of t. */
  readonly isModified: boolean;
}

/** Term 0 of some series, given term 0 of the states, and how many functions it cuts short. */
export function firstTerms<T, C>(
  { algebra, start }: SeriesProblem<T, C>,
  build: Build<T, C>,
  states: readonly T[],
  timeRank = 0,
): { first: T[]; expanded: number; hasZeroBase: boolean } {
  const expander = new Expander(algebra, start, timeRank);
  const built = build(
    expander,
    states.map((term) => [term]),
  );
  expander.extend();
  const { expanded, hasZeroBase } = expander;
  return { first: built.map((series) => series[0]!), expanded, hasZeroBase };
}

/** What undoes the derivative of each state. */
export const integralOf = <T, C>({ algebra, orders, integral }: SeriesProblem<T, C>): Integral<T> =>
  integral ?? ((term, state) => algebra.integral(term, orders[state]!));
