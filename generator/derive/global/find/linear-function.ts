import { sub } from "../../../algebra/arithmetic.js";
import { withinBudget } from "../../../algebra/budget.js";
import { type Expr, isZero, ONE, ZERO } from "../../../algebra/expression.js";
import type { Field } from "../../../algebra/field.js";
import { genericRank } from "../../../algebra/fingerprint.js";
import { Fraction } from "../../../algebra/fraction.js";
import { type Matrix, rowReduce, submatrix } from "../../../algebra/matrix.js";
import type { Threshold } from "../../reproduction/thresholds.js";
import type { Drain, LinearFunction } from "../certificate.js";
import { reproducingBlocks } from "../check/ground.js";
import type { Dynamics } from "../dynamics.js";
import type { Exact } from "../exact.js";

const MAX_INFECTED = 12;
const MAX_SIZE = 600;
const WORK = 150_000;

/** The row c with c M = d. */
function solveRow(field: Field, M: Matrix<Expr>, d: readonly Expr[]): Fraction[] {
  const system = d.map((own, j) => [...M.map((row) => row[j]!), own].map(field.from));
  return rowReduce(field, system).rows.map((row) => row.at(-1)!);
}

/** The left Perron vector of V⁻¹F where F has rank one, and else one infectious state. */
function drainWeights({ F }: Dynamics, block: readonly number[]): Expr[] {
  const own = submatrix(F, block);
  const row = own.findLast((one) => one.some((entry) => !isZero(entry)))!;
  const last = block[row.findLastIndex((entry) => !isZero(entry))];
  if (genericRank(own) > 1) return F.map((_, j) => (j === last ? ONE : ZERO));
  return F.map((_, j) => row[block.indexOf(j)] ?? ZERO);
}

/** The ways to scale a row: to polynomials without a common factor, or to a 1 in some place. */
function scalesOf(exact: Exact, field: Field, row: readonly Fraction[]): Fraction[] {
  const entries = row.filter((entry) => !entry.isZero);
  const factors = new Set(entries.flatMap(({ powers }) => [...powers.keys()]));
  const least = [...factors].map((factor) =>
    Fraction.of(factor, -Math.min(...entries.map(({ powers }) => powers.get(factor) ?? 0))),
  );
  const signed = least.filter((power) => exact.isPositive(field.write(power)));
  const units = entries
    .filter((entry) => exact.isPositive(field.write(entry)))
    .map((entry) => entry.power(-1));
  return [Fraction.product(signed), ...units.slice(0, 2)];
}

interface Part {
  readonly drain: Drain;
  readonly weights: readonly Fraction[];
}

function partOf(
  dynamics: Dynamics,
  exact: Exact,
  field: Field,
  thresholds: readonly Threshold[],
  block: readonly number[],
): Part {
  const { F, V, context } = dynamics;
  const M = V.map((row, i) => row.map((entry, j) => sub(entry, F[i]![j]!)));
  const determinant = Fraction.product(exact.pivotsOf(submatrix(M, block)));
  const threshold = thresholds.find(({ rational }) =>
    exact.isPositive(exact.field.from(sub(ONE, rational)).over(determinant)),
  );
  const plain = threshold ? sub(ONE, threshold.rational) : exact.field.write(determinant);
  const d = drainWeights(dynamics, block);
  const row = solveRow(field, M, d).map((entry) => entry.times(field.from(plain)));
  const sizeWith = (scale: Fraction): number =>
    row.reduce((sum, entry) => sum + field.write(entry.times(scale)).size, 0);
  const [scale] = scalesOf(exact, field, row).sort((a, b) => sizeWith(a) - sizeWith(b));
  const margin = threshold ? sub(ONE, threshold.power) : context.abbreviator.name(plain, "Delta");
  return {
    drain: { block, margin, weights: d.map((one) => field.write(field.from(one).times(scale!))) },
    weights: row.map((entry) => entry.times(scale!)),
  };
}

/** The weights of L = Σ c x, unless they are too long to be of use. */
export function linearFunctionOf(
  dynamics: Dynamics,
  exact: Exact,
  thresholds: readonly Threshold[],
): LinearFunction | undefined {
  if (dynamics.infected.length > MAX_INFECTED) return undefined;
  const field = dynamics.context.field(WORK);
  return withinBudget(() => {
    const parts = reproducingBlocks(dynamics).map((block) =>
      partOf(dynamics, exact, field, thresholds, block),
    );
    const weights = dynamics.infected.map((_, i) =>
      field.write(field.sum(parts.map((part) => part.weights[i]!))),
    );
    const size = weights.reduce((sum, weight) => sum + weight.size, 0);
    return size > 0 && size <= MAX_SIZE
      ? { weights, drains: parts.map(({ drain }) => drain) }
      : undefined;
  });
}
