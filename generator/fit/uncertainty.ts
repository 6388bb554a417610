import { dot, inverted, type Rows } from "../../runtime/numerics/dense.js";

/**
 * Added to the scaled information, so that a direction which the data do not see gets a huge,
 * finite variance.
 */
const RIDGE = 1e-13;
/**
 * A variance this many times what it would be with the others known comes from rounding, not from
 * the data.
 */
const BLIND = 1e9;

export const NORMAL_QUANTILE = 1.959963984540054;
/** With more degrees of freedom, Student's t is as good as normal. */
const MAX_STUDENT_FREEDOM = 1e5;
const BISECTIONS = 60;

/** The chance that |t| is below √freedom · tan(angle), by the finite series of its distribution. */
function coverage(freedom: number, angle: number): number {
  const isOdd = freedom % 2 === 1;
  let sum = 0;
  let term = isOdd ? Math.cos(angle) : 1;
  for (let k = isOdd ? 3 : 2; k <= freedom; k += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (k - 1)) / k;
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The 97.5% point of Student's t. Between whole degrees of freedom it is interpolated. */
export function studentQuantile(freedom: number): number {
  if (freedom > MAX_STUDENT_FREEDOM) return NORMAL_QUANTILE;
  if (freedom < 1) return Infinity;
  const whole = Math.floor(freedom);
  if (freedom > whole) {
    const share = (1 / whole - 1 / freedom) / (1 / whole - 1 / (whole + 1));
    return studentQuantile(whole) ** (1 - share) * studentQuantile(whole + 1) ** share;
  }
  let low = 0;
  let high = Math.PI / 2;
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (low + high) / 2;
    if (coverage(freedom, middle) < 0.95) low = middle;
    else high = middle;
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

  /**
   * The standard error of a function with this gradient, or Infinity if the data do not settle it.
   */
  errorOf(gradient: readonly number[]): number {
    const along = gradient.map((slope, k) => slope && slope / this.sizes[k]!);
    const variance = dot(
      along,
      this.scaled.map((row) => dot(row, along)),
    );
    return variance >= 0 && variance <= BLIND * dot(along, along) ? Math.sqrt(variance) : Infinity;
  }

  /** The covariance of each unknown with a function that has this gradient. */
  times(gradient: readonly number[]): number[] {
    const along = gradient.map((slope, k) => slope && slope / this.sizes[k]!);
    return this.scaled.map((row, k) => dot(row, along) / this.sizes[k]! || 0);
  }

  /** How many times its variance is what it would be if the others were known. */
  inflation(k: number): number {
    return Math.abs(this.scaled[k]![k]!);
  }
}
