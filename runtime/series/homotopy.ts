import { Expander, NoClosedForm, NoSeries } from "./expansion.js";
import { iteratesOf } from "./iterates.js";
import {
  type Build,
  firstTerms,
  integralOf,
  type SeriesProblem,
  type SeriesTerms,
} from "./series-problem.js";
import { timeRankOfTransform } from "./transform.js";

export const MODIFIED =
  "a function of time, or of a term 0 that depends on time, has no integral in closed form, " +
  "so it is expanded in powers of t";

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
    return !firstTerms(problem, problem.rates, initial, 1).hasZeroBase;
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
  timeRank: number,
): boolean {
  const expandedAt = (states: T[]): number =>
    firstTerms(problem, problem.rates, states, timeRank).expanded;
  const expanded = expandedAt(first);
  return expanded > 0 && expanded > expandedAt(initial);
}

function weightOf<T, C>(problem: SeriesProblem<T, C>): T {
  const polynomial: Build<T, C> = (s) => [
    s.sum(...problem.auxiliary.map((c, k) => s.product(s.constant(c), s.wholePower(s.time, k)))),
  ];
  return firstTerms(problem, polynomial, []).first[0]!;
}

/** J^q (H (D^q x_(m−1) − A_(m−1)[f])), which HAM multiplies by ħ. */
function residualIntegral<T, C>(
  problem: SeriesProblem<T, C>,
): (state: number, terms: readonly T[], rate: T) => T {
  const { algebra, orders, initial, auxiliary, integral } = problem;
  const minusOne = algebra.constant(algebra.fraction(-1, 1));
  const less = (a: T, b: T): T => algebra.sum([a, algebra.products([[minusOne, b]])]);
  const weight = weightOf(problem);
  const weighted = (term: T): T => algebra.products([[weight, term]]);
  if (!integral) {
    return (state, terms, rate) => {
      const q = orders[state]!;
      return algebra.integral(weighted(less(algebra.derivative(terms.at(-1)!, q), rate)), q);
    };
  }
  // The other derivatives of a power of t are no such power, so this is the integral equation's.
  if (auxiliary.slice(1).some((c) => !algebra.isZero(algebra.constant(c)))) {
    const message = "`ham` covers an auxiliary function of time only with Caputo's derivative";
    throw new NoSeries(message, "Leave `auxiliary` out.");
  }
  return (state, terms, rate) => {
    const start = terms.length === 1 ? algebra.constant(initial[state]!) : algebra.zero;
    return weighted(less(less(terms.at(-1)!, start), integral(rate, state)));
  };
}

/**
 * HAM's deformation equation, x_m = χ_m x_(m−1) + ħ J^q (H (D^q x_(m−1) − A_(m−1)[f])). With ħ =
 * −1, H = 1 and a constant guess it is HPM's x_m = J^q A_(m−1)[f], and from the guess x(0) + J^q g
 * it is Laplace-Adomian.
 */
export function seriesTerms<T, C>(problem: SeriesProblem<T, C>, lastTerm: number): SeriesTerms<T> {
  const { algebra, method, orders, start } = problem;
  if (method === "vim") return { terms: iteratesOf(problem, lastTerm), isModified: false };
  const times = (factor: C, term: T): T => algebra.products([[algebra.constant(factor), term]]);
  const minusOne = algebra.fraction(-1, 1);
  const integral = integralOf(problem);
  const isAdomian = method === "ladm" || method === "adm";
  const initial = problem.initial.map((value) => algebra.constant(value));
  const timeIsSmall = method !== "dtm" && takesTimeAsSmall(problem, initial);
  const timeRank = method === "dtm" ? timeRankOfTransform(problem, initial) : Number(timeIsSmall);
  const { first: forcing, expanded } = isAdomian
    ? firstTerms(problem, problem.forcing, initial, timeRank)
    : { first: orders.map(() => algebra.zero), expanded: 0 };
  const forced = forcing.map(integral);
  const guesses = method === "ham" ? guessesOf(problem, initial) : initial;
  const first = guesses.map((guess, i) => algebra.sum([guess, forced[i]!]));
  const terms = first.map((term) => [term]);
  const residual = method === "ham" ? residualIntegral(problem) : undefined;

  // The right sides then see the forcing's integral in term 1, which leaves one power a term.
  const isDelayed = isAdomian && lastTerm > 0 && losesClosedForm(problem, initial, first, timeRank);
  const seen = (isDelayed ? initial : first).map((term) => [term]);
  const expander = new Expander(algebra, start, timeRank);
  const rates = problem.rates(expander, seen);
  for (let m = 1; m <= lastTerm; m++) {
    expander.extend();
    const next = terms.map((own, i) => {
      const rate =
        m === 1 && problem.nameRate ? problem.nameRate(i, rates[i]![0]!) : rates[i]![m - 1]!;
      if (!residual) {
        // Term 0 already holds the forcing's integral.
        const rest = m === 1 ? algebra.sum([rate, times(minusOne, forcing[i]!)]) : rate;
        return integral(rest, i);
      }
      const correction = times(problem.hbar[i]!, residual(i, own, rate));
      return m === 1 ? correction : algebra.sum([own[m - 1]!, correction]);
    });
    next.forEach((raw, i) => {
      const term = algebra.settle(raw);
      terms[i]!.push(term);
      seen[i]!.push(isDelayed && m === 1 ? algebra.settle(algebra.sum([forced[i]!, term])) : term);
    });
  }
  return { terms, isModified: timeIsSmall || isDelayed || expanded + expander.expanded > 0 };
}
