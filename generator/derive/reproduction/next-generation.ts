import { diagonalBlocks } from "../../../runtime/numerics/eigen.js";
import { add, div, mul, neg, pow, productOf, sqrt, sub, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { type Expr, isZero, num, ONE, ZERO } from "../../algebra/expression.js";
import { genericRank } from "../../algebra/fingerprint.js";
import { call } from "../../algebra/functions.js";
import { invert, mapMatrix, type Matrix, range, submatrix } from "../../algebra/matrix.js";
import { Rational } from "../../algebra/rational.js";
import { withCommonFactors } from "../../algebra/simplify.js";
import { shortest } from "../../algebra/writer.js";
import type { Context } from "../context.js";

/**
 * Inverts V block by block, so that stages in a chain give products and are never multiplied out.
 */
export function inverseOf(context: Context, V: Matrix<Expr>): Expr[][] | undefined {
  const all = range(V.length);
  const inverse = all.map(() => all.map(() => ZERO));
  const field = context.field(300_000);
  for (const block of diagonalBlocks(V.length, (i, j) => !isZero(V[i]![j]!))) {
    const own = submatrix(V, block);
    const exact = (): Expr[][] =>
      mapMatrix(invert(field, mapMatrix(own, field.from)) ?? [], (entry) => field.write(entry));
    const blockInverse = block.length === 1 ? [[div(ONE, own[0]![0]!)]] : withinBudget(exact);
    if (!blockInverse?.length) return undefined;
    const outside = all.filter((j) => !block.includes(j));
    for (const column of all) {
      const arriving = block.map((i) =>
        sumOf([
          i === column ? ONE : ZERO,
          ...outside.map((j) => mul(neg(V[i]![j]!), inverse[j]![column]!)),
        ]),
      );
      block.forEach(
        (i, row) =>
          (inverse[i]![column] = context.simplify(
            sumOf(arriving.map((rate, k) => mul(rate, blockInverse[row]![k]!))),
          )),
      );
    }
  }
  return inverse;
}

/** F V⁻¹, each entry a sum over the states in which an infection can be passed on. */
export function nextGenerationMatrix(
  context: Context,
  F: Matrix<Expr>,
  inverse: Matrix<Expr>,
): Expr[][] {
  return F.map((row) =>
    range(F.length).map((column) =>
      context.simplify(sumOf(row.map((entry, j) => mul(entry, inverse[j]![column]!)))),
    ),
  );
}

export type Structure = "rank one" | "cycle" | "quadratic";

export interface Radius {
  readonly formula: Expr;
  /** The irreducible blocks of K that can reproduce, by position among the infected states. */
  readonly blocks: readonly {
    readonly members: readonly number[];
    readonly structure: Structure;
    readonly radius: Expr;
  }[];
}

export const pairsOf = <T>(items: readonly T[]): (readonly [T, T])[] =>
  items.flatMap((a, at) => items.slice(at + 1).map((b) => [a, b] as const));

/** The radius at rank two, from the diagonal entries that are not 0 and the sum of Kij Kji. */
export function largerRoot(diagonal: readonly Expr[], loops: Expr): Expr {
  const trace = sumOf(diagonal);
  const [a, d = ZERO] = diagonal as [Expr, Expr?];
  const spread =
    diagonal.length <= 2
      ? pow(sub(a, d), num(2))
      : sub(pow(trace, num(2)), mul(num(4), sumOf(pairsOf(diagonal).map(productOf))));
  return div(add(trace, sqrt(add(spread, mul(num(4), loops)))), num(2));
}

function blockRadius(context: Context, K: Matrix<Expr>): [Structure, Expr] | undefined {
  const { simplify } = context;
  const all = range(K.length);
  const trace = sumOf(all.map((i) => K[i]![i]!));
  const rank = genericRank(K);
  if (rank === 1) return ["rank one", shortest(simplify(trace), withCommonFactors(trace))];
  const entries = K.flat().filter((entry) => !isZero(entry));
  if (entries.length === K.length)
    return ["cycle", pow(simplify(productOf(entries)), num(Rational.of(1, K.length)))];
  if (rank > 2) return undefined;
  // With rank two, the other eigenvalues are 0, and these two solve a quadratic equation.
  const pairs = pairsOf(all);
  const loops = simplify(sumOf(pairs.map(([i, j]) => mul(K[i]![j]!, K[j]![i]!))));
  if (isZero(trace)) return ["cycle", sqrt(loops)];
  const diagonal = all.map((i) => K[i]![i]!).filter((entry) => !isZero(entry));
  return ["quadratic", largerRoot(diagonal, loops)];
}

/** The spectral radius of a non-negative K, where its structure gives a formula. */
export function spectralRadiusOf(context: Context, K: Matrix<Expr>): Radius | undefined {
  const blocks: Radius["blocks"][number][] = [];
  for (const members of diagonalBlocks(K.length, (i, j) => !isZero(K[i]![j]!)).sort(
    (a, b) => a[0]! - b[0]!,
  )) {
    const block = submatrix(K, members);
    if (block.flat().every(isZero)) continue;
    const found = blockRadius(context, block);
    if (!found) return undefined;
    blocks.push({ members, structure: found[0], radius: found[1] });
  }
  return {
    formula: blocks.length ? call("max", ...blocks.map(({ radius }) => radius)) : ZERO,
    blocks,
  };
}
