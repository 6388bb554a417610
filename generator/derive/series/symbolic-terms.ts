import { NoClosedForm, type TermAlgebra } from "../../../runtime/series/expansion.js";
import { add, div, mul, neg, pow, productOf, sumOf } from "../../algebra/arithmetic.js";
import type { Budget } from "../../algebra/budget.js";
import { evaluator } from "../../algebra/evaluate.js";
import {
  coefficientOf as numberIn,
  type Expr,
  factorsOf,
  integerOf,
  isNegated,
  isUndefined,
  isZero,
  num,
  ONE,
  same,
  termsOf,
  ZERO,
} from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import { integerGcd, Rational } from "../../algebra/rational.js";
import type { Context } from "../context.js";
import { isGamma, withGammasCancelled } from "./gammas.js";

/**
 * cofactor · marker · τ^power / Γ(power + 1). Parts are collected by marker, a product of M's and
 * gamma functions.
 */
export interface Part {
  readonly power: Expr;
  readonly marker: Expr;
  readonly cofactor: Expr;
}

export type SymbolicTerm = readonly Part[];

/** A negative whole power has no factorial, and needs none, since it is never integrated. */
const factorial = (power: Expr): Expr =>
  integerOf(power)! < 0 ? ONE : call("Gamma", add(power, ONE));

/** A coefficient with its gamma functions as the marker. */
function partOf(power: Expr, coefficient: Expr): Part {
  const factors = factorsOf(coefficient);
  if (!factors.some(isGamma)) return { power, marker: ONE, cofactor: coefficient };
  return {
    power,
    marker: productOf(factors.filter(isGamma)),
    cofactor: productOf(factors.filter((factor) => !isGamma(factor))),
  };
}

/** Spreads a number over a sum, so that equal powers have one spelling. */
const scaledPower = (power: Expr, by: Expr): Expr =>
  sumOf(termsOf(power).flatMap((a) => termsOf(by).map((b) => mul(a, b))));

/** The orders stand in the same sequence in every power: a1 + a3, never a3 + a1. */
function powerSum(a: Expr, b: Expr): Expr {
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
function withoutContent(factor: Expr): Expr {
  const numbers = factor.kind === "sum" ? factor.args.map(numberIn) : [];
  const content = numbers.every(({ isInteger }) => isInteger)
    ? numbers.reduce((common, next) => integerGcd(common, next.num), 0n)
    : 1n;
  return content > 1n
    ? mul(num(content), sumOf(factor.args.map((term) => div(term, num(content)))))
    : factor;
}

function grouped<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items)
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

const coefficientOf = (parts: SymbolicTerm): Expr =>
  sumOf(parts.map(({ cofactor, marker }) => mul(cofactor, marker)));

const shifted = (term: SymbolicTerm, by: Expr): SymbolicTerm =>
  term.map((part) => ({ ...part, power: powerSum(part.power, by) }));

/** Terms with formulas as coefficients. */
export class SymbolicTerms implements TermAlgebra<SymbolicTerm, Expr> {
  readonly zero: SymbolicTerm = [];

  /** A coefficient longer than `longest` gets a name, so that high orders grow polynomially. */
  constructor(
    private readonly context: Context,
    private readonly budget: Budget,
    private readonly longest: number,
  ) {}

  fraction(numerator: number, denominator: number): Expr {
    return num(Rational.of(numerator, denominator));
  }

  constant(value: Expr): SymbolicTerm {
    if (isUndefined(value)) throw new NoClosedForm();
    return isZero(value) ? [] : [partOf(ZERO, value)];
  }

  elapsed(): SymbolicTerm {
    return [{ power: ONE, marker: ONE, cofactor: ONE }];
  }

  isZero(term: SymbolicTerm): boolean {
    return term.length === 0;
  }

  sum(terms: readonly SymbolicTerm[]): SymbolicTerm {
    return grouped(terms.flat(), ({ power, marker }) => power.key + marker.key)
      .map((like) =>
        like.length > 1
          ? { ...like[0]!, cofactor: sumOf(like.map(({ cofactor }) => cofactor)) }
          : like[0]!,
      )
      .filter(({ cofactor }) => !isZero(cofactor));
  }

  products(pairs: readonly (readonly [SymbolicTerm, SymbolicTerm])[]): SymbolicTerm {
    return this.sum(
      pairs.map(([a, b]) => a.flatMap((left) => b.map((right) => this.product(left, right)))),
    );
  }

