export const absolute = (n: bigint): bigint => (n < 0n ? -n : n);

export function integerGcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) {
    const remainder = a % b;
    a = b;
    b = remainder;
  }
  return absolute(a);
}

/** Rounded up to a multiple of 4. */
export function bitLength(n: bigint): number {
  if (n === 1n) return 4;
  const size = Math.abs(Number(n));
  if (size < 2 ** 32) return 4 * Math.max(1, 8 - (Math.clz32(size) >> 2));
  return 4 * absolute(n).toString(16).length;
}

/** The whole `degree`-th root of n, if it has one. */
export function integerRoot(n: bigint, degree: bigint): bigint | undefined {
  if (n < 2n) return n < 0n ? undefined : n;
  if (degree > bitLength(n)) return undefined;
  let root = 1n << (BigInt(bitLength(n)) / degree + 1n);
  for (;;) {
    const next = ((degree - 1n) * root + n / root ** (degree - 1n)) / degree;
    if (next >= root) return root ** degree === n ? root : undefined;
    root = next;
  }
}

const EXACT_IN_FLOAT = 1n << 53n;
/** Well over a float's 53, although `bitLength` rounds up to a multiple of 4. */
const QUOTIENT_BITS = 72;

/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO: Rational = new Rational(0n, 1n);
  static readonly ONE: Rational = new Rational(1n, 1n);

  readonly sign: number;
  readonly isInteger: boolean;
  readonly isOne: boolean;

  private constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {
    // These are asked for far more often than a number is made, and comparing bigints is slow.
    this.sign = Number(num > 0n) - Number(num < 0n);
    this.isInteger = den === 1n;
    this.isOne = this.isInteger && num === 1n;
  }

  static of(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
    const num = BigInt(numerator);
    const den = BigInt(denominator);
    if (den === 1n) return new Rational(num, den);
    if (den === 0n) throw new RangeError("division by zero");
    const divisor = integerGcd(num, den) * (den < 0n ? -1n : 1n);
    return new Rational(num / divisor, den / divisor);
  }

  /** Reads a decimal such as `-0.62e-8` exactly. */
  static parse(decimal: string): Rational {
    const [mantissa = "", exponent = "0"] = decimal.toLowerCase().split("e");
    const [whole = "", fraction = ""] = mantissa.split(".");
    return Rational.of(BigInt(whole + fraction)).times(
      Rational.of(10).power(Number(exponent) - fraction.length),
    );
  }

  /** The shortest decimal that reads back as this float. */
  static fromNumber(value: number): Rational {
    return Rational.parse(String(value));
  }

  get bits(): number {
    return bitLength(this.num) + bitLength(this.den);
  }

  plus(other: Rational): Rational {
    return Rational.of(this.num * other.den + other.num * this.den, this.den * other.den);
  }

  minus(other: Rational): Rational {
    return this.plus(other.negated());
  }

  times(other: Rational): Rational {
    if (this.isOne || other.isOne) return this.isOne ? other : this;
    return Rational.of(this.num * other.num, this.den * other.den);
  }

  over(other: Rational): Rational {
    return other.isOne ? this : Rational.of(this.num * other.den, this.den * other.num);
  }

  negated(): Rational {
    return new Rational(-this.num, this.den);
  }

  abs(): Rational {
    return this.num < 0n ? this.negated() : this;
  }

  power(exponent: number): Rational {
    if (exponent === 1 || this.isOne) return this;
    const base = exponent < 0 ? Rational.ONE.over(this) : this;
    const times = BigInt(Math.abs(exponent));
    return new Rational(base.num ** times, base.den ** times);
  }

  floor(): Rational {
    const quotient = this.num / this.den;
    return Rational.of(quotient * this.den > this.num ? quotient - 1n : quotient);
  }

  compare(other: Rational): number {
    return this.minus(other).sign;
  }

  /** The nearest float, also where numerator and denominator overflow on their own. */
  toNumber(): number {
    if (absolute(this.num) <= EXACT_IN_FLOAT && this.den <= EXACT_IN_FLOAT)
      return Number(this.num) / Number(this.den);
    const shift = QUOTIENT_BITS - bitLength(this.num) + bitLength(this.den);
    const top = absolute(this.num) << BigInt(Math.max(shift, 0));
    const bottom = this.den << BigInt(Math.max(-shift, 0));
    // The lowest bit records a remainder, so that a near tie rounds the right way.
    const scaled = Number((top / bottom) | (top % bottom === 0n ? 0n : 1n));
    const half = Math.trunc(shift / 2);
    return this.sign * scaled * 2 ** -half * 2 ** (half - shift);
  }

  /** The exact decimal spelling, if there is one. */
  toDecimal(): string | undefined {
    let places = 0;
    let rest = this.den;
    for (; rest > 1n; places++) {
      const common = integerGcd(rest, 10n);
      if (common === 1n) return undefined;
      rest /= common;
    }
    const all = String((absolute(this.num) * 10n ** BigInt(places)) / this.den);
    const sign = this.num < 0n ? "-" : "";
    const exponent = all.length - 1 - places;
    if (exponent < -4 || exponent > 15) {
      const digits = all.replace(/0+$/, "");
      return `${sign}${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${exponent}`;
    }
    const padded = all.padStart(places + 1, "0");
    return sign + (places ? `${padded.slice(0, -places)}.${padded.slice(-places)}` : all);
  }

  toString(): string {
    return this.isInteger ? String(this.num) : `${this.num}/${this.den}`;
  }
}
