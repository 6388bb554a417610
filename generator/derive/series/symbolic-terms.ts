import { NoClosedForm, type TermAlgebra } from "../../../runtime/series/expansion.js";
import { div, mul, neg, pow, productOf, sumOf } from "../../algebra/arithmetic.js";
import type { Budget } from "../../algebra/budget.js";
import { evaluator } from "../../algebra/evaluate.js";
import {
  type Expr,
  factorsOf,
  integerOf,
  isUndefined,
  isZero,
  num,
  ONE,
  same,
  termsOf,
  ZERO,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { call } from "../../algebra/functions.js";
import { Rational } from "../../algebra/rational.js";
import type { Context } from "../context.js";
import { withGammasCancelled } from "./gammas.js";
import {
  coefficientOf,
  factorial,
  grouped,
  isConstant,
  type Part,
  partOf,
  powerSum,
  scaledPower,
  shifted,
  type SymbolicTerm,
  timeKey,
  withoutContent,
} from "./parts.js";

/** Terms with formulas as coefficients. */
export class SymbolicTerms implements TermAlgebra<SymbolicTerm, Expr> {
  readonly zero: SymbolicTerm = [];

  /**
   * A coefficient longer than `longest` gets a name, so that high orders grow polynomially. With
   * `cancels`, the likes of a conserved total are found to be constant.
   */
  constructor(
    private readonly context: Context,
    private readonly budget: Budget,
    private readonly longest: number,
    private readonly cancels = false,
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

  powersOf(term: SymbolicTerm): Expr[] {
    return grouped(term, timeKey).map(([first]) => first!.power);
  }

  areEqual(a: Expr, b: Expr): boolean {
    return same(a, b);
  }

  wholeInverse(value: Expr): number | undefined {
    return integerOf(div(ONE, value));
  }

  sum(terms: readonly SymbolicTerm[]): SymbolicTerm {
    return grouped(terms.flat(), (part) => timeKey(part) + part.marker.key)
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
      shape: a.shape && b.shape ? mul(a.shape, b.shape) : (a.shape ?? b.shape),
    };
  }

  private withoutCancelled(term: SymbolicTerm): SymbolicTerm {
    if (!this.cancels) return term;
    return grouped(term, timeKey)
      .filter((parts) => !vanishes(coefficientOf(parts)))
      .flat();
  }

  splitLowest(whole: SymbolicTerm): [SymbolicTerm, SymbolicTerm] {
    const term = this.withoutCancelled(whole);
    const powers = grouped(term, timeKey);
    if (powers.length < 2) return [term, []];
    const valueOf = evaluator(this.context.valuesOrSamples());
    // Where a value is missing or leaves a tie, the constant leads.
    const rank = ([first]: Part[]): number => {
      if (first!.shape) return Number.MAX_VALUE;
      return isZero(first!.power) ? -Number.MIN_VALUE : valueOf(first!.power);
    };
    const [lowest, ...rest] = powers.toSorted((a, b) => rank(a) - rank(b));
    return [lowest!, rest.flat()];
  }

  splitConstant(term: SymbolicTerm): [SymbolicTerm, SymbolicTerm] {
    if (term.some(({ power }) => this.context.valueOf(power) < 0)) throw new NoClosedForm();
    const varying = term.filter((part) => !isConstant(part));
    return [term.filter(isConstant), this.withoutCancelled(varying)];
  }

  power(term: SymbolicTerm, exponent: Expr): SymbolicTerm {
    const { valueOf } = this.context;
    if (term.length === 0 && !(valueOf(exponent) <= 0)) return [];
    if (term.length === 0 || term[0]!.shape) throw new NoClosedForm();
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
    return grouped(term, timeKey).flatMap((raw) => {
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
          ...raw[0]!,
          marker: abbreviator.name(coefficientOf(parts), "c"),
          cofactor: ONE,
        },
      ];
    });
  }

  /** The factor that some parts of one function of time add up to. */
  writeCoefficient(parts: SymbolicTerm): Expr {
    return productOf(factorsOf(coefficientOf(parts)).map(withoutContent));
  }

  /** A term without shapes, as a sum over powers of the time since the start. */
  write(term: SymbolicTerm, elapsed: Expr): Expr {
    const numeric = ({ power }: Part): number =>
      power.kind === "number" ? power.value.toNumber() : 0;
    const powers = grouped(
      term.toSorted((a, b) => numeric(a) - numeric(b)),
      ({ power }) => power.key,
    );
    const written = (parts: SymbolicTerm): Expr => {
      const { power } = parts[0]!;
      const over = factorial(power);
      const whole = parts.map((part) => mul(part.cofactor, div(part.marker, over)));
      const cancelled = whole.map(withGammasCancelled);
      if (cancelled.every((one, at) => same(one, whole[at]!)))
        return div(mul(this.writeCoefficient(parts), pow(elapsed, power)), over);
      return mul(this.context.simplify(sumOf(cancelled)), pow(elapsed, power));
    };
    return sumOf(powers.map(written));
  }
}
