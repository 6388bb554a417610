import { dot, inverted, type Rows } from "../../runtime/numerics/dense.js";

/** Added to the scaled information, so that a direction which the data do not see gets a huge, finite variance. */
const RIDGE = 1e-13;
/** A variance this many times what it would be with the others known comes from rounding, not from the data. */
const BLIND = 1e9;

/** The 97.5% point of Student's t, from the finite series of its distribution. */
export function studentQuantile(freedom: number): number {
  if (freedom > 1e5) return 1.959963984540054;
  const coverage = (angle: number): number => {
    const isOdd = freedom % 2 === 1;
    let sum = 0;
    for (
      let k = isOdd ? 3 : 2, term = isOdd ? Math.cos(angle) : 1;
      k <= freedom;
      term *= (Math.cos(angle) ** 2 * (k - 1)) / k, k += 2
    )
      sum += term;
    return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
  };
  let low = 0;
  let high = Math.PI / 2;
  for (let round = 0; round < 60; round++) {
    if (coverage((low + high) / 2) < 0.95) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** The inverse of an information matrix that may be singular. */
export class Covariance {
  private readonly sizes: number[];
  private readonly scaled: number[][];

  constructor(information: Rows) {
    this.sizes = information.map((row, k) => Math.sqrt(row[k]!));
    this.scaled = inverted(
      information.map((row, i) =>
        row.map(
          (entry, j) => (entry / this.sizes[i]! / this.sizes[j]! || 0) + (i === j ? RIDGE : 0),
        ),
      ),
    );
  }

  /** The standard error of a function with this gradient, or Infinity if the data do not settle it. */
  errorOf(gradient: readonly number[]): number {
    const along = gradient.map((slope, k) => slope && slope / this.sizes[k]!);
    const variance = dot(
      along,
      this.scaled.map((row) => dot(row, along)),
    );
    return variance >= 0 && variance <= BLIND * dot(along, along) ? Math.sqrt(variance) : Infinity;
  }

  /** How many times its variance is what it would be if the others were known. */
  inflation(k: number): number {
    return Math.abs(this.scaled[k]![k]!);
  }
}
