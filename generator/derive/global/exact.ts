import { add, div, neg } from "../../algebra/arithmetic.js";
import { type Expr, isCall, ONE, symbol } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { Fraction } from "../../algebra/fraction.js";
import type { Matrix } from "../../algebra/matrix.js";
import { memoisedFold, withArgs } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { Prover } from "../proofs/prover.js";

const WORK = 600_000;

/** Says which step of a proof fails, in words that can follow "because". */
export class Unproved extends Error {}

export function demand(holds: unknown, failure: string): asserts holds {
  if (!holds) throw new Unproved(failure);
}

/** Exact identities and signs, for positive states and parameters in their ranges. */
export class Exact {
  readonly prover: Prover;
  readonly field: Field;
  /** exp(-x) lies below 1, as 1/(1 + u) does. */
  private readonly withoutDecays: (expr: Expr) => Expr = memoisedFold<Expr>((expr, args) =>
    isCall(expr, "exp") && this.prover.sign(expr.args[0]!) === -1
      ? div(ONE, add(ONE, symbol(`#${expr.key}`)))
      : withArgs(expr, args),
  );

  constructor(context: Context) {
    this.prover = new Prover(context);
    this.field = this.prover.field;
  }

  /** Runs a step within a budget, and gives the reason if it fails. */
  attempt<T>(step: () => T): T | Unproved {
    try {
      const result = this.field.attempt(WORK, () => [step()]);
      return result ? result[0]! : new Unproved("the algebra outgrows its budget");
    } catch (error) {
      if (error instanceof Unproved) return error;
      throw error;
    }
  }

  private fractionOf(value: Expr | Fraction): Fraction {
    return value instanceof Fraction ? value : this.field.from(this.withoutDecays(value));
  }

  isZero(expr: Expr): boolean {
    return this.field.withoutSquaredRoots(this.field.from(expr)).isZero;
  }

  isPositive(value: Expr | Fraction): boolean {
    return this.prover.signOf(this.fractionOf(value)) === 1;
  }

  /** Squares count, whatever stands in them. */
  isAtLeastZero(value: Expr | Fraction): boolean {
    const fraction = this.fractionOf(value);
    const squares = fraction.part((_, exponent) => exponent > 0 && exponent % 2 === 0);
    return this.prover.signOf(fraction.over(squares))! >= 0;
  }

  isAtMostZero(value: Expr | Fraction): boolean {
    return this.isAtLeastZero(value instanceof Fraction ? value.negated() : neg(value));
  }

  /** The product of the factors of a numerator that may vanish. */
  vanishingPart(fraction: Fraction): Fraction {
    return fraction.part((factor, k) => k > 0 && !this.prover.signOf(Fraction.of(factor)));
  }

  /** The pivots of Gaussian elimination without exchanges. Their product is the determinant. */
  pivotsOf(matrix: Matrix<Expr>): Fraction[] {
    const { field } = this;
    const rows = matrix.map((row) => row.map((entry) => field.from(entry)));
    return rows.map((pivotRow, k) => {
      for (const row of rows.slice(k + 1).filter((own) => !own[k]!.isZero)) {
        const ratio = row[k]!.over(pivotRow[k]!);
        pivotRow.forEach((entry, j) => (row[j] = field.difference(row[j]!, ratio.times(entry))));
      }
      return pivotRow[k]!;
    });
  }

  /** Whether x' = A x keeps x non-negative and takes it to 0: −A is a non-singular M-matrix. */
  isDecaying(A: Matrix<Expr>): boolean {
    const isMetzler = A.every((row, i) =>
      row.every((one, j) => i === j || this.isAtLeastZero(one)),
    );
    const hasLosses = A.every((row, i) => this.isPositive(neg(row[i]!)));
    return (
      isMetzler && hasLosses && this.pivotsOf(A).every((one) => this.isPositive(one.negated()))
    );
  }
}
