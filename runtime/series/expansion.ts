import type { Expansion } from "../core/kernel.js";

/**
 * Arithmetic on terms, which are sums of powers of time with coefficients of type C: numbers, or
 * formulas.
 */
export interface TermAlgebra<T, C> {
  readonly zero: T;
  fraction(numerator: number, denominator: number): C;
  constant(value: C): T;
  /** The time since the start. */
  elapsed(): T;
  isZero(term: T): boolean;
  /** The powers of time in a term, as numbers or formulas. */
  powersOf(term: T): readonly C[];
  areEqual(a: C, b: C): boolean;
  /** The whole number n, if the value is 1/n. */
  wholeInverse(value: C): number | undefined;
  sum(terms: readonly T[]): T;
  /** The sum of the products of pairs. */
  products(pairs: readonly (readonly [T, T])[]): T;
  /** The part with the lowest power of time, and the rest. */
  splitLowest(term: T): [lowest: T, rest: T];
  /** The constant part, and the rest. Throws `NoClosedForm` for a term with a pole. */
  splitConstant(term: T): [constant: T, rest: T];
  /** Of a single power of time. Throws `NoClosedForm` for a division by zero. */
  power(term: T, exponent: C): T;
  /** Of a constant. */
  apply(name: string, term: T): T;
  /** The Riemann-Liouville integral. Throws `NoClosedForm` unless it exists and starts at 0. */
  integral(term: T, order: C): T;
  /** The Caputo derivative. */
  derivative(term: T, order: C): T;
  /** Tidies a term that later ones will be built from. */
  settle(term: T): T;
}

const SINGULAR =
  "a quotient, root or function is singular at the start, and is no sum of powers of t " +
  "that can be integrated";

/** Why a method gives no terms for a model. */
export class NoSeries extends Error {
  constructor(
    message: string,
    readonly remedy: string,
  ) {
    super(message);
  }
}

export class NoClosedForm extends NoSeries {
  constructor(
    cause: string = SINGULAR,
    remedy: string = "Start at a later time or from other values, or use no series.",
  ) {
    super(`the terms have no closed form: ${cause}`, remedy);
  }
}

/**
 * The recurrences of one right side. A series is the array of its terms so far, and `extend` adds
 * one to each.
 */
export class Expander<T, C> implements Expansion<T[], C> {
  readonly time: T[];
  /** How many functions had to be expanded in powers of time. */
  expanded = 0;
  /** Whether some divisor, or the base of a root, has a term 0 of 0. */
  hasZeroBase = false;
  private readonly rules: { terms: T[]; next: (m: number) => T }[] = [];

  /** The time since the start counts as the embedding parameter to the power `timeRank`. */
  constructor(
    private readonly algebra: TermAlgebra<T, C>,
    start: C,
    timeRank: number,
  ) {
    const origin = algebra.constant(start);
    const elapsed = algebra.elapsed();
    const first = timeRank > 0 ? origin : algebra.sum([origin, elapsed]);
    this.time = this.define((m) => {
      if (m === 0) return first;
      return m === timeRank ? elapsed : algebra.zero;
    });
  }

  extend(): void {
    for (const { terms, next } of this.rules) terms.push(next(terms.length));
  }

  private define(next: (m: number) => T, terms: T[] = []): T[] {
    this.rules.push({ terms, next });
    return terms;
  }

  private number(numerator: number, denominator = 1): T[] {
    return this.constant(this.algebra.fraction(numerator, denominator));
  }

  /** Σ a_j b_(m−j) for j from `first` to m. */
  private convolution(a: (j: number) => T, b: readonly T[], first: number, m: number): T {
    const pairs: [T, T][] = [];
    for (let j = first; j <= m; j++)
      if (!this.algebra.isZero(b[m - j]!)) pairs.push([a(j), b[m - j]!]);
    return this.algebra.settle(this.algebra.products(pairs));
  }

  /**
   * A function of a sum of powers of time is no such sum. So all but the leading part of term 0
   * moves to term 1, which keeps the series' sum, and the function is expanded about what stays.
   */
  private about(series: T[], split: (term: T) => [T, T]): T[] {
    const { algebra } = this;
    let moved = algebra.zero;
    return this.define((m) => {
      if (m > 0)
        return m > 1 || algebra.isZero(moved) ? series[m]! : algebra.sum([moved, series[1]!]);
      const [leading, rest] = split(series[0]!);
      moved = rest;
      if (!algebra.isZero(rest)) this.expanded++;
      return leading;
    });
  }

  private aboutLowest(series: T[]): T[] {
    return this.about(series, (term) => {
      this.hasZeroBase ||= this.algebra.isZero(term);
      return this.algebra.splitLowest(term);
    });
  }

  constant(value: C): T[] {
    return this.define((m) => (m ? this.algebra.zero : this.algebra.constant(value)));
  }

  sum(...parts: T[][]): T[] {
    return this.define((m) => this.algebra.sum(parts.map((part) => part[m]!)));
  }