  private product(a: Part, b: Part): Part {
    this.budget.spend(1);
    const power = powerSum(a.power, b.power);
    const weight =
      isZero(a.power) || isZero(b.power)
        ? ONE
        : div(factorial(power), mul(factorial(a.power), factorial(b.power)));
    const { marker, cofactor } = partOf(power, weight);
    return {
      power,
      marker: productOf([a.marker, b.marker, marker]),
      cofactor: productOf([cofactor, a.cofactor, b.cofactor]),
    };
  }

  splitLowest(term: SymbolicTerm): [SymbolicTerm, SymbolicTerm] {
    const powers = grouped(term, ({ power }) => power.key);
    if (powers.length < 2) return [term, []];
    const valueOf = evaluator(this.context.valuesOrSamples());
    // Where a value is missing or leaves a tie, the constant leads.
    const rank = ([first]: Part[]): number =>
      isZero(first!.power) ? -Number.MIN_VALUE : valueOf(first!.power);
    const [lowest, ...rest] = powers.toSorted((a, b) => rank(a) - rank(b));
    return [lowest!, rest.flat()];
  }

  splitConstant(term: SymbolicTerm): [SymbolicTerm, SymbolicTerm] {
    if (term.some(({ power }) => this.context.valueOf(power) < 0)) throw new NoClosedForm();
    return [term.filter(({ power }) => isZero(power)), term.filter(({ power }) => !isZero(power))];
  }

  power(term: SymbolicTerm, exponent: Expr): SymbolicTerm {
    const { valueOf } = this.context;
    if (term.length === 0 && !(valueOf(exponent) <= 0)) return [];
    if (term.length === 0) throw new NoClosedForm();
    const base = div(coefficientOf(term), factorial(term[0]!.power));
    const power = scaledPower(term[0]!.power, exponent);
    const value = mul(pow(base, exponent), factorial(power));
    return this.constant(value).map((part) => ({ ...part, power }));
  }

  apply(name: string, term: SymbolicTerm): SymbolicTerm {
    return this.constant(call(name, coefficientOf(term)));
  }

  integral(term: SymbolicTerm, order: Expr): SymbolicTerm {
    const { valueOf } = this.context;
    const integral = shifted(term, order);
    const diverges = ({ power }: Part): boolean => valueOf(power) <= -1;
    if (term.some(diverges) || integral.some(({ power }) => valueOf(power) <= 0))
      throw new NoClosedForm();
    return integral;
  }

  derivative(term: SymbolicTerm, order: Expr): SymbolicTerm {
    if (term.some(({ power }) => this.context.valueOf(power) < 0)) throw new NoClosedForm();
    return shifted(
      term.filter(({ power }) => !isZero(power)),
      sumOf(termsOf(order).map(neg)),
    );
  }

  settle(term: SymbolicTerm): SymbolicTerm {
    const { simplify, abbreviator } = this.context;
    return grouped(term, ({ power }) => power.key).flatMap((raw) => {
      const isShort = (parts: SymbolicTerm, limit: number): boolean =>
        parts.reduce((size, part) => size + part.cofactor.size + part.marker.size, 0) <= limit;
      const tidy = (part: Part): Part => ({ ...part, cofactor: simplify(part.cofactor) });
      this.budget.spend(raw.length);
      const parts = isShort(raw, 3 * this.longest)
        ? raw.map(tidy).filter(({ cofactor }) => !isZero(cofactor))
        : raw;
      if (isShort(parts, this.longest)) return parts;
      return [
        {
          power: raw[0]!.power,
          marker: abbreviator.name(coefficientOf(parts), "c"),
          cofactor: ONE,
        },
      ];
    });
  }

  /** The term as a sum over powers of the time since the start. */
  write(term: SymbolicTerm, elapsed: Expr): Expr {
    const numeric = ({ power }: Part): number =>
      power.kind === "number" ? power.value.toNumber() : 0;
    const powers = grouped(
      term.toSorted((a, b) => numeric(a) - numeric(b)),
      ({ power }) => power.key,
    );
    const tidied = (parts: SymbolicTerm): Expr =>
      productOf(factorsOf(coefficientOf(parts)).map(withoutContent));
    const written = (parts: SymbolicTerm): Expr => {
      const { power } = parts[0]!;
      const over = factorial(power);
      const whole = parts.map((part) => mul(part.cofactor, div(part.marker, over)));
      const cancelled = whole.map(withGammasCancelled);
      if (cancelled.every((one, at) => same(one, whole[at]!)))
        return div(mul(tidied(parts), pow(elapsed, power)), over);
      return mul(this.context.simplify(sumOf(cancelled)), pow(elapsed, power));
    };
    return sumOf(powers.map(written));
  }
}
