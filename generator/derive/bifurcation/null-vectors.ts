// The null vectors of the Jacobian at R0 = 1. One of its rows follows from the others there, and
// says only that R0 = 1.
import { diagonalBlocks } from "../../../runtime/numerics/eigen.js";
import { div, mul, neg, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isUndefined, isZero, named, ONE, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { mapMatrix, type Matrix, rowReduce, submatrix } from "../../algebra/matrix.js";
import { withSignOutside } from "../../algebra/simplify.js";
import { definitionsIn } from "../../algebra/traverse.js";
import { shortest } from "../../algebra/writer.js";
import type { Context } from "../context.js";

const WORK = 15_000;
/** No other form is sought of a vector this short. */
const SHORT = 60;
/** Marks an abbreviation whose name is claimed only when it is shown. */
export const DRAFT = "#";

/** The Jacobian or its transpose, with the part of it that is new infections. */
export interface Singular {
  readonly matrix: Matrix<Expr>;
  readonly infections: Matrix<Expr>;
  /** Where the vector is 1. */
  readonly pivot: number;
  /** A row of new infections in the pivot's own cycle, if one is known. */
  readonly source: number | undefined;
}

/** The length of formulas together with the abbreviations they need. */
export const lengthOf = (formulas: readonly Expr[]): number =>
  [...formulas, ...definitionsIn(formulas).map(({ args }) => args[0]!)].reduce(
    (sum, { size }) => sum + size,
    0,
  );

export const draft = (name: string, formula: Expr): Expr =>
  formula.kind === "number" ? formula : named(DRAFT + name, formula);

function solved(
  context: Context,
  matrix: Matrix<Expr>,
  right: readonly Expr[],
): Expr[] | undefined {
  if (right.every(isZero)) return [...right];
  if (matrix.length === 1) return [context.simplify(div(right[0]!, matrix[0]![0]!))];
  const field = context.field(0);
  const augmented = matrix.map((row, at) => [...row, right[at]!]);
  return field.attempt(WORK, () => {
    const { rows, pivots } = rowReduce(field, mapMatrix(augmented, field.from));
    const isRegular = pivots.length === matrix.length && !pivots.includes(matrix.length);
    return isRegular ? rows.map((row) => field.write(row.at(-1)!)) : undefined;
  });
}

/** Each component in terms of those before it. The pivot's own row is left out. */
function bySubstitution(
  context: Context,
  matrix: Matrix<Expr>,
  pivot: number,
  nameOf: (position: number) => string,
  shorter: (component: Expr) => Expr,
): Expr[] | undefined {
  const vector = matrix.map((_, at) => (at === pivot ? ONE : ZERO));
  const isEntry = (i: number, j: number): boolean => i !== pivot && !isZero(matrix[i]![j]!);
  const lossOf = (entry: Expr): Expr => neg(withSignOutside(entry));
  const gainOf = (i: number): Expr => sumOf(matrix[i]!.map((entry, j) => mul(entry, vector[j]!)));
  for (const block of diagonalBlocks(matrix.length, isEntry)) {
    if (block.includes(pivot)) continue;
    const components = solved(
      context,
      mapMatrix(submatrix(matrix, block), lossOf),
      block.map(gainOf),
    );
    if (!components || components.some(isUndefined)) return undefined;
    for (const [at, i] of block.entries()) {
      const whole = block.length > 1 ? shorter(components[at]!) : components[at]!;
      // Once the others in its row are known, that row may give a component more shortly.
      const follows = at > 0 && !block.slice(at + 1).some((j) => isEntry(i, j)) && isEntry(i, i);
      const byRow = follows ? context.simplify(div(gainOf(i), lossOf(matrix[i]![i]!))) : whole;
      vector[i] = draft(nameOf(i), shortest(whole, byRow));
    }
  }
  return vector;
}

/**
 * Rows with the same null vector. The source's row takes the new infections out of the others,
 * which
 * opens their cycles, and then gives its place to the pivot's.
 */
function withoutInfections(
  context: Context,
  { matrix, infections, pivot }: Singular,
  source: number,
): Matrix<Expr> {
  const column = infections[source]!.findIndex((entry) => !isZero(entry));
  const rows = matrix.map((row, i) => {
    const share = context.simplify(div(infections[i]![column]!, infections[source]![column]!));
    return row.map((entry, j) => {
      const rest = sub(entry, mul(share, matrix[source]![j]!));
      return vanishes(rest)
        ? ZERO
        : shortest(context.simplify(rest), context.factored(rest) ?? rest);
    });
  });
  return rows.with(source, rows[pivot]!);
}

/** Undefined if it outgrows the budget. `shorter` may use that R0 = 1 to shorten a component. */
export function nullVectorOf(
  context: Context,
  singular: Singular,
  nameOf: (position: number) => string,
  shorter: (component: Expr) => Expr,
): Expr[] | undefined {
  const { matrix, pivot, source } = singular;
  const plain = bySubstitution(context, matrix, pivot, nameOf, shorter);
  if (source === undefined || (plain && lengthOf(plain) <= SHORT)) return plain;
  const opened = bySubstitution(
    context,
    withoutInfections(context, singular, source),
    pivot,
    nameOf,
    shorter,
  );
  return !plain || (opened && lengthOf(opened) < lengthOf(plain)) ? opened : plain;
}
