import { Echelon, largestIn, type SparseVector } from "../numerics/echelon.js";
import { randomSource } from "../numerics/random.js";
import { type Law, type NumericSystem, type Point, termSizes } from "./numeric-system.js";

/** Points whose derivatives are always taken, and those at which the laws must then hold. */
const FIRST_SAMPLES = 2;
const CHECKS = 12;

export function totalAt({ weights }: Law, x: Point): number {
  let total = 0;
  for (const [state, weight] of weights) total += weight * x[state]!;
  return total;
}

/** Seeded points at which the states `among` lie within some powers of ten of their usual size. */
export function samplesAround(start: Point, among: readonly number[]): Point[] {
  const random = randomSource(1);
  const sizes = start.map(Math.abs).filter((size) => size > 0);
  const median = sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1;
  const largest = sizes.at(-1) ?? 1;
  return Array.from({ length: FIRST_SAMPLES + CHECKS }, (_, sample) => {
    const x = start.map((value) => value || 0);
    // Later points range widely, to get on both sides of any test on a state.
    const isWide = sample >= FIRST_SAMPLES;
    for (const state of among)
      x[state] = isWide ? 2 * largest * random() ** (1 + (sample % 4)) : median * (0.5 + random());
    return x;
  });
}

/**
 * The equations wᵀ J = 0 for the weights w at one point, one for each column. Each shared sum adds
 * an unknown, numbered from `firstSum`, which keeps them as sparse as the derivatives.
 */
function columnsAt(
  { slopes }: NumericSystem,
  x: Point,
  among: ReadonlySet<number>,
  firstSum: number,
): [unknown: number, value: number][][] {
  const unknownOf = (row: number): number => (row < x.length ? row : row - x.length + firstSum);
  const counts = (row: number): boolean => row >= x.length || among.has(row);
  const columns = Array.from({ length: x.length + slopes.sharedSums }, (_, column) =>
    column < x.length ? [] : [[unknownOf(column), -1] as [number, number]],
  );
  slopes.entries(x, (row, column, slope) => {
    if (slope && counts(row) && counts(column)) columns[column]!.push([unknownOf(row), slope]);
  });
  // Where a rate has no derivative, only the check by substitution can tell.
  return columns.filter((column) => column.every(([, slope]) => Number.isFinite(slope)));
}

/** The short ones first, and otherwise shuffled: along a chain, each would change all before it. */
function inEliminationOrder<T extends readonly unknown[]>(columns: readonly T[]): T[] {
  const random = randomSource(1);
  const ranked = columns.map((column) => ({ column, rank: column.length + random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ column }) => column);
}

/** Of the largest entries, the one that changes the fewest rows. */
function sparsestPivot(equations: Echelon, row: SparseVector): number {
  const largest = largestIn(row);
  return [...row.keys()]
    .filter((unknown) => Math.abs(row.get(unknown)!) >= 0.99 * largest)
    .reduce((a, b) => (equations.countOfHolders(b) < equations.countOfHolders(a) ? b : a));
}

/** Most weights are whole numbers. The check by substitution catches one that only nearly is. */
function withoutNoise(weights: SparseVector): SparseVector {
  const trace = 1e-10 * largestIn(weights);
  const tidy = (weight: number): number =>
    Math.abs(weight / Math.round(weight) - 1) < 1e-5 ? Math.round(weight) : weight;
  const kept = [...weights].filter(([, weight]) => Math.abs(weight) > trace);
  return new Map(kept.map(([state, weight]) => [state, tidy(weight)]));
}

/** The solutions of the equations as laws. A pivot is the first state that is not infected. */
function lawsFrom(equations: Echelon, system: NumericSystem, among: readonly number[]): Law[] {
  const size = system.initial.length;
  const basis = new Map<number, SparseVector>();
  const vectorOf = (free: number): SparseVector =>
    basis.get(free) ?? basis.set(free, new Map()).get(free)!;
  for (const state of among) {
    const row = equations.rowOf(state);
    if (!row) vectorOf(state).set(state, 1);
    for (const [free, value] of row ?? []) vectorOf(free).set(state, -value);
  }
  const isInfected = new Set(system.infected);
  const rank = (state: number): number => (isInfected.has(state) ? size + state : state);
  const laws = new Echelon();
  const first = (row: SparseVector): number =>
    [...row.keys()].reduce((a, b) => (rank(b) < rank(a) ? b : a));
  for (const vector of basis.values()) laws.add(withoutNoise(vector), first);
  return laws.pivots.map((pivot) => ({
    pivot,
    weights: withoutNoise(new Map([[pivot, 1], ...laws.rowOf(pivot)!])),
  }));
}

/** Makes a test for whether the rates at a point add up to 0 under a law. */
function testAt(system: NumericSystem, x: Point): (law: Law) => boolean {
  const rates = system.rhs(x);
  const sizes = termSizes(system, x);
  return (law) => {
    let size = 0;
    for (const [state, weight] of law.weights)
      size += Math.abs(weight) * (sizes[state]! + Math.abs(rates[state]!));
    return !(Math.abs(totalAt(law, rates)) > 1e-11 * size);
  };
}

/** Derivatives of different orders do not add up to a conservation law. */
const hasOneOrder = ({ orders }: NumericSystem, { pivot, weights }: Law): boolean =>
  [...weights.keys()].every((state) => Object.is(orders[state], orders[pivot]));

/**
 * The linear conservation laws among some states, while the others stay as in `start`. Time and
 * memory grow with the number of terms, and not with the square of the states.
 */
export function sampledLaws(system: NumericSystem, among: readonly number[], start: Point): Law[] {
  const samples = samplesAround(start, among);
  const equations = new Echelon((unknown) => unknown < start.length);
  const take = (...chosen: number[]): Law[] => {
    const columns = chosen.flatMap((k) =>
      columnsAt(system, samples[k]!, new Set(among), start.length + k * system.slopes.sharedSums),
    );
    for (const column of inEliminationOrder(columns))
      equations.add(column, (row) => sparsestPivot(equations, row));
    return lawsFrom(equations, system, among);
  };
  let laws = take(...Array.from({ length: FIRST_SAMPLES }, (_, k) => k));
  const tests: ((law: Law) => boolean)[] = [];
  for (let k = FIRST_SAMPLES; k < samples.length && laws.length > 0; k++) {
    tests.push(testAt(system, samples[k]!));
    if (!laws.every(tests.at(-1)!)) laws = take(k);
  }
  // A constant inflow leaves no trace in the derivatives.
  return laws.filter((law) => hasOneOrder(system, law) && tests.every((holds) => holds(law)));
}

const knownLaws = new WeakMap<NumericSystem, readonly Law[]>();

/** The conservation laws among the active states. */
export function lawsOf(system: NumericSystem): readonly Law[] {
  if (!knownLaws.has(system)) {
    const exact = system.exact.laws?.filter((law) => hasOneOrder(system, law));
    knownLaws.set(system, exact ?? sampledLaws(system, system.active, system.initial));
  }
  return knownLaws.get(system)!;
}
