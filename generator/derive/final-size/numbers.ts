import { type Entries, SparseMatrix } from "../../../runtime/equilibria/slopes.js";
import { dot, type Rows } from "../../../runtime/numerics/dense.js";
import { ZERO } from "../../algebra/expression.js";
import type { Context } from "../context.js";
import { type Coefficients, type Form } from "./form.js";

/** At R0 = 1, a step only halves the distance to the root. */
const MAX_STEPS = 200;
const PRECISION = 1e-14;

/**
 * Solves with an M-matrix. Elimination without pivoting keeps exact zeros, so rounding cannot seed
 * a group that no infection reaches.
 */
function solverOf(matrix: Rows): ((right: readonly number[]) => number[]) | undefined {
  const entries: Entries = (put) =>
    matrix.forEach((row, i) => row.forEach((entry, j) => entry !== 0 && put(i, j, entry)));
  const sparse = new SparseMatrix(matrix.length, new Set(matrix.keys()), entries);
  return sparse.factor(entries) ? (right) => Array.from(sparse.solve(right)) : undefined;
}

/**
 * The least z ≥ 0 with z = seeds + K (1 − exp(−z)). Among the classes that infection reaches it is
 * the only one, and Newton's method falls to it from above, since the right side is concave.
 */
function exposuresOf(seeds: readonly number[], K: Rows): number[] {
  const reached = new Set([...seeds.keys()].filter((at) => seeds[at]! > 0));
  for (const from of reached) K.forEach((row, to) => row[from]! > 0 && reached.add(to));
  const live = K.map((row) => row.map((entry, from) => (reached.has(from) ? entry : 0)));
  let z = live.map((row, at) => row.reduce((sum, entry) => sum + entry, seeds[at]!));
  for (let step = 0; step < MAX_STEPS; step++) {
    const escaping = z.map((own) => Math.exp(-own));
    // Solving for the next point, not for the step, keeps the digits of a tiny outbreak.
    const intercepts = z.map((own, at) => -Math.expm1(-own) - own * escaping[at]!);
    const solve = solverOf(
      live.map((row, i) => row.map((entry, j) => Number(i === j) - entry * escaping[j]!)),
    );
    const next = solve?.(live.map((row, at) => seeds[at]! + dot(row, intercepts)));
    if (!next?.some((own, at) => own < z[at]! * (1 - PRECISION))) return next ?? z;
    z = next;
  }
  return z;
}

export interface Outcome {
  /** By state, and NaN where it is not known. */
  readonly limits: readonly number[];
  /** How many of each susceptible class are infected, in the order of the forces. */
  readonly cases: readonly number[];
}

/** Undefined where values are missing. */
export function outcomeOf(context: Context, { forces, passing, sinks }: Form): Outcome | undefined {
  const classes = [...forces.keys()];
  const stages = [...passing.keys()];
  const startOf = (state: number): number => context.cleanValueOf(context.initial(state));
  const valuesOf = (coefficients: Coefficients, among: readonly number[]): number[] =>
    among.map((state) => context.cleanValueOf(coefficients.get(state) ?? ZERO));
  const V = [...passing.values()].map(({ slopes }) => valuesOf(slopes, stages).map((x) => -x));
  const shares = [...passing.values()].map((balance) => valuesOf(balance.shares, classes));
  const strengths = [...forces.values()].map((force) => valuesOf(force, stages));
  const starts = [...classes, ...stages].map(startOf);
  const isKnown = [...V, ...shares, ...strengths, starts].flat().every(Number.isFinite);
  const timeSpent = isKnown && solverOf(V);
  if (!timeSpent) return undefined;

  const exposureBy = (entering: readonly number[]): number[] => {
    const times = timeSpent(entering);
    return strengths.map((row) => dot(row, times));
  };
  const byClass = classes.map((state, at) =>
    exposureBy(shares.map((row) => row[at]! * startOf(state))),
  );
  const K = classes.map((_, to) => byClass.map((column) => column[to]!));
  const exposures = exposuresOf(exposureBy(stages.map(startOf)), K);
  const cases = classes.map((state, at) => startOf(state) * -Math.expm1(-exposures[at]!));
  const times = timeSpent(stages.map((state, at) => startOf(state) + dot(shares[at]!, cases)));

  const limits = context.states.map((_, state) => {
    if (passing.has(state)) return 0;
    if (forces.has(state)) return startOf(state) * Math.exp(-exposures[classes.indexOf(state)]!);
    const sink = sinks.get(state);
    if (!sink) return NaN;
    const moved = dot(valuesOf(sink.slopes, stages), times);
    return startOf(state) + moved + dot(valuesOf(sink.shares, classes), cases);
  });
  return { limits, cases };
}
