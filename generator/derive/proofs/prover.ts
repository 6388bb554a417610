import { add, div, mul, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, ONE, symbol } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { type Factor, Fraction } from "../../algebra/fraction.js";
import type { Context } from "../context.js";
import { basesOf, type Shares } from "../ranges.js";
import type { Threshold } from "../reproduction/thresholds.js";
import { isPositiveAtom } from "./signs.js";

export type Sign = 1 | 0 | -1;

/** Where a threshold is taken to lie. */
export interface Side {
  readonly threshold: Threshold;
  readonly isAbove: boolean;
}

const WORK = 40_000;
const TOTAL_ATTEMPTS = 5;

/**
 * Proves signs for positive states, and parameters in their ranges. Each constraint is met by a
 * change of variables, such as R0 = 1 + u or p = u/(1 + u), after which every coefficient must have
 * the same sign.
 */
export class Prover {
  readonly field: Field;
  readonly shares: readonly Shares[];
  /** Failed attempts are what costs time, so only so many may run out of budget. */
  private attemptsLeft = TOTAL_ATTEMPTS;

  constructor(private readonly context: Context) {
    this.field = context.field(0, { isOpaque: () => false });
    this.shares = context.ranges().disjointGroups();
  }

  /**
   * Runs algebra in the prover's field, and gives undefined if it is too much or divides by zero.
   */
  attempt<T>(step: () => T, work = WORK): T | undefined {
    if (this.attemptsLeft <= 0) work = Math.min(work, 2000);
    const result = this.field.attempt(work, () => [step()]);
    if (!result) this.attemptsLeft -= work / WORK;
    return result?.[0];
  }

  sign(expr: Expr, side?: Side): Sign | undefined {
    const fraction = this.attempt(() => this.field.from(expr));
    return fraction && this.signOf(fraction, side);
  }

  signOf(fraction: Fraction, side?: Side): Sign | undefined {
    return this.productSign(
      fraction,
      (factor) => this.factorSign(factor) ?? (side && this.signOnSide(factor, side)),
    );
  }

  productSign(
    fraction: Fraction,
    signOfFactor: (factor: Factor) => Sign | undefined,
  ): Sign | undefined {
    let { sign } = fraction.coefficient;
    for (const [factor, exponent] of fraction.powers) {
      const own = signOfFactor(factor);
      if (own === undefined) return undefined;
      sign *= own ** Math.abs(exponent);
    }
    return (sign + 0) as Sign;
  }

  private plainSign({ polynomial }: Factor): Sign | undefined {
    const isPositive = [...polynomial.degrees.keys()].every((variable) =>
      isPositiveAtom(this.context, this.field.atoms[variable]!),
    );
    return isPositive && polynomial.hasPositiveCoefficients ? 1 : undefined;
  }

  private factorSign(factor: Factor): Sign | undefined {
    const { field } = this;
    // Of a product such as e*c, one factor changes.
    const pivotOf = (share: Expr): number => field.variable(symbol(basesOf(share)[0]!));
    const isUsed = (share: Expr): boolean => factor.polynomial.degree(pivotOf(share)) > 0;
    const groups = this.shares.filter((group) => group.some(isUsed));
    if (this.plainSign(factor) || groups.length === 0) return this.plainSign(factor);
    const unbounded = (share: Expr): Expr => symbol(`#${share.key}`);
    const replacements = groups.flatMap((group) =>
      group.map((share) => {
        const value = div(unbounded(share), add(ONE, sumOf(group.map(unbounded))));
        return [share, div(mul(value, symbol(basesOf(share)[0]!)), share)] as const;
      }),
    );
    const changed = this.attempt(() =>
      replacements.reduce(
        (result, [share, value]) => field.substitute(result, pivotOf(share), field.from(value)),
        Fraction.of(factor),
      ),
    );
    return changed && this.productSign(changed, (part) => this.plainSign(part));
  }

  private signOnSide(factor: Factor, { threshold, isAbove }: Side): Sign | undefined {
    const { field } = this;
    const gap = this.attempt(() => field.from(sub(threshold.rational, ONE)));
    if (gap?.powers.get(factor) === 1) {
      const rest = this.signOf(gap.over(Fraction.of(factor)));
      if (rest) return (isAbove ? rest : -rest) as Sign;
    }
    const above = add(ONE, symbol("#excess"));
    const levers = threshold.levers.filter(
      ({ name }) => factor.polynomial.degree(field.variable(symbol(name))) > 0,
    );
    for (const { name, at } of levers.slice(0, 2)) {
      const changed = this.attempt(() =>
        field.substitute(
          Fraction.of(factor),
          field.variable(symbol(name)),
          field.from(at(isAbove ? above : div(ONE, above))),
        ),
      );
      const sign = changed && this.signOf(changed);
      if (sign) return sign;
    }
    return undefined;
  }
}