  product(...parts: T[][]): T[] {
    return parts.reduce((a, b) => this.define((m) => this.convolution((j) => a[j]!, b, 0, m)));
  }

  quotient(over: T[], divisor: T[]): T[] {
    const { algebra } = this;
    const under = this.aboutLowest(divisor);
    const minusOne = algebra.fraction(-1, 1);
    const terms: T[] = this.define((m) => {
      // 0/0 counts as 0 only while the divisor stays 0. A root of 0 ends here too, by its slope.
      if (algebra.isZero(under[0]!) && !algebra.isZero(under[m]!)) throw new NoClosedForm();
      const earlier = this.convolution((j) => under[j]!, terms, 1, m);
      const rest = algebra.sum([
        over[m]!,
        algebra.products([[algebra.constant(minusOne), earlier]]),
      ]);
      return algebra.isZero(rest)
        ? rest
        : algebra.settle(algebra.products([[rest, algebra.power(under[0]!, minusOne)]]));
    });
    return terms;
  }

  /**
   * For w = g(u), w′ = g′(u) u′ gives m w_m = Σ j u_j g′(u)_(m−j), which needs only earlier terms
   * of g′(u).
   */
  private chain(argument: T[], first: (term: T) => T, slopeOf: (result: T[]) => T[]): T[] {
    const { algebra } = this;
    const weighted = (j: number, m: number): T =>
      algebra.products([[algebra.constant(algebra.fraction(j, m)), argument[j]!]]);
    const terms = this.define((m) =>
      m ? this.convolution((j) => weighted(j, m), slope, 1, m) : first(argument[0]!),
    );
    const slope: T[] = slopeOf(terms);
    return terms;
  }

  power(series: T[], exponent: C): T[] {
    if (typeof exponent === "number" && Number.isInteger(exponent) && exponent >= 0)
      return this.wholePower(series, exponent);
    const base = this.aboutLowest(series);
    const first = (term: T): T => this.algebra.power(term, exponent);
    return this.chain(base, first, (result) =>
      this.quotient(this.product(this.constant(exponent), result), base),
    );
  }

  wholePower(base: T[], exponent: number): T[] {
    if (exponent < 2) return exponent ? base : this.number(1);
    const half = this.wholePower(base, Math.floor(exponent / 2));
    return exponent % 2 ? this.product(half, half, base) : this.product(half, half);
  }

  apply(name: string, argument: T[]): T[] {
    const u = this.about(argument, (term) => this.algebra.splitConstant(term));
    const chain = (own: string, slopeOf: (result: T[]) => T[]): T[] =>
      this.chain(u, (term) => this.algebra.apply(own, term), slopeOf);
    const signed = (sign: number, series: T[]): T[] => this.product(this.number(sign), series);
    const onePlusSquare = (sign: number, series: T[]): T[] =>
      this.sum(this.number(1), signed(sign, this.product(series, series)));
    // Each of sine and cosine is the other's slope, up to a sign, and so for the hyperbolic ones.
    const pair = (partner: string, sign: number, partnerSign: number): T[] =>
      chain(name, (own) => {
        const other = chain(partner, () => signed(partnerSign, own));
        return signed(sign, other);
      });
    const inverseRoot = (series: T[]): T[] => this.power(series, this.algebra.fraction(-1, 2));
    const arc = (sign: number): T[] => signed(sign, inverseRoot(onePlusSquare(-1, u)));
    const logarithm = (base: number): T[] =>
      chain(name, () =>
        this.quotient(this.number(1), this.product(u, this.apply("log", this.number(base)))),
      );
    const rules: Record<string, () => T[]> = {
      exp: () => chain(name, (own) => own),
      log: () => chain(name, () => this.quotient(this.number(1), u)),
      sin: () => pair("cos", 1, -1),
      cos: () => pair("sin", -1, 1),
      sinh: () => pair("cosh", 1, 1),
      cosh: () => pair("sinh", 1, 1),
      tan: () => chain(name, (own) => onePlusSquare(1, own)),
      tanh: () => chain(name, (own) => onePlusSquare(-1, own)),
      atan: () => chain(name, () => this.quotient(this.number(1), onePlusSquare(1, u))),
      asin: () => chain(name, () => arc(1)),
      acos: () => chain(name, () => arc(-1)),
      asinh: () => chain(name, () => inverseRoot(onePlusSquare(1, u))),
      acosh: () => chain(name, () => inverseRoot(signed(-1, onePlusSquare(-1, u)))),
      atanh: () => chain(name, () => this.quotient(this.number(1), onePlusSquare(-1, u))),
      log10: () => logarithm(10),
      log2: () => logarithm(2),
    };
    return rules[name]!();
  }
}

/** The functions that have a recurrence. */
export const EXPANDABLE: readonly string[] = [
  "exp",
  "log",
  "sin",
  "cos",
  "sinh",
  "cosh",
  "tan",
  "tanh",
  "atan",
  "asin",
  "acos",
  "asinh",
  "acosh",
  "atanh",
  "log10",
  "log2",
];
