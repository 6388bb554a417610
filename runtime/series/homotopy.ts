import type { SeriesMethod } from "../core/methods.js";
import { Expander, NoClosedForm, type TermAlgebra } from "./expansion.js";

type Build<T, C> = (expander: Expander<T, C>, states: readonly T[][]) => readonly T[][];

export interface SeriesProblem<T, C> {
  readonly algebra: TermAlgebra<T, C>;
  readonly method: SeriesMethod;
  readonly start: C;
  readonly orders: readonly C[];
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
  /** For each state, its terms from 0 on. */
  readonly terms: T[][];
  /** Whether functions of time had to be expanded in powers of t. */
  readonly isModified: boolean;
}

export const MODIFIED =
  "a function of time, or of a term 0 that depends on time, has no integral in closed form, " +
  "so it is expanded in powers of t";

/** Term 0 of some series, given term 0 of the states, and how many functions it cuts short. */
function firstTerms<T, C>(
  { algebra, start }: SeriesProblem<T, C>,
  build: Build<T, C>,
  states: readonly T[],
  timeIsSmall = false,
): { first: T[]; expanded: number; hasZeroBase: boolean } {
  const expander = new Expander(algebra, start, timeIsSmall);
  const built = build(
    expander,
    states.map((term) => [term]),
  );
  expander.extend();
  const { expanded, hasZeroBase } = expander;
  return { first: built.map((series) => series[0]!), expanded, hasZeroBase };
}

function guessesOf<T, C>(problem: SeriesProblem<T, C>, initial: readonly T[]): T[] {
  const { first, expanded } = firstTerms(problem, problem.guesses, initial);
  if (expanded === 0) return first;
  throw new NoClosedForm(
    "a guess is not a sum of powers of the time since the start",
    "Write the guess as such a sum, as in `1 - t^a`.",
  );
}

/**
 * Where some function of time has to be expanded, all of them are, which leaves one power a term.
 * That cannot be done with the likes of sqrt(t) or 1/t.
 */
function takesTimeAsSmall<T, C>(problem: SeriesProblem<T, C>, initial: T[]): boolean {
  try {
    if (firstTerms(problem, problem.rates, initial).expanded === 0) return false;
    return !firstTerms(problem, problem.rates, initial, true).hasZeroBase;
  } catch (error) {
    if (error instanceof NoClosedForm) return false;
    throw error;
  }
}

/** Whether the right sides have a closed form at the initial values that they lack at term 0. */
function losesClosedForm<T, C>(
  problem: SeriesProblem<T, C>,
  initial: T[],
  first: T[],
  timeIsSmall: boolean,
): boolean {
  const expandedAt = (states: T[]): number =>
    firstTerms(problem, problem.rates, states, timeIsSmall).expanded;
  const expanded = expandedAt(first);
  return expanded > 0 && expanded > expandedAt(initial);
}

function weightOf<T, C>(problem: SeriesProblem<T, C>): T {
  const polynomial: Build<T, C> = (s) => [
    s.sum(...problem.auxiliary.map((c, k) => s.product(s.constant(c), s.wholePower(s.time, k)))),
  ];
  return firstTerms(problem, polynomial, []).first[0]!;
}

/**
 * HAM's deformation equation, x_m = χ_m x_(m−1) + ħ J^q (H (D^q x_(m−1) − A_(m−1)[f])). With ħ =
 * −1, H = 1 and a constant guess it is HPM's x_m = J^q A_(m−1)[f], and from the guess x(0) + J^q g
 * it is Laplace-Adomian.
 */
export function seriesTerms<T, C>(problem: SeriesProblem<T, C>, lastTerm: number): SeriesTerms<T> {
  const { algebra, method, orders, start } = problem;
  const times = (factor: C, term: T): T => algebra.products([[algebra.constant(factor), term]]);
  const minusOne = algebra.fraction(-1, 1);
  const initial = problem.initial.map((value) => algebra.constant(value));
  const timeIsSmall = takesTimeAsSmall(problem, initial);
  const { first: forcing, expanded } =
    method === "ladm"
      ? firstTerms(problem, problem.forcing, initial, timeIsSmall)
      : { first: orders.map(() => algebra.zero), expanded: 0 };
  const forced = forcing.map((term, i) => algebra.integral(term, orders[i]!));
  const guesses = method === "ham" ? guessesOf(problem, initial) : initial;
  const first = guesses.map((guess, i) => algebra.sum([guess, forced[i]!]));
  const terms = first.map((term) => [term]);
  const weight = weightOf(problem);

  // The right sides then see the forcing's integral in term 1, which leaves one power a term.
  const isDelayed =
    method === "ladm" && lastTerm > 0 && losesClosedForm(problem, initial, first, timeIsSmall);
  const seen = (isDelayed ? initial : first).map((term) => [term]);
  const expander = new Expander(algebra, start, timeIsSmall);
  const rates = problem.rates(expander, seen);
  for (let m = 1; m <= lastTerm; m++) {
    expander.extend();
    const next = terms.map((own, i) => {
      const last = own[m - 1]!;
      const q = orders[i]!;
      const rate =
        m === 1 && problem.nameRate ? problem.nameRate(i, rates[i]![0]!) : rates[i]![m - 1]!;
      if (method !== "ham") {
        // Term 0 already holds the forcing's integral.
        const rest = m === 1 ? algebra.sum([rate, times(minusOne, forcing[i]!)]) : rate;
        return algebra.integral(rest, q);
      }
      const residual = algebra.sum([algebra.derivative(last, q), times(minusOne, rate)]);
      const weighted = algebra.products([[weight, residual]]);
      const correction = times(problem.hbar[i]!, algebra.integral(weighted, q));
      return m === 1 ? correction : algebra.sum([last, correction]);
    });
    next.forEach((raw, i) => {
      const term = algebra.settle(raw);
      terms[i]!.push(term);
      seen[i]!.push(isDelayed && m === 1 ? algebra.settle(algebra.sum([forced[i]!, term])) : term);
    });
  }
  return { terms, isModified: timeIsSmall || isDelayed || expanded + expander.expanded > 0 };
}
