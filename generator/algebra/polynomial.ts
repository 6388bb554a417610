import { type Budget, OverBudget } from "./budget.js";
import {
  commonDivisor,
  commonMultiple,
  compare,
  digitsOf,
  divides,
  exponentIn,
  exponentsOf,
  largestExponent,
  type Monomial,
  monomialOf,
  product,
  quotient,
  UNIT,
} from "./monomial.js";
import { bitLength, integerGcd } from "./rational.js";

export interface Term {
  readonly monomial: Monomial;
  readonly coefficient: bigint;
}

export const MAX_DEGREE = 1000;
/** A product may have at most this degree in a variable. */
const MAX_PRODUCT_DEGREE = 1023;

export const termOf = (monomial: Monomial, coefficient: bigint): Term => ({
  monomial,
  coefficient,
});

/** Adds `b` to the terms of `a` from the `i`-th on. */
function merge(a: readonly Term[], b: readonly Term[], i = 0): readonly Term[] {
  if (b.length === 0 || i === a.length) return b.length ? b : a.slice(i);
  const terms: Term[] = [];
  let j = 0;
  while (i < a.length && j < b.length) {
    const { monomial } = a[i]!;
    const order = compare(monomial, b[j]!.monomial);
    if (order > 0) terms.push(a[i++]!);
    else if (order < 0) terms.push(b[j++]!);
    else {
      const coefficient = a[i++]!.coefficient + b[j++]!.coefficient;
      if (coefficient !== 0n) terms.push(termOf(monomial, coefficient));
    }
  }
  while (i < a.length) terms.push(a[i++]!);
  while (j < b.length) terms.push(b[j++]!);
  return terms;
}

function mergeAll(
  lists: readonly (readonly Term[])[],
  from = 0,
  to = lists.length,
): readonly Term[] {
  if (to - from <= 1) return lists[from] ?? [];
  const middle = (from + to) >> 1;
  return merge(mergeAll(lists, from, middle), mergeAll(lists, middle, to));
}

/** The terms from the `first` on, times one term. */
function multiples(terms: readonly Term[], factor: bigint, shift: Monomial, first = 0): Term[] {
  const isOne = factor === 1n;
  const results = terms.slice(first);
  for (let at = 0; at < results.length; at++) {
    const { monomial, coefficient } = results[at]!;
    results[at] = termOf(product(monomial, shift), isOne ? coefficient : coefficient * factor);
  }
  return results;
}

const isMultiple = (term: Term, divisor: Term): boolean =>
  divides(divisor.monomial, term.monomial) &&
  (divisor.coefficient === 1n || term.coefficient % divisor.coefficient === 0n);

/**
 * A sparse polynomial in numbered variables, with integer coefficients and its largest monomial
 * first.
 */
export class Polynomial {
  private knownSpan: Monomial | undefined = undefined;
  private knownDegrees: Map<number, number> | undefined = undefined;

  constructor(
    readonly terms: readonly Term[],
    readonly budget: Budget,
  ) {}

  static sum(parts: readonly Polynomial[], budget: Budget): Polynomial {
    budget.spend(parts.reduce((count, part) => count + part.terms.length, 0));
    return new Polynomial(mergeAll(parts.map((part) => part.terms)), budget);
  }

  with(terms: readonly Term[]): Polynomial {
    return new Polynomial(terms, this.budget);
  }

  get isZero(): boolean {
    return this.terms.length === 0;
  }

  get isConstant(): boolean {
    return this.isZero || this.terms[0]!.monomial.length === 0;
  }

  get hasPositiveCoefficients(): boolean {
    return this.terms.every(({ coefficient }) => coefficient > 0n);
  }

  get key(): string {
    return this.terms
      .map(({ monomial, coefficient }) => `${monomial.join()}:${coefficient}`)
      .join();
  }

  /** A small integer that equal polynomials share. */
  get hash(): number {
    let hash = 0;
    for (let at = 0; at < this.terms.length; at++) {
      const { monomial, coefficient } = this.terms[at]!;
      hash =
        (Math.imul(hash, 31) + (coefficient === 1n ? 1 : Number(BigInt.asIntN(16, coefficient)))) |
        0;
      for (let k = 0; k < monomial.length; k++) hash = (Math.imul(hash, 65_599) + monomial[k]!) | 0;
    }
    return hash >> 2;
  }

  equals({ terms }: Polynomial): boolean {
    const isSame = ({ monomial, coefficient }: Term, at: number): boolean =>
      compare(monomial, terms[at]!.monomial) === 0 && coefficient === terms[at]!.coefficient;
    return terms.length === this.terms.length && this.terms.every(isSame);
  }

  /** Each variable to its degree. */
  get span(): Monomial {
    if (this.knownSpan) return this.knownSpan;
    let span = UNIT;
    for (let at = 0; at < this.terms.length; at++)
      span = commonMultiple(span, this.terms[at]!.monomial);
    return (this.knownSpan = span);
  }

  /** The degree in each variable that occurs. */
  get degrees(): ReadonlyMap<number, number> {
    return (this.knownDegrees ??= new Map(exponentsOf(this.span)));
  }

  degree(variable: number): number {
    return exponentIn(this.span, variable);
  }

