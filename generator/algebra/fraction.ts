import type { Polynomial } from "./polynomial.js";
import { Rational } from "./rational.js";

/** A polynomial factor. A field holds one object for each, so they compare by identity. */
export interface Factor {
  readonly polynomial: Polynomial;
  /** Sums that it came from, which may be shorter ways to write it. */
  readonly origins: (readonly Fraction[])[];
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
    return new Fraction(Rational.ONE, new Map([[factor, exponent]]));
  }

  static product(fractions: readonly Fraction[]): Fraction {
    return fractions.reduce((product, next) => product.times(next), Fraction.ONE);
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
    return [...this.powers].filter(([, exponent]) => exponent > 0).map(([factor]) => factor);
  }

  get below(): Factor[] {
    return [...this.powers].filter(([, exponent]) => exponent < 0).map(([factor]) => factor);
  }

  /** The product of those of its powers that pass a test. */
  part(keep: (factor: Factor, exponent: number) => boolean): Fraction {
    return new Fraction(
      Rational.ONE,
      new Map([...this.powers].filter(([factor, exponent]) => keep(factor, exponent))),
    );
  }

  times(other: Fraction): Fraction {
    if (this.isZero || other.isZero) return Fraction.ZERO;
    const powers = new Map(this.powers);
    for (const [factor, exponent] of other.powers) {
      const combined = (powers.get(factor) ?? 0) + exponent;
      if (combined === 0) powers.delete(factor);
      else powers.set(factor, combined);
    }
    return new Fraction(this.coefficient.times(other.coefficient), powers);
  }

  over(other: Fraction): Fraction {
    return this.times(other.power(-1));
  }

  power(exponent: number): Fraction {
    if (exponent === 0) return Fraction.ONE;
    if (this.isZero && exponent < 0) throw new DivisionByZero("division by zero");
    const powers = [...this.powers].map(([factor, own]) => [factor, own * exponent] as const);
    return new Fraction(this.coefficient.power(exponent), new Map(powers));
  }

  scaled(by: Rational): Fraction {
    return this.times(new Fraction(by));
  }

  negated(): Fraction {
    return new Fraction(this.coefficient.negated(), this.powers);
  }
}

export class DivisionByZero extends Error {}
