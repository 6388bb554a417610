/** A value below this share of the sum of its terms' sizes is rounding noise. */
const NOISE = 1e-15;

/** A polynomial by Horner's rule. Its coefficients start with the constant. */
export const polynomialAt = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((sum, c) => sum * x + c, 0);

/**
 * A point between two others that halves their ratio where that is large, so that any size of root
 * is reached.
 */
function between(low: number, high: number): number {
  if (low < 0 && high > 0) return 0;
  const isLowNearer = Math.abs(low) < Math.abs(high);
  const near = isLowNearer ? low : high;
  const far = isLowNearer ? high : low;
  if (Math.abs(far) < 4 * Math.abs(near)) return (low + high) / 2;
  return Math.sign(far) * Math.sqrt(Math.abs(far)) * Math.sqrt(Math.abs(near) || Number.MIN_VALUE);
}

/** Where a function changes sign between two points, to the last bit. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  const sign = Math.sign(f(low));
  for (
    let middle = between(low, high);
    middle > low && middle < high;
    middle = between(low, high)
  ) {
    const value = f(middle);
    if (value === 0) return middle;
    if (Math.sign(value) === sign) low = middle;
    else high = middle;
  }
  return high;
}

/** The real roots of a polynomial, ascending. Its coefficients start with the constant. */
export function realRoots(all: readonly number[]): number[] {
  const coefficients = [...all];
  while (coefficients.at(-1) === 0) coefficients.pop();
  if (coefficients.length < 2 || !coefficients.every(Number.isFinite)) return [];
  const degree = coefficients.length - 1;
  const sizes = coefficients
    .slice(0, -1)
    .map((c, k) => Math.abs(c / coefficients[degree]!) ** (1 / (degree - k)));
  // By Fujiwara's bound, no root is more than twice the largest of these.
  const bound = 3 * Math.max(...sizes) || 1;
  // The polynomial is monotonic between the roots of its derivative.
  const marks = [-bound, ...realRoots(coefficients.slice(1).map((c, k) => c * (k + 1))), bound];
  const signs = marks.map((x) => {
    const value = polynomialAt(coefficients, x);
    const noise = NOISE * polynomialAt(coefficients.map(Math.abs), Math.abs(x));
    return Math.abs(value) <= noise ? 0 : Math.sign(value);
  });
  return marks.flatMap((x, k) => {
    if (signs[k] === 0) return [x];
    return signs[k]! * signs[k + 1]! < 0
      ? [bisect((at) => polynomialAt(coefficients, at), x, marks[k + 1]!)]
      : [];
  });
}
