import { add, div, mul, productOf, sumOf } from "../../algebra/arithmetic.js";
import {
  coefficientOf as numberIn,
  type Expr,
  factorsOf,
  integerOf,
  isNegated,
  isZero,
  num,
  ONE,
  termsOf,
} from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { integerGcd } from "../../algebra/rational.js";
import { isGamma } from "./gammas.js";

/**
 * cofactor · marker · τ^power / Γ(power + 1). Parts are collected by marker, a product of M's and
 * gamma functions.
 */
export interface Part {
  readonly power: Expr;
  readonly marker: Expr;
  readonly cofactor: Expr;
  /** A further factor that varies in time: a product of the symbols that `Shapes` hands out. */
  readonly shape?: Expr | undefined;
}

export type SymbolicTerm = readonly Part[];

export const isConstant = ({ power, shape }: Part): boolean => isZero(power) && !shape;

/** Equal for parts that are the same function of time. */
export const timeKey = ({ power, shape }: Part): string => power.key + (shape?.key ?? "");

/** A negative whole power has no factorial, and needs none, since it is never integrated. */
export const factorial = (power: Expr): Expr =>
  integerOf(power)! < 0 ? ONE : call("Gamma", add(power, ONE));

/** A coefficient with its gamma functions as the marker. */
export function partOf(power: Expr, coefficient: Expr): Part {
  const factors = factorsOf(coefficient);
  if (!factors.some(isGamma)) return { power, marker: ONE, cofactor: coefficient };
  return {
    power,
    marker: productOf(factors.filter(isGamma)),
    cofactor: productOf(factors.filter((factor) => !isGamma(factor))),
  };
}

/** Spreads a number over a sum, so that equal powers have one spelling. */
export const scaledPower = (power: Expr, by: Expr): Expr =>
  sumOf(termsOf(power).flatMap((a) => termsOf(by).map((b) => mul(a, b))));

/** The orders stand in the same sequence in every power: a1 + a3, never a3 + a1. */
export function powerSum(a: Expr, b: Expr): Expr {
  const nameOf = (term: Expr): string =>
    factorsOf(term)
      .map((factor) => (factor.kind === "symbol" ? factor.name : ""))
      .join("") || "~";
  return sumOf(
    termsOf(add(a, b)).toSorted(
      (x, y) => Number(isNegated(x)) - Number(isNegated(y)) || (nameOf(x) < nameOf(y) ? -1 : 1),
    ),
  );
}

/** 120 + 240*hbar becomes 120*(1 + 2*hbar), so that the number can cancel against a factorial. */
export function withoutContent(factor: Expr): Expr {
  const numbers = factor.kind === "sum" ? factor.args.map(numberIn) : [];
  const content = numbers.every(({ isInteger }) => isInteger)
    ? numbers.reduce((common, next) => integerGcd(common, next.num), 0n)
    : 1n;
  return content > 1n
    ? mul(num(content), sumOf(factor.args.map((term) => div(term, num(content)))))
    : factor;
}

export function grouped<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items)
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

export const coefficientOf = (parts: SymbolicTerm): Expr =>
  sumOf(parts.map(({ cofactor, marker }) => mul(cofactor, marker)));

export const shifted = (term: SymbolicTerm, by: Expr): SymbolicTerm =>
  term.map((part) => ({ ...part, power: powerSum(part.power, by) }));
