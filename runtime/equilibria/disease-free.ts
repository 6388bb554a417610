import { eigenvalues } from "../numerics/eigen.js";
import { lawsOf, sampledLaws, totalAt } from "./conservation.js";
import {
  isEquilibrium,
  isNonNegative,
  largestOf,
  MAX_DENSE_STATES,
  type NumericSystem,
  type Point,
  pointsOf,
  uninfectedStates,
} from "./numeric-system.js";
import { fastestRate, settle } from "./settle.js";
import { denseBlock, hasNoPositiveCoupling, sparseBlock, SparseMatrix } from "./slopes.js";

/** A growth rate below this share of the fastest rate counts as 0. */
const NEUTRAL = 1e-11;

/**
 * Whether small changes of the uninfected states grow, and whether they all fade. Undefined for a
 * large block that is not cooperative, which has no test without its eigenvalues.
 */
export function growthWithoutDisease(
  system: NumericSystem,
  x: Point,
): "grows" | "neutral" | "fades" | undefined {
  const uninfected = uninfectedStates(system);
  if (uninfected.length <= MAX_DENSE_STATES) {
    const spectrum = eigenvalues(denseBlock(system.slopes, x, uninfected));
    const zero = NEUTRAL * largestOf(spectrum.map(({ re, im }) => Math.hypot(re, im)));
    if (!spectrum.every(({ re }) => re <= zero)) return "grows";
    return spectrum.every(({ re }) => re < -zero) ? "fades" : "neutral";
  }
  // A cooperative J has all its eigenvalues left of s exactly when s − J is an M-matrix.
  const among = new Set(uninfected);
  const entries = sparseBlock(system.slopes, x, among, -1);
  if (!hasNoPositiveCoupling(entries)) return undefined;
  const matrix = new SparseMatrix(x.length + system.slopes.sharedSums, among, entries);
  const zero = NEUTRAL * (fastestRate(system, x, uninfected) || 1);
  if (matrix.factor(entries, -zero)) return "fades";
  return matrix.factor(entries, zero) ? "neutral" : "grows";
}

/** Those of several disease-free points at which R0 could be taken. */
export function bestDiseaseFree<T>(
  system: NumericSystem,
  candidates: readonly T[],
  pointOf: (candidate: T) => Point,
): readonly T[] {
  const prefer = (all: readonly T[], test: (x: Point) => boolean): readonly T[] => {
    const passed = all.length > 1 ? all.filter((candidate) => test(pointOf(candidate))) : [];
    return passed.length ? passed : all;
  };
  const isStable = (x: Point): boolean => growthWithoutDisease(system, x) !== "grows";
  return prefer(prefer(candidates, isNonNegative), isStable);
}

/**
 * The rule for the infected at the start. `totals` are conserved without disease, and `laws` with
 * it. Where a law holds just one such total, its infected belong there. Where it holds several,
 * nothing says how to share them out, and they are left out. Gives each total's law, if it has one.
 */
export function lawsBehindTotals<L>(
  totals: readonly { readonly pivot: number }[],
  laws: readonly L[],
  statesOf: (law: L) => Iterable<number>,
  isStated: (state: number) => boolean,
): (L | undefined)[] {
  const totalOf = new Map(totals.map(({ pivot }, at) => [pivot, at]));
  const behind = totals.map((): L | undefined => undefined);
  for (const law of laws) {
    const states = [...statesOf(law)];
    const held = states.flatMap((state) => totalOf.get(state) ?? []);
    if (held.length === 1 && !states.some(isStated)) behind[held[0]!] ??= law;
  }
  return behind;
}

function settledWithoutDisease(system: NumericSystem): number[] | undefined {
  const { initial, infected, stated } = system;
  const start = [...initial];
  for (const [state, value] of stated) start[state] = value;
  for (const state of infected) start[state] = 0;
  const moving = uninfectedStates(system).filter((state) => !stated.has(state));
  const isInfected = (state: number): boolean => initial[state] !== 0;
  const laws = infected.some(isInfected) ? lawsOf(system) : [];
  const totals = laws.length > 0 ? sampledLaws(system, moving, start) : [];
  const isStated = (state: number): boolean => stated.has(state);
  lawsBehindTotals(totals, laws, ({ weights }) => weights.keys(), isStated).forEach((law, at) => {
    if (!law) return;
    const { pivot } = totals[at]!;
    start[pivot]! += (totalAt(law, initial) - totalAt(law, start)) / law.weights.get(pivot)!;
  });
  return settle(system, start, moving);
}

/** The point at which R0 is taken, if exactly one qualifies. */
export function diseaseFreePoint(system: NumericSystem): number[] | undefined {
  const candidates = (system.exact.diseaseFree ?? []).flatMap(pointsOf);
  const points = candidates.filter((x) => isEquilibrium(system, x));
  if (points.length === 0) return settledWithoutDisease(system);
  const [best, ...others] = bestDiseaseFree(system, points, (x) => x);
  return others.every((x) => x.join() === best!.join()) ? best : undefined;
}
