import type { Field } from "./field.js";
import { Fraction } from "./fraction.js";

export type Matrix<T> = readonly (readonly T[])[];

export const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);
export const mapMatrix = <T, U>(matrix: Matrix<T>, f: (entry: T) => U): U[][] =>
  matrix.map((row) => row.map((entry) => f(entry)));
export const submatrix = <T>(matrix: Matrix<T>, indices: readonly number[]): T[][] =>
  indices.map((i) => indices.map((j) => matrix[i]![j]!));

export interface Echelon {
  /** The non-zero rows, each with 1 at its pivot and 0 at the other pivots. */
  readonly rows: Fraction[][];
  readonly pivots: number[];
}

export function rowReduce(field: Field, matrix: Matrix<Fraction>): Echelon {
  let open = matrix.map((row) => [...row]);
  let rows: Fraction[][] = [];
  const pivots: number[] = [];
  for (const column of range(matrix[0]?.length ?? 0)) {
    const [chosen] = open
      .filter((row) => !row[column]!.isZero)
      .sort((a, b) => a[column]!.length - b[column]!.length);
    if (!chosen) continue;
    const pivot = chosen.map((entry) => entry.over(chosen[column]!));
    const eliminate = (row: Fraction[]): Fraction[] =>
      row[column]!.isZero
        ? row
        : row.map((entry, at) => field.difference(entry, row[column]!.times(pivot[at]!)));
    open = open.filter((row) => row !== chosen).map(eliminate);
    rows = [...rows.map(eliminate), pivot];
    pivots.push(column);
  }
  return { rows, pivots };
}

/** The inverse, or undefined for a singular matrix. */
export function invert(field: Field, matrix: Matrix<Fraction>): Fraction[][] | undefined {
  const size = matrix.length;
  const augmented = matrix.map((row, i) => [
    ...row,
    ...range(size).map((j) => (i === j ? Fraction.ONE : Fraction.ZERO)),
  ]);
  const { rows, pivots } = rowReduce(field, augmented);
  return pivots.every((column) => column < size) ? rows.map((row) => row.slice(size)) : undefined;
}

/** A basis of the vectors that the matrix sends to zero. */
export function nullSpace(field: Field, matrix: Matrix<Fraction>, width: number): Fraction[][] {
  const { rows, pivots } = rowReduce(field, matrix);
  return range(width)
    .filter((free) => !pivots.includes(free))
    .map((free) =>
      range(width).map((at) =>
        at === free ? Fraction.ONE : (rows[pivots.indexOf(at)]?.[free]!.negated() ?? Fraction.ZERO),
      ),
    );
}
