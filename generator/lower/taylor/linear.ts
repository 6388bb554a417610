import { mul, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, ONE, ZERO } from "../../algebra/expression.js";
import type { Target } from "../../model/model.js";
import { groupedBy } from "../grouped-by.js";

export interface Multiple {
  readonly factor: Expr;
  readonly series: Target;
}

/** A constant plus multiples of series. */
export interface Linear {
  readonly constant: Expr;
  readonly terms: readonly Multiple[];
}

export function multipleOf(series: Target, factor: Expr = ONE): Linear {
  return { constant: ZERO, terms: [{ factor, series }] };
}

/** The one term of a value that has no other, and no constant. */
export function asMultiple({ constant, terms }: Linear): Multiple | undefined {
  return terms.length === 1 && isZero(constant) ? terms[0] : undefined;
}

/** The constant, unless it is 0, and each term. */
export function partsOf({ constant, terms }: Linear): Linear[] {
  const multiples = terms.map(({ series, factor }) => multipleOf(series, factor));
  return isZero(constant) ? multiples : [{ constant, terms: [] }, ...multiples];
}

export function asExpr({ constant, terms }: Linear): Expr {
  return sumOf([constant, ...terms.map(({ factor, series }) => mul(factor, series))]);
}

export function timesConstant({ constant, terms }: Linear, by: Expr): Linear {
  return {
    constant: mul(by, constant),
    terms: terms.map(({ factor, series }) => ({ factor: mul(by, factor), series })),
  };
}

export function linearSum(parts: readonly Linear[]): Linear {
  const all = parts.flatMap(({ terms }) => terms);
  const terms = [...groupedBy(all, ({ series }) => series.key).values()].map((like) => ({
    factor: sumOf(like.map(({ factor }) => factor)),
    series: like[0]!.series,
  }));
  return {
    constant: sumOf(parts.map(({ constant }) => constant)),
    terms: terms.filter(({ factor }) => !isZero(factor)),
  };
}
