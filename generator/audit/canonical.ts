import { add, coreOf, mul, pow, productOf, sub, sumOf } from "../algebra/arithmetic.js";
import { distributor } from "../algebra/distribute.js";
import {
  asPower,
  coefficientOf,
  type Expr,
  factorsOf,
  isCall,
  isZero,
  num,
  ONE,
  termsOf,
} from "../algebra/expression.js";
import { Field } from "../algebra/field.js";
import { fingerprinter } from "../algebra/fingerprint.js";
import { Fraction } from "../algebra/fraction.js";
import { call } from "../algebra/functions.js";
import { range } from "../algebra/matrix.js";
import { Rational } from "../algebra/rational.js";
import { finder, memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import type { Context } from "../derive/context.js";
import { isPositiveAtom } from "../derive/proofs/signs.js";
import { proposeFactors } from "../derive/propose-factors.js";
import { symbolOrder } from "../model/system.js";

const WORK = 400_000;
const MAX_GAMMA_SHIFT = 50;

/**
 * Exact algebra for positive symbols, in which Γ(q + 1) is q Γ(q), t^(a + b) is t^a t^b, and roots
 * of products split. So most equal formulas become the same rational function of a few atoms.
 */
export class Canonical {
  readonly field: Field;
  private readonly distribute = distributor(() => true);
  private readonly fingerprint = fingerprinter();
  private readonly holdsRoot = finder((expr) => {
    const [, exponent] = asPower(expr);
    return exponent.kind === "number" && !exponent.value.isInteger;
  });
  private readonly rewrite = memoisedFold<Expr>((expr, args) =>
    this.rewritten(withEqualArgs(expr, args)),
  );

  constructor(private readonly context: Context) {
    this.field = new Field(0, {
      readingOrder: symbolOrder(context.system),
      propose: proposeFactors,
    });
  }

  /** Undefined if the work is too much, or divides by zero. */
  of(expr: Expr): Fraction | undefined {
    return this.field.attempt(WORK, () =>
      this.field.withoutSquaredRoots(this.field.from(this.rewrite(expr))),
    );
  }

  areEqual(a: Expr, b: Expr): boolean {
    const difference = sub(a, b);
    return !this.isPlainlyNonZero(difference) && (this.of(difference)?.isZero ?? false);
  }

  /** A fingerprint tells without multiplying out, but it does not know the square of a root. */
  private isPlainlyNonZero(expr: Expr): boolean {
    const rewritten = this.field.attempt(WORK, () => this.rewrite(expr));
    return !!rewritten && !this.holdsRoot(rewritten) && this.fingerprint(rewritten) !== 0n;
  }

  /**
   * Whether a non-zero fraction is sure to be a non-zero function, because all its atoms are plain
   * symbols.
   */
  isRational({ above }: Fraction): boolean {
    return above.every(({ polynomial }) =>
      [...polynomial.degrees.keys()].every(
        (variable) => this.field.atoms[variable]!.kind === "symbol",
      ),
    );
  }

  private isPositive(expr: Expr): boolean {
    if (expr.kind === "symbol" && expr.name === "hbar") return false;
    return ["sum", "product", "named"].includes(expr.kind)
      ? expr.args.every((arg) => this.isPositive(arg))
      : isPositiveAtom(this.context, expr);
  }

  private terms(expr: Expr): readonly Expr[] {
    return this.distribute(expr) ?? termsOf(expr);
  }

  private rewritten(expr: Expr): Expr {
    if (isCall(expr, "Gamma")) return this.gamma(this.terms(expr.args[0]!));
    const [argument] = expr.args as [Expr];
    if (isCall(expr, "exp")) {
      const powerOf = (term: Expr): Expr =>
        pow(call("exp", coreOf(term)), num(coefficientOf(term)));
      return productOf(this.terms(argument).map(powerOf));
    }
    if (isCall(expr, "log") && this.isPositive(argument)) {
      const powers = factorsOf(argument).map(asPower);
      return sumOf(powers.map(([base, exponent]) => mul(exponent, call("log", base))));
    }
    const [base, exponent] = asPower(expr);
    const isWhole = exponent.kind === "number" && exponent.value.isInteger;
    return isWhole ? expr : this.splitPower(base, exponent);
  }

  /** A power as a product of one for each positive factor of the base and term of the exponent. */
  private splitPower(base: Expr, exponent: Expr): Expr {
    const { field } = this;
    const fraction = field.from(base);
    const powers = [...fraction.powers].map(([factor, k]) => ({
      factor,
      k,
      written: field.write(Fraction.of(factor)),
    }));
    const positive = powers.filter(
      ({ factor, written }) =>
        this.isPositive(written) && factor.polynomial.hasPositiveCoefficients,
    );
    const size = fraction.coefficient.abs();
    const rest = fraction
      .part((factor) => !positive.some((one) => one.factor === factor))
      .scaled(Rational.of(fraction.coefficient.sign));
    const bases: [Expr, number][] = [
      [num(size), 1],
      [field.write(rest), 1],
      ...positive.map(({ written, k }): [Expr, number] => [written, k]),
    ];
    return productOf(
      bases.flatMap(([own, k]) =>
        this.terms(mul(num(k), exponent)).map((term) => this.power(own, term)),
      ),
    );
  }

  /** base^(c·x) as a power of one atom for x, which products then cannot merge again. */
  private power(base: Expr, exponent: Expr): Expr {
    if (exponent.kind === "number" || base.key === ONE.key) return pow(base, exponent);
    return pow(call("exp", mul(coreOf(exponent), call("log", base))), num(coefficientOf(exponent)));
  }

  private gamma(terms: readonly Expr[]): Expr {
    const constant = terms.find((term) => term.kind === "number");
    const shift = constant ? coefficientOf(constant).floor().toNumber() : 0;
    const reduced = sub(sumOf(terms), num(shift));
    if (Math.abs(shift) > MAX_GAMMA_SHIFT || isZero(reduced)) return call("Gamma", sumOf(terms));
    const steps = range(Math.abs(shift)).map((k) =>
      shift > 0 ? add(reduced, num(k)) : pow(sub(reduced, num(k + 1)), num(-1)),
    );
    return productOf([...steps, call("Gamma", reduced)]);
  }
}
