import type { Polynomial } from "./polynomial.js";
import { Rational } from "./rational.js";

/** A polynomial factor. A field holds one object for each, so they compare by identity. */
export interface Factor {
  readonly polynomial: Polynomial;
  /** Sums that it came from, which may be shorter ways to write it. */
  readonly origins: (readonly Fraction[])[];
}

/** Multiplies the powers of a fraction, each raised further, into others. */
function include(powers: Map<Factor, number>, fraction: Fraction, times: number): void {
  fraction.powers.forEach((exponent, factor) => {
    const combined = (powers.get(factor) ?? 0) + times * exponent;
    if (combined === 0) powers.delete(factor);
    else powers.set(factor, combined);
  });
}

/** A rational function, kept as a number times powers of factors: products cancel by counting. */
export class Fraction {
  static readonly ZERO: Fraction = new Fraction(Rational.ZERO);
  static readonly ONE: Fraction = new Fraction(Rational.ONE);

  constructor(
    readonly coefficient: Rational,
    readonly powers: ReadonlyMap<Factor, number> = new Map(),
  ) {}

  static of(factor: Factor, exponent = 1): Fraction {
    return new Fraction(Rational.ONE, new Map<Factor, number>().set(factor, exponent));
  }

  static product(fractions: readonly Fraction[]): Fraction {
    let coefficient = Rational.ONE;
    const powers = new Map<Factor, number>();
    for (const fraction of fractions) {
      if (fraction.isZero) return Fraction.ZERO;
      coefficient = coefficient.times(fraction.coefficient);
      include(powers, fraction, 1);
    }
    return new Fraction(coefficient, powers);
  }

  get isZero(): boolean {
    return this.coefficient.sign === 0;
  }

  get isNumber(): boolean {
    return this.powers.size === 0;
  }

  /** How many terms its factors have, which guides the choice of pivots. */
  get length(): number {
    return [...this.powers.keys()].reduce(
      (count, { polynomial }) => count + polynomial.terms.length,
      0,
    );
  }

  get above(): Factor[] {
    return this.factorsWithSign(1);
  }

  get below(): Factor[] {
    return this.factorsWithSign(-1);
  }

  private factorsWithSign(sign: number): Factor[] {
    const factors: Factor[] = [];
    this.powers.forEach((exponent, factor) => sign * exponent > 0 && factors.push(factor));
    return factors;
  }

  /** The product of those of its powers that pass a test. */
  part(keep: (factor: Factor, exponent: number) => boolean): Fraction {
    const kept = new Map<Factor, number>();
    this.powers.forEach((exponent, factor) => keep(factor, exponent) && kept.set(factor, exponent));
    return new Fraction(Rational.ONE, kept);
  }

  times(other: Fraction): Fraction {
    if (other.isNumber) return this.scaled(other.coefficient);
    return this.isNumber ? other.scaled(this.coefficient) : Fraction.product([this, other]);
  }

  over(other: Fraction): Fraction {
    if (other.isZero) throw new DivisionByZero("division by zero");
    if (this.isZero) return Fraction.ZERO;
    const powers = new Map<Factor, number>();
    include(powers, this, 1);
    include(powers, other, -1);
    return new Fraction(this.coefficient.over(other.coefficient), powers);
  }

  power(exponent: number): Fraction {
    if (exponent === 0) return Fraction.ONE;
    if (exponent === 1) return this;
    if (this.isZero && exponent < 0) throw new DivisionByZero("division by zero");
    const powers = new Map<Factor, number>();
    include(powers, this, exponent);
    return new Fraction(this.coefficient.power(exponent), powers);
  }

  scaled(by: Rational): Fraction {
    if (this.isZero || by.sign === 0) return Fraction.ZERO;
    return new Fraction(this.coefficient.times(by), this.powers);
  }

  negated(): Fraction {
    return new Fraction(this.coefficient.negated(), this.powers);
  }
}

export class DivisionByZero extends Error {}
