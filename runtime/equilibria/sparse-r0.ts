import type { Kernel, Partials, Put } from "../core/kernel.js";
import { Pattern, SparseLu } from "../numerics/sparse.js";
import { comeToRest, type Point } from "./numeric-system.js";

/** Derivatives in which shared sums are unknowns of their own, as in a kernel. */
export interface Slopes {
  readonly partials: Partials;
  readonly sharedSums: number;
}

type Entries = (put: Put) => void;

const POWER_ROUNDS = 300;
const PRECISION = 1e-13;

/** A real sparse matrix that is given by its entries. */
class Matrix {
  private readonly pattern: Pattern;
  private readonly lu: SparseLu;

  constructor(size: number, entries: Entries) {
    this.pattern = new Pattern(size, entries);
    this.lu = new SparseLu(this.pattern);
  }

  /** Takes entries in the same places as before. Tells whether all pivots are positive, as in an M-matrix. */
  factor(entries: Entries, diagonal: (unknown: number) => number): boolean {
    const { re, im } = this.lu;
    const { slots, turnOf, size } = this.pattern;
    let entry = 0;
    re.fill(0);
    im.fill(0);
    entries((_row, _column, value) => (re[slots[entry++]!]! += value));
    turnOf.forEach((turn, unknown) => (re[turn]! += diagonal(unknown)));
    this.lu.factor();
    return re.subarray(0, size).every((pivot) => pivot > 0);
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { turnOf, size } = this.pattern;
    const x = new Float64Array(size);
    for (let i = 0; i < right.length; i++) x[turnOf[i]!] = right[i]!;
    this.lu.solve(x, new Float64Array(size));
    return Float64Array.from(turnOf, (turn) => x[turn]!);
  }
}

/** Minus the derivatives among some states at a point, with the sums numbered from `firstSum`. */
function negated(
  { partials }: Slopes,
  t: number,
  x: Point,
  p: Float64Array,
  among: ReadonlySet<number>,
  firstSum: number,
  scale = 1,
): Entries {
  const y = Float64Array.from(x);
  const place = (unknown: number): number =>
    unknown < y.length ? unknown : unknown - y.length + firstSum;
  const counts = (unknown: number): boolean => unknown >= y.length || among.has(unknown);
  return (put) =>
    partials(
      t,
      y,
      p,
      (row, column, slope) =>
        counts(row) &&
        counts(column) &&
        put(place(row), place(column), -(slope || 0) * (row < y.length ? scale : 1)),
    );
}

/** Like `settle`, in time and memory that grow only with the number of terms. */
export function settleSparse(
  kernel: Kernel,
  t: number,
  p: Float64Array,
  from: Point,
  moving: readonly number[],
): number[] | undefined {
  const among = new Set(moving);
  const entriesAt = (x: Point): Entries => negated(kernel, t, x, p, among, kernel.size);
  const ratesAt = (x: Point): Float64Array => {
    const rates = new Float64Array(kernel.size);
    kernel.rhs(t, Float64Array.from(x), p, rates);
    return rates.map((rate, i) => (among.has(i) ? rate : 0));
  };
  let fastest = 1e-12;
  entriesAt(from)(
    (row, column, slope) =>
      (fastest = row === column ? Math.max(fastest, Math.abs(slope)) : fastest),
  );
  const isAtRest = (x: Point): boolean => {
    const largest = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return ratesAt(x).every((rate) => Math.abs(rate) <= 1e-14 * fastest * largest);
  };
  if (isAtRest(from)) return [...from];
  const matrix = new Matrix(kernel.size + kernel.sharedSums, entriesAt(from));
  const rested = comeToRest(from, moving, fastest, (x, damping) => {
    matrix.factor(entriesAt(x), (unknown) => (among.has(unknown) ? damping : 1));
    const step = matrix.solve(ratesAt(x));
    return moving.map((i) => step[i]!);
  });
  return isAtRest(rested) ? rested : undefined;
}

/**
 * The spectral radius of F V⁻¹. Power iteration closes in on it from both sides. Where that is slow, as between weakly
 * coupled patches, bisection uses that V − F/s is an M-matrix exactly when s is larger.
 */
export function sparseR0(
  gains: Slopes,
  rest: Slopes,
  t: number,
  x: Point,
  p: Float64Array,
  infected: readonly number[],
): number {
  const among = new Set(infected);
  const firstGain = x.length + rest.sharedSums;
  const size = x.length + rest.sharedSums + gains.sharedSums;
  const V = negated(rest, t, x, p, among, x.length);
  const F = (scale: number): Entries => negated(gains, t, x, p, among, firstGain, scale);
  const diagonal = (unknown: number): number => (among.has(unknown) ? 0 : 1);
  const transitions = new Matrix(firstGain, V);
  const cells: [row: number, column: number, value: number][] = [];
  F(-1)(
    (row, column, value) =>
      value !== 0 && cells.push([row, column, row < x.length ? value : -value]),
  );
  // A sum refers only to states and earlier sums.
  cells.sort((a, b) => (a[0] < x.length ? size : a[0]) - (b[0] < x.length ? size : b[0]));
  if (!transitions.factor(V, diagonal) || cells.some(([, , value]) => !(value >= 0))) return NaN;

  const timesK = (vector: Float64Array): Float64Array => {
    const inner = new Float64Array(size);
    const image = new Float64Array(x.length);
    inner.set(transitions.solve(vector));
    for (const [row, column, value] of cells)
      (row < x.length ? image : inner)[row]! += value * inner[column]!;
    return image;
  };
  let vector = timesK(Float64Array.from(x, (_, i) => Number(among.has(i))));
  let low = 0;
  let high = 0;
  for (let round = 0; round < POWER_ROUNDS; round++) {
    const image = timesK(vector);
    const ratios = image.map((value, i) => value / vector[i]!).filter((_, i) => vector[i]! > 0);
    [low, high] = [
      ratios.reduce((a, b) => Math.min(a, b), Infinity),
      ratios.reduce((a, b) => Math.max(a, b), 0),
    ];
    if (high - low <= PRECISION * high) return high;
    // Adding the vector itself keeps host and vector from taking turns for ever.
    vector = image.map((value, i) => (value / high + vector[i]! / 2) / 1.5);
  }
  const shifted =
    (s: number): Entries =>
    (put) =>
      [V, F(1 / s)].forEach((entries) => entries(put));
  const pencil = new Matrix(size, shifted(1));
  for (let round = 0; round < 200 && high - low > PRECISION * high; round++) {
    const middle = (low + high) / 2;
    if (pencil.factor(shifted(middle), diagonal)) high = middle;
    else low = middle;
  }
  return high;
}
