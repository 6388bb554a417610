import { lawsOf, sampledLaws, totalAt } from "./conservation.js";
import { growthWithoutDisease } from "./growth.js";
import { linearisedAt } from "./limit.js";
import { generationAt } from "./next-generation.js";
import {
  isEquilibrium,
  isNonNegative,
  isSamePoint,
  largestOf,
  movingStates,
  type NumericSystem,
  type Point,
  pointsOf,
} from "./numeric-system.js";
import { isSteady, orbitNear } from "./orbit.js";
import { periodicGrowth } from "./periodic-r0.js";
import { averaged, cycleOf } from "./seasons.js";
import { settle } from "./settle.js";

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
  const best = prefer(prefer(candidates, isNonNegative), isStable);
  if (best.length < 2) return best;
  // Where R0 is the same at all of them, the choice does not matter.
  const values = best.map(pointOf).map((x) => generationAt(linearisedAt(system, x), x).r0);
  return values.every((r0) => Math.abs(r0 - values[0]!) <= 1e-12 * r0) ? best.slice(0, 1) : best;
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

/** Far above any population's usual size, as a multiple of the largest coordinate. */
const FAR = 1e6;

/** The initial values without infection, with the infected returned where a law says how. */
function startWithoutDisease(system: NumericSystem): number[] {
  const { initial, infected, stated } = system;
  const start = [...initial];
  for (const [state, value] of stated) start[state] = value;
  for (const state of infected) start[state] = 0;
  const laws = infected.some((state) => initial[state] !== 0) ? lawsOf(system) : [];
  const totals = laws.length > 0 ? sampledLaws(system, movingStates(system), start) : [];
  const isStated = (state: number): boolean => stated.has(state);
  lawsBehindTotals(totals, laws, ({ weights }) => weights.keys(), isStated).forEach((law, at) => {
    if (!law) return;
    const { pivot } = totals[at]!;
    start[pivot]! += (totalAt(law, initial) - totalAt(law, start)) / law.weights.get(pivot)!;
  });
  return start;
}

/** The states that no conserved total holds, so that where they start need not matter. */
function unboundStates(system: NumericSystem, x: Point): Set<number> {
  const moving = movingStates(system);
  const bound = new Set(sampledLaws(system, moving, x).flatMap((law) => [...law.weights.keys()]));
  return new Set(moving.filter((state) => !bound.has(state)));
}

const withStatesAt = (x: Point, states: ReadonlySet<number>, size: number): number[] =>
  x.map((value, state) => (states.has(state) ? size : value));

function settledWithoutDisease(system: NumericSystem): number[] | undefined {
  const moving = movingStates(system);
  const given = startWithoutDisease(system);
  const isActive = new Set(system.active);
  const start = given.map((value, state) => (isActive.has(state) ? value : value || 0));
  const open = new Set(moving.filter((state) => Number.isNaN(start[state])));
  const from = withStatesAt(start, open, 1);
  if (open.size > 0) {
    const unbound = unboundStates(system, from);
    if (![...open].every((state) => unbound.has(state))) return undefined;
  }
  const point = settle(system, from, moving);
  const hasEmpty = point && moving.some((state) => point[state] === 0);
  if (!hasEmpty || growthWithoutDisease(system, point) !== "grows") return point;
  // A population that starts at 0 stays there, though it would grow.
  const far = withStatesAt(from, unboundStates(system, from), FAR * (largestOf(point) || 1));
  const other = settle(system, far, moving);
  return other && growthWithoutDisease(system, other) !== "grows" ? other : point;
}

/** Whether the uninfected rates are linear along the way from one point to another. */
function isLinearBetween(system: NumericSystem, a: Point, b: Point): boolean {
  const atA = system.rhs(a);
  const atB = system.rhs(b);
  const halfway = system.rhs(a.map((value, state) => (value + b[state]!) / 2));
  const noise = 1e-9 * largestOf(atB);
  return halfway.every((rate, i) => Math.abs(rate - (atA[i]! + atB[i]!) / 2) <= noise);
}

/** Whether a much larger or much smaller population comes to rest at another stable point. */
export function hasRival(system: NumericSystem, point: Point): boolean {
  const moving = movingStates(system);
  const size = largestOf(point) || 1;
  if (isLinearBetween(system, point, withStatesAt(point, new Set(moving), FAR * size)))
    return false;
  const unbound = unboundStates(system, point);
  return [FAR * size, size / FAR].some((start) => {
    const other = settle(system, withStatesAt(point, unbound, start), moving);
    if (!other || isSamePoint(other, point, 1e-5)) return false;
    return growthWithoutDisease(system, other) === "fades";
  });
}

/** Whether two disease-free points differ by more than following the states to rest can explain. */
export function areApart(system: NumericSystem, a: Point, b: Point): boolean {
  const floor = 1e-7 * largestOf(system.active.map((state) => system.initial[state]!));
  return system.active.some((i) => Math.abs(a[i]! - b[i]!) > 1e-5 * Math.abs(a[i]!) + floor);
}

const withSampledLaws = (system: NumericSystem): NumericSystem =>
  system.exact.laws ? { ...system, exact: {} } : system;

/** Special values, such as a rate of 0, conserve more than the algebra has assumed. */
function confirmed(system: NumericSystem, general: number[]): number[] {
  const growth = growthWithoutDisease(linearisedAt(system, general), general);
  if (growth === "fades" || growth === "grows") return general;
  const settled = settledWithoutDisease(withSampledLaws(system));
  return settled && areApart(system, general, settled) ? settled : general;
}

function restingPoint(system: NumericSystem): number[] | undefined {
  const candidates = (system.exact.diseaseFree ?? []).flatMap(pointsOf);
  const points = candidates.filter((x) => isEquilibrium(system, x));
  if (points.length === 0) return settledWithoutDisease(withSampledLaws(system));
  const [best, ...others] = bestDiseaseFree(system, points, (x) => x);
  return others.every((x) => x.join() === best!.join()) ? confirmed(system, best!) : undefined;
}

/**
 * The point at which R0 is taken, if exactly one qualifies. Under seasons it may be the start of a
 * periodic orbit.
 */
export function diseaseFreePoint(system: NumericSystem): number[] | undefined {
  const cycle = cycleOf(system);
  if (typeof cycle !== "object") return restingPoint(system);
  const held = restingPoint(system);
  if (held && isSteady(cycle, held) && periodicGrowth(system, cycle, held) !== "grows") return held;
  const guess = restingPoint(averaged(system, cycle));
  return !guess || isSteady(cycle, guess) ? guess : orbitNear(system, cycle, guess);
}
