import { rounded } from "./errors.js";
import { allFinite, type Problem } from "./problem.js";

/** The first leap that is tried, as a share of the time to the first output. */
const FIRST_LEAP = 1e-12;
const SHRINK = 1e-3;
/** The shortest leap, from time 0 and as a share of any other time. */
const SHORTEST = 1e-180;
const SHORTEST_OF_TIME = 1e-10;
/** A rate like t^(k − 1) counts as integrable from this k on. */
export const LEAST_POWER = 1e-3;

function ratesAt(problem: Problem, since: number, y: Float64Array): Float64Array {
  const rates = new Float64Array(y.length);
  problem.rhs(problem.t + since, y, problem.p, rates);
  return rates;
}

/** For each rate, the k with which it goes like (time − t)^(k − 1), at this time after t. */
function powersAfter(problem: Problem, since: number): Float64Array {
  const { t, y } = problem;
  const nearer = t + since / 2 - t;
  const earlier = ratesAt(problem, nearer, y);
  return ratesAt(problem, since, y).map((rate, i) => {
    const ratio = rate / earlier[i]!;
    if (rate === 0 || ratio <= 0 || earlier[i] === 0) return 1;
    return 1 + Math.log(ratio) / Math.log(since / nearer);
  });
}

export function powersAtStart(problem: Problem): Float64Array {
  const { t, firstWanted } = problem;
  const since = Math.max(FIRST_LEAP ** 2 * (firstWanted - t), SHORTEST_OF_TIME * Math.abs(t));
  return powersAfter(problem, t + since - t);
}

/** Whether a rate is not finite at t itself, though it has an integral from there. */
export function isSingular(problem: Problem): boolean {
  problem.rhs(problem.t, problem.y, problem.p, problem.scratch);
  if (allFinite(problem.scratch)) return false;
  return powersAtStart(problem).every((k) => k >= LEAST_POWER);
}

export function warnOfSteepStart(problem: Problem, time: number = problem.t): void {
  const what = `a rate is infinite at t = ${rounded(time)}`;
  problem.warn("accuracy", `${what}, and so steep that the error may exceed \`rtol\``);
}

/** Integrates each rate as a power of time. Gives the states, and their error in tolerances. */
function leapOf(problem: Problem, h: number): { next: Float64Array; norm: number } {
  const { y, tolerance } = problem;
  const powers = powersAfter(problem, h);
  const advanced = (rates: Float64Array, k: Float64Array): Float64Array =>
    y.map((value, i) => value + (h * rates[i]!) / k[i]!);
  const rates = ratesAt(problem, h, y);
  const first = advanced(rates, powers);
  const second = advanced(ratesAt(problem, h, first), powers);
  const other = advanced(rates, powersAfter(problem, problem.t + h / 2 - problem.t));
  const error = first.map((value, i) => Math.abs(second[i]! - value) + Math.abs(other[i]! - value));
  const next = first.map((value, i) => (value + second[i]!) / 2);
  return { next, norm: tolerance.norm(error, y, next) };
}

/** Moves a problem without memory a very short way off such a singularity. */
export function leapOffSingularity(problem: Problem): void {
  const { t, firstWanted } = problem;
  const shortest = Math.max(SHORTEST, SHORTEST_OF_TIME * Math.abs(t));
  for (let wanted = FIRST_LEAP * (firstWanted - t); ; wanted *= SHRINK) {
    const time = Math.min(t + Math.max(wanted, shortest), firstWanted);
    const { next, norm } = leapOf(problem, time - t);
    if (!(norm <= 1) && wanted > shortest) continue;
    if (!allFinite(next)) problem.stall();
    if (norm > 1) warnOfSteepStart(problem);
    problem.t = time;
    problem.y.set(next);
    return problem.tolerance.follow(next);
  }
}
