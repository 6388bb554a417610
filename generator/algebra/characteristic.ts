import type { Field } from "./field.js";
import { Fraction } from "./fraction.js";
import { type Matrix, range } from "./matrix.js";

/**
 * The coefficients of det(xI − matrix), from x^(n−1) down, by expansion in minors: no division, and
 * zeros cost nothing.
 */
export function characteristicCoefficients(field: Field, matrix: Matrix<Fraction>): Fraction[] {
  const known = new Map<string, Fraction[]>();
  /** The determinant of the last rows and the given columns, from x^0 up. */
  const minor = (columns: readonly number[]): Fraction[] => {
    const row = matrix.length - columns.length;
    const key = columns.join();
    if (columns.length === 0) return [Fraction.ONE];
    if (known.has(key)) return known.get(key)!;
    field.budget.spend(columns.length ** 2);
    const terms: Fraction[][] = range(columns.length + 1).map(() => []);
    columns.forEach((column, at) => {
      const entry = matrix[row]![column]!;
      if (entry.isZero && column !== row) return;
      minor(columns.toSpliced(at, 1)).forEach((coefficient, k) => {
        const signed = at % 2 ? coefficient.negated() : coefficient;
        terms[k]!.push(signed.times(entry).negated());
        if (column === row) terms[k + 1]!.push(signed);
      });
    });
    const coefficients = terms.map((like) => field.sum(like));
    known.set(key, coefficients);
    return coefficients;
  };
  return minor(range(matrix.length)).reverse().slice(1);
}

/**
 * The Hurwitz determinants that, with positive coefficients, put all roots in the left half-plane
 * (Liénard and Chipart).
 */
export function hurwitzMinors(field: Field, coefficients: readonly Fraction[]): Fraction[] {
  const a = [Fraction.ONE, ...coefficients];
  const sizes = range(coefficients.length).filter(
    (size) => size > 1 && (coefficients.length - size) % 2 === 1,
  );
  return sizes.map((size) => {
    const hurwitz = range(size).map((i) =>
      range(size).map((j) => a[2 * j - i + 1] ?? Fraction.ZERO),
    );
    return determinant(field, hurwitz);
  });
}

function determinant(field: Field, [row, ...rest]: Matrix<Fraction>): Fraction {
  if (!row) return Fraction.ONE;
  const terms = row.map((entry, at) => {
    if (entry.isZero) return entry;
    const signed = at % 2 ? entry.negated() : entry;
    const minor = rest.map((other) => other.toSpliced(at, 1));
    return signed.times(determinant(field, minor));
  });
  return field.sum(terms);
}
