// With one delay and fixed coefficients, iω is a root exactly where (iω − A₀)⁻¹ A₁ has the
// eigenvalue exp(iωτ). So a sweep over ω finds every delay at which stability can change.
import { type Complex, complex, modulus, raised } from "../numerics/complex.js";
import { inverted, multiplied, pick, type Rows, zeroRows } from "../numerics/dense.js";
import { eigenvalues } from "../numerics/eigen.js";
import { bisect } from "../numerics/roots.js";
import { RootCounter } from "./delay-count.js";
import { delayedColumns, type Linearised, presentOf } from "./delay-matrix.js";

const EVEN_STEPS = 60;
const DECADES = 8;
const STEPS_IN_DECADE = 10;
const NOISE = 1e-9;

export interface Crossing {
  readonly frequency: number;
  /** ωτ, up to whole turns and its sign. */
  readonly angle: number;
}

/** The real matrix that acts as a + ib does. Its eigenvalues come with their conjugates. */
const asReal = (a: Rows, b: Rows): number[][] => [
  ...a.map((row, i) => [...row, ...b[i]!.map((entry) => -entry)]),
  ...b.map((row, i) => [...row, ...a[i]!]),
];

/** Makes a function that gives those eigenvalues at a frequency, the largest first. */
function gainsOf(linear: Linearised): (frequency: number) => Complex[] {
  const { matrix } = linear.past[0]!;
  const present = presentOf(linear);
  const read = delayedColumns(linear).flatMap((j) => [j, j + matrix.length]);
  const all = Array.from({ length: 2 * matrix.length }, (_, at) => at);
  const delayed = pick(asReal(matrix, zeroRows(matrix.length, matrix.length)), all, read);
  return (frequency) => {
    const powers = linear.orders.map((order) => raised(complex(0, frequency), order));
    const real = present.map((row, i) =>
      row.map((entry, j) => (i === j ? powers[i]!.re : 0) - entry),
    );
    const imaginary = present.map((row, i) => row.map((_, j) => (i === j ? powers[i]!.im : 0)));
    const inverse = inverted(asReal(real, imaginary));
    const gains = eigenvalues(multiplied(pick(inverse, read, all), delayed));
    return gains.sort((a, b) => modulus(b) - modulus(a));
  };
}

/** Where a function is largest between two points. */
function peakOf(f: (x: number) => number, low: number, high: number): number {
  for (let round = 0; round < 24; round++) {
    const left = 0.52 * low + 0.48 * high;
    const right = 0.48 * low + 0.52 * high;
    if (f(left) < f(right)) low = left;
    else high = right;
  }
  return (low + high) / 2;
}

/** Spread both evenly and by ratio, and with those at which the undelayed parts resonate. */
function frequenciesOf(linear: Linearised, highest: number): number[] {
  const resonant = [presentOf(linear), linear.atRest].flatMap(eigenvalues).map(({ im }) => im);
  const even = Array.from({ length: EVEN_STEPS }, (_, k) => (highest * (k + 1)) / EVEN_STEPS);
  const byRatio = Array.from(
    { length: DECADES * STEPS_IN_DECADE },
    (_, k) => highest * 10 ** (-(k + 1) / STEPS_IN_DECADE),
  );
  // At a resonance itself the inverse may not exist.
  const beside = resonant.filter((im) => im > 0).map((im) => im * (1 + 1e-9));
  return [...new Set([...even, ...byRatio, ...beside])].sort((a, b) => a - b);
}

export function crossingsOf(linear: Linearised): Crossing[] {
  const highest = new RootCounter(linear).radius(0);
  if (highest === 0 || delayedColumns(linear).length === 0) return [];
  const gainsAt = gainsOf(linear);
  const grid = frequenciesOf(linear, highest);
  const known = grid.map(gainsAt);
  const crossings: Crossing[] = [];
  for (let rank = 0; rank < known[0]!.length; rank += 2) {
    const excessAt = (frequency: number): number => modulus(gainsAt(frequency)[rank]!) - 1;
    const samples = grid.map((at, k) => ({ at, excess: modulus(known[k]![rank]!) - 1 }));
    // A narrow peak may reach 1 between two frequencies.
    const peaks = samples.slice(1, -1).flatMap(({ excess }, k) => {
      const before = samples[k]!;
      const after = samples[k + 2]!;
      const rise = excess - Math.min(before.excess, after.excess);
      const isPeak = excess >= Math.max(before.excess, after.excess) && excess < 0;
      return isPeak && rise > NOISE && excess + 4 * rise > 0
        ? [peakOf(excessAt, before.at, after.at)]
        : [];
    });
    const clear = [...samples, ...peaks.map((at) => ({ at, excess: excessAt(at) }))]
      .filter(({ excess }) => Math.abs(excess) > NOISE)
      .sort((a, b) => a.at - b.at);
    clear.slice(1).forEach((after, k) => {
      if (after.excess * clear[k]!.excess > 0) return;
      const frequency = bisect(excessAt, clear[k]!.at, after.at);
      const { re, im } = gainsAt(frequency)[rank]!;
      crossings.push({ frequency, angle: Math.abs(Math.atan2(im, re)) });
    });
  }
  return crossings;
}
