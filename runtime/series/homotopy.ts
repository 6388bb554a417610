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

/**
 * HAM's deformation equation, x_m = χ_m x_(m−1) + ħ J^q (H (D^q x_(m−1) − A_(m−1)[f])). With ħ =
 * −1, H = 1 and a constant guess it is HPM's x_m = J^q A_(m−1)[f], and from the guess x(0) + J^q g
 * it is Laplace-Adomian.
 */
function recursion<T, C>(
  problem: SeriesProblem<T, C>,
  lastTerm: number,
  timeIsSmall: boolean,
): T[][] {
  const { algebra, method, orders, start } = problem;
  const times = (factor: C, term: T): T => algebra.products([[algebra.constant(factor), term]]);
  const minusOne = algebra.fraction(-1, 1);
  const firstTerms = (build: Build<T, C>, small = false): T[] => {
    const expander = new Expander(algebra, start, small);
    const initial = problem.initial.map((value) => expander.constant(value));
    const built = build(expander, initial);
    expander.extend();
    return built.map((series) => series[0]!);
  };
  const forcing =
    method === "ladm" ? firstTerms(problem.forcing, timeIsSmall) : orders.map(() => algebra.zero);
  const guesses = firstTerms(method === "ham" ? problem.guesses : (_, initial) => initial);
  const terms = guesses.map((guess, i) => [
    algebra.sum([guess, algebra.integral(forcing[i]!, orders[i]!)]),
  ]);
  const [weight] = firstTerms((s) => [
    s.sum(...problem.auxiliary.map((c, k) => s.product(s.constant(c), s.wholePower(s.time, k)))),
  ]);

  const expander = new Expander(algebra, start, timeIsSmall);
  const rates = problem.rates(expander, terms);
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
      const weighted = algebra.products([[weight!, residual]]);
      const correction = times(problem.hbar[i]!, algebra.integral(weighted, q));
      return m === 1 ? correction : algebra.sum([last, correction]);
    });
    next.forEach((term, i) => terms[i]!.push(algebra.settle(term)));
  }
  return terms;
}

export function seriesTerms<T, C>(problem: SeriesProblem<T, C>, lastTerm: number): SeriesTerms<T> {
  try {
    return { terms: recursion(problem, lastTerm, false), isModified: false };
  } catch (error) {
    if (!(error instanceof NoClosedForm)) throw error;
    return { terms: recursion(problem, lastTerm, true), isModified: true };
  }
}

export const NO_CLOSED_FORM =
  "the terms have no closed form: a quotient, root or function is singular at the start, " +
  "or is taken of a first term that depends on time";
export const MODIFIED =
  "a function of time has no integral in closed form, " +
  "so it is expanded in powers of t, one power a term";