  /** What one operation on a term costs: long coefficients and many variables cost more. */
  private get weight(): number {
    const { monomial, coefficient } = this.terms[0] ?? termOf(UNIT, 0n);
    return 1 + (bitLength(coefficient) + digitsOf(monomial)) / 512;
  }

  plus(other: Polynomial): Polynomial {
    return Polynomial.sum([this, other], this.budget);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other.scaled(-1n));
  }

  scaled(factor: bigint, monomial: Monomial = UNIT): Polynomial {
    return this.with(factor === 0n ? [] : multiples(this.terms, factor, monomial));
  }

  times(other: Polynomial): Polynomial {
    if (other.terms.length < this.terms.length) return other.times(this);
    this.budget.spend(this.terms.length * other.terms.length * this.weight * other.weight);
    if (this.isZero) return this;
    const span = product(this.span, other.span);
    if (largestExponent(span) > MAX_PRODUCT_DEGREE) throw new OverBudget("a degree is too high");
    const rows = this.terms.map((term) => multiples(other.terms, term.coefficient, term.monomial));
    const result = this.with(mergeAll(rows));
    result.knownSpan = span;
    return result;
  }

  power(exponent: number): Polynomial {
    if (exponent <= 1) return exponent ? this : this.with([termOf(UNIT, 1n)]);
    const half = this.power(exponent >> 1);
    return exponent % 2 ? half.times(half).times(this) : half.times(half);
  }

  /** The quotient, if the division is exact. */
  dividedBy(divisor: Polynomial): Polynomial | undefined {
    if (this.isZero) return this;
    const { terms } = this;
    const lead = divisor.terms[0]!;
    if (!isMultiple(terms[0]!, lead) || !isMultiple(terms.at(-1)!, divisor.terms.at(-1)!))
      return undefined;
    if (!divides(divisor.span, this.span)) return undefined;
    const { weight } = divisor;
    const found: Term[] = [];
    // Only the products still to be subtracted are merged, so a long dividend is read once.
    let pending: readonly Term[] = [];
    for (let i = 0, j = 0; i < terms.length || j < pending.length;) {
      let order = i < terms.length ? 1 : -1;
      if (order > 0 && j < pending.length)
        order = compare(terms[i]!.monomial, pending[j]!.monomial);
      let top = order < 0 ? pending[j++]! : terms[i++]!;
      if (order === 0) top = termOf(top.monomial, top.coefficient + pending[j++]!.coefficient);
      if (top.coefficient === 0n) continue;
      if (!isMultiple(top, lead)) return undefined;
      const monomial = quotient(top.monomial, lead.monomial);
      const coefficient = top.coefficient / lead.coefficient;
      found.push(termOf(monomial, coefficient));
      this.budget.spend((divisor.terms.length + (1 + pending.length - j) / 8) * weight);
      pending = merge(pending, multiples(divisor.terms, -coefficient, monomial, 1), j);
      j = 0;
    }
    return this.with(found);
  }

  /** The coefficients of variable^0, variable^1, … */
  coefficients(variable: number): Polynomial[] {
    this.budget.spend(this.terms.length);
    const groups: Term[][] = [];
    for (let exponent = this.degree(variable); exponent >= 0; exponent--) groups.push([]);
    for (let at = 0; at < this.terms.length; at++) {
      const term = this.terms[at]!;
      const exponent = exponentIn(term.monomial, variable);
      const rest = quotient(term.monomial, monomialOf(variable, exponent));
      groups[exponent]!.push(exponent ? termOf(rest, term.coefficient) : term);
    }
    return groups.map((terms) => this.with(terms));
  }

  derivative(variable: number): Polynomial {
    const unit = monomialOf(variable);
    const terms = this.terms.filter(({ monomial }) => divides(unit, monomial));
    return this.with(
      terms.map(({ monomial, coefficient }) =>
        termOf(quotient(monomial, unit), coefficient * BigInt(exponentIn(monomial, variable))),
      ),
    );
  }

  /** Splits off the largest term that divides all terms, leaving a positive leading coefficient. */
  primitive(): { content: Term; rest: Polynomial } {
    const { terms } = this;
    let shift = terms.at(-1)!.monomial;
    for (let at = 0; at < terms.length && shift.length > 0; at++)
      shift = commonDivisor(shift, terms[at]!.monomial);
    let divisor = 0n;
    for (let at = 0; at < terms.length && divisor !== 1n; at++)
      divisor = integerGcd(terms[at]!.coefficient, divisor);
    // Euclid's algorithm takes more than linear time in the length of the coefficients.
    const bits = bitLength(terms[0]!.coefficient);
    this.budget.spend(terms.length * this.weight + (bits * Math.sqrt(bits)) / 200);
    if (terms[0]!.coefficient < 0n) divisor = -divisor;
    const content = termOf(shift, divisor);
    const isOne = divisor === 1n;
    if (isOne && shift.length === 0) return { content, rest: this };
    const divided = terms.map(({ monomial, coefficient }) =>
      termOf(quotient(monomial, shift), isOne ? coefficient : coefficient / divisor),
    );
    return { content, rest: this.with(divided) };
  }
}
