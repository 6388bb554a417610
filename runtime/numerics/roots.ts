const valueAt = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((sum, c) => sum * x + c, 0);

/** A point between two others that halves their ratio where that is large, so that any size of root is reached. */
function between(low: number, high: number): number {
  if (low < 0 && high > 0) return 0;
  const [near, far] = Math.abs(low) < Math.abs(high) ? [low, high] : [high, low];
  if (Math.abs(far) < 4 * Math.abs(near)) return (low + high) / 2;
  return Math.sign(far) * Math.sqrt(Math.abs(far)) * Math.sqrt(Math.abs(near) || Number.MIN_VALUE);
}

/** Where a function changes sign between two points, to the last bit. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  const sign = Math.sign(f(low));
  for (let middle; (middle = between(low, high)) > low && middle < high;) {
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
  const bound =
    3 *
      Math.max(
        ...coefficients
          .slice(0, -1)
          .map((c, k) => Math.abs(c / coefficients[degree]!) ** (1 / (degree - k))),
      ) || 1;
  // The polynomial is monotonic between the roots of its derivative.
  const marks = [-bound, ...realRoots(coefficients.slice(1).map((c, k) => c * (k + 1))), bound];
  const signs = marks.map((x) => {
    const value = valueAt(coefficients, x);
    return Math.abs(value) <= 1e-15 * valueAt(coefficients.map(Math.abs), Math.abs(x))
      ? 0
      : Math.sign(value);
  });
  return marks.flatMap((x, k) => {
    if (signs[k] === 0) return [x];
    return signs[k]! * signs[k + 1]! < 0
      ? [bisect((at) => valueAt(coefficients, at), x, marks[k + 1]!)]
      : [];
  });
}
