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
  sum(terms: readonly T[]): T;
  /** The sum of the products of pairs. */
  products(pairs: readonly (readonly [T, T])[]): T;
  /** These two throw `NoClosedForm` unless the result is a sum of powers of time again. */
  power(term: T, exponent: C): T;
  apply(name: string, term: T): T;
  /** The Riemann-Liouville integral and the Caputo derivative of an order. */
  integral(term: T, order: C): T;
  derivative(term: T, order: C): T;
  /** Tidies a term that later ones will be built from. */
  settle(term: T): T;
}

export class NoClosedForm extends Error {}

/**
 * The recurrences of one right side. A series is the array of its terms so far, and `extend` adds
 * one to each.
 */
export class Expander<T, C> implements Expansion<T[], C> {
  readonly time: T[];
  private readonly rules: { terms: T[]; next: (m: number) => T }[] = [];

  /**
   * With `timeIsSmall`, the time since the start counts as small like the embedding parameter, so
   * any smooth function of it expands.
   */
  constructor(
    private readonly algebra: TermAlgebra<T, C>,
    start: C,
    timeIsSmall: boolean,
  ) {
    const origin = algebra.constant(start);
    const elapsed = algebra.elapsed();
    const terms = timeIsSmall ? [origin, elapsed] : [algebra.sum([origin, elapsed])];
    this.time = this.define((m) => terms[m] ?? algebra.zero);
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

  constant(value: C): T[] {
    return this.define((m) => (m ? this.algebra.zero : this.algebra.constant(value)));
  }

  sum(...parts: T[][]): T[] {
    return this.define((m) => this.algebra.sum(parts.map((part) => part[m]!)));
  }

  product(...parts: T[][]): T[] {
    return parts.reduce((a, b) => this.define((m) => this.convolution((j) => a[j]!, b, 0, m)));
  }

  quotient(over: T[], under: T[]): T[] {
    const { algebra } = this;
    const minusOne = algebra.fraction(-1, 1);
    const terms: T[] = this.define((m) => {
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

  power(base: T[], exponent: C): T[] {
    if (typeof exponent === "number" && Number.isInteger(exponent) && exponent >= 0)
      return this.wholePower(base, exponent);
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

  apply(name: string, u: T[]): T[] {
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
    const arc = (sign: number): T[] =>
      signed(sign, this.power(onePlusSquare(-1, u), this.algebra.fraction(-1, 2)));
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
];
