import { add, mul, neg, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, integerOf, isZero, ONE, ZERO } from "../../algebra/expression.js";
import { memoisedFold, substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { lazy } from "../lazy.js";
import { Prover, type Sign } from "../proofs/prover.js";
import type { Threshold } from "../reproduction/thresholds.js";

const MAX_LEVERS = 2;
const WORK = 15_000;

/** An expression as `plus - minus`. Each is 0, or proved positive. */
export interface Parts {
  readonly plus: Expr;
  readonly minus: Expr;
}

function partsOfSign(expr: Expr, sign: Sign): Parts {
  return { plus: sign > 0 ? expr : ZERO, minus: sign < 0 ? neg(expr) : ZERO };
}

function signOfParts({ plus, minus }: Parts): Sign | undefined {
  if (isZero(minus)) return isZero(plus) ? 0 : 1;
  return isZero(plus) ? -1 : undefined;
}

const productOfParts = (x: Parts, y: Parts): Parts => ({
  plus: add(mul(x.plus, y.plus), mul(x.minus, y.minus)),
  minus: add(mul(x.plus, y.minus), mul(x.minus, y.plus)),
});

/** Proves signs for all values in range at which a threshold is 1. */
export class ThresholdSigns {
  readonly prover: Prover;
  /** Keeps whole whatever has a proved sign, so that the parts are as short as the formula. */
  readonly partsOf: (expr: Expr) => Parts | undefined;
  private readonly positive = new Set<string>();

  constructor(
    context: Context,
    private readonly threshold: Threshold | undefined,
  ) {
    this.prover = new Prover(context);
    this.partsOf = memoisedFold((expr, inner) => this.split(expr, inner));
  }

  /** Each puts in the place of one parameter its value at the threshold. */
  readonly eliminations: () => ((expr: Expr) => Expr)[] = lazy(() =>
    (this.threshold?.levers ?? [])
      // Where the threshold does not move with a parameter, it may be 1 at any value of it.
      .filter(({ at }) => this.plainSign(sub(at(ONE), at(ZERO))))
      .slice(0, MAX_LEVERS)
      .map(({ name, at }) => substituter(new Map([[name, at(ONE)]]))),
  );

  /** For what a theorem shows to be positive. To be called before any sign is asked for. */
  takeAsPositive(exprs: readonly Expr[]): void {
    for (const { key } of exprs) this.positive.add(key);
  }

  sign(expr: Expr): Sign | undefined {
    const parts = this.partsOf(expr);
    return parts && signOfParts(parts);
  }

  private plainSign(expr: Expr): Sign | undefined {
    const { prover } = this;
    const fraction = prover.attempt(() => prover.field.from(expr), WORK);
    return fraction && prover.signOf(fraction);
  }

  private signOfWhole(expr: Expr): Sign | undefined {
    let sign = this.plainSign(expr);
    if (expr.kind !== "sum") return sign;
    for (const eliminate of this.eliminations()) sign ??= this.plainSign(eliminate(expr));
    return sign;
  }

  private split(expr: Expr, inner: readonly (Parts | undefined)[]): Parts | undefined {
    if (this.positive.has(expr.key)) return partsOfSign(expr, 1);
    const parts = inner.every((one) => one !== undefined) ? combined(expr, inner) : undefined;
    const sign = (parts && signOfParts(parts)) ?? this.signOfWhole(expr);
    return sign === undefined ? parts : partsOfSign(expr, sign);
  }
}

function combined(expr: Expr, inner: readonly Parts[]): Parts | undefined {
  switch (expr.kind) {
    case "named":
      return inner[0];
    case "sum":
      return {
        plus: sumOf(inner.map(({ plus }) => plus)),
        minus: sumOf(inner.map(({ minus }) => minus)),
      };
    case "product":
      return inner.reduce(productOfParts);
    case "power": {
      const sign = signOfParts(inner[0]!);
      const exponent = integerOf(expr.args[1]!);
      if (sign === 1) return partsOfSign(expr, 1);
      if (!sign || exponent === undefined) return exponent === 2 ? squared(inner[0]!) : undefined;
      return partsOfSign(expr, exponent % 2 ? -1 : 1);
    }
    default:
      return undefined;
  }
}

const squared = (parts: Parts): Parts => productOfParts(parts, parts);
