import { type Budget, OverBudget } from "./budget.js";
import { bitLength, integerGcd } from "./rational.js";

/**
 * The exponents of a monomial are packed into one integer, so that multiplying is adding and `<` is
 * an order.
 */
export type Term = readonly [monomial: bigint, coefficient: bigint];

/** The bits of each exponent. The top two stay clear: one for a product, one for a borrow. */
const WIDTH = 12;
const EXPONENT_OVERFLOW = 1 << (WIDTH - 2);
const MASK = (1n << BigInt(WIDTH)) - 1n;
export const MAX_DEGREE = 1000;

export const monomialOf = (variable: number, exponent = 1): bigint =>
  BigInt(exponent) << BigInt(WIDTH * variable);
export const monomialFrom = (powers: readonly (readonly [number, number])[]): bigint =>
  powers.reduce((monomial, [variable, exponent]) => monomial + monomialOf(variable, exponent), 0n);
const exponentIn = (monomial: bigint, variable: number): number =>
  Number((monomial >> BigInt(WIDTH * variable)) & MASK);

export function exponentsOf(monomial: bigint): [variable: number, exponent: number][] {
  const digits = monomial.toString(16);
  const found: [number, number][] = [];
  for (let end = digits.length, variable = 0; end > 0; end -= WIDTH / 4, variable++) {
    if (digits.endsWith("000", end)) continue;
    const exponent = parseInt(digits.slice(Math.max(0, end - WIDTH / 4), end), 16);
    if (exponent) found.push([variable, exponent]);
  }
  return found;
}

/**
 * Tests whether monomials up to `largest` are multiples: the top bit of each field catches a
 * borrow.
 */
function divisibility(largest: bigint): (multiple: bigint, divisor: bigint) => boolean {
  const guards = BigInt(`0x${"800".repeat(Math.ceil(bitLength(largest) / WIDTH))}`);
  return (multiple, divisor) =>
    multiple >= divisor && (((multiple | guards) - divisor) & guards) === guards;
}

function merge(a: readonly Term[], b: readonly Term[]): Term[] {
  const terms: Term[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const left = a[i]!;
    const right = b[j]!;
    if (left[0] > right[0]) terms.push(a[i++]!);
    else if (left[0] < right[0]) terms.push(b[j++]!);
    else {
      const coefficient = a[i++]![1] + b[j++]![1];
      if (coefficient !== 0n) terms.push([left[0], coefficient]);
    }
  }
  return terms.concat(a.slice(i), b.slice(j));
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

/**
 * A sparse polynomial in numbered variables, with integer coefficients and its largest monomial
 * first.
 */
export class Polynomial {
  private knownKey: string | undefined;
  private knownDegrees: Map<number, number> | undefined;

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
    return this.isZero || this.terms[0]![0] === 0n;
  }

  get key(): string {
    return (this.knownKey ??= this.terms
      .map(([monomial, coefficient]) => `${monomial.toString(32)}:${coefficient.toString(32)}`)
      .join());
  }

  /** The degree in each variable that occurs. */
  get degrees(): ReadonlyMap<number, number> {
    if (this.knownDegrees) return this.knownDegrees;
    const present = this.terms.reduce((bits, [monomial]) => bits | monomial, 0n);
    const degreeIn = (variable: number): number =>
      this.terms.reduce((most, [monomial]) => Math.max(most, exponentIn(monomial, variable)), 0);
    const degrees = exponentsOf(present).map(([variable, bits]) => [
      variable,
      bits === 1 ? 1 : degreeIn(variable),
    ]);
    return (this.knownDegrees = new Map(degrees as [number, number][]));
  }

  degree(variable: number): number {
    return this.degrees.get(variable) ?? 0;
  }

  /** What one operation on a term costs: long coefficients and many variables cost more. */
  private get weight(): number {
    const [monomial, coefficient] = this.terms[0] ?? [0n, 0n];
    return 1 + (bitLength(coefficient) + bitLength(monomial) / 4) / 512;
  }

  plus(other: Polynomial): Polynomial {
    return Polynomial.sum([this, other], this.budget);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other.scaled(-1n));
  }

  scaled(factor: bigint, monomial = 0n): Polynomial {
    return this.with(
      factor === 0n ? [] : this.terms.map((term) => [term[0] + monomial, term[1] * factor]),
    );
  }

  times(other: Polynomial): Polynomial {
    if (other.terms.length < this.terms.length) return other.times(this);
    this.budget.spend(this.terms.length * other.terms.length * this.weight * other.weight);
    const product = this.with(
      mergeAll(this.terms.map(([monomial, factor]) => other.scaled(factor, monomial).terms)),
    );
    const present = product.terms.reduce((bits, [monomial]) => bits | monomial, 0n);
    if (exponentsOf(present).some(([, bits]) => bits >= EXPONENT_OVERFLOW))
      throw new OverBudget("a degree is too high");
    return product;
  }

  power(exponent: number): Polynomial {
    if (exponent <= 1) return exponent ? this : this.with([[0n, 1n]]);
    const half = this.power(exponent >> 1);
    return exponent % 2 ? half.times(half).times(this) : half.times(half);
  }

  /** The quotient, if the division is exact. */
  dividedBy(divisor: Polynomial): Polynomial | undefined {
    if (this.isZero) return this;
    const divides = divisibility(this.terms[0]![0]);
    const fits = (a: Term, b: Term): boolean => divides(a[0], b[0]) && a[1] % b[1] === 0n;
    const lead = divisor.terms[0]!;
    if (!fits(this.terms.at(-1)!, divisor.terms.at(-1)!) || !fits(this.terms[0]!, lead))
      return undefined;
    if ([...divisor.degrees].some(([variable, degree]) => degree > this.degree(variable)))
      return undefined;
    const quotient: Term[] = [];
    // Only the products still to be subtracted are merged, so a long dividend is read once.
    let pending: readonly Term[] = [];
    for (let at = 0; at < this.terms.length || pending.length > 0;) {
      const next = this.terms[at];
      if (next && (pending.length === 0 || next[0] >= pending[0]![0])) {
        at++;
        pending = merge([next], pending);
        if (pending[0]?.[0] !== next[0]) continue;
      }
      const top = pending[0]!;
      if (!fits(top, lead)) return undefined;
      const term: Term = [top[0] - lead[0], top[1] / lead[1]];
      quotient.push(term);
      this.budget.spend((divisor.terms.length + pending.length / 8) * divisor.weight);
      pending = merge(pending, divisor.scaled(-term[1], term[0]).terms);
    }
    return this.with(quotient);
  }

  /** The coefficients of variable^0, variable^1, … */
  coefficients(variable: number): Polynomial[] {
    this.budget.spend(this.terms.length);
    const groups: Term[][] = Array.from({ length: this.degree(variable) + 1 }, () => []);
    for (const [monomial, coefficient] of this.terms) {
      const exponent = exponentIn(monomial, variable);
      groups[exponent]!.push([monomial - monomialOf(variable, exponent), coefficient]);
    }
    return groups.map((terms) => this.with(terms));
  }

  derivative(variable: number): Polynomial {
    const unit = monomialOf(variable);
    const terms = this.terms.filter(([monomial]) => exponentIn(monomial, variable) > 0);
    return this.with(
      terms.map(([monomial, c]) => [monomial - unit, c * BigInt(exponentIn(monomial, variable))]),
    );
  }

  /** Splits off the largest term that divides all terms, leaving a positive leading coefficient. */
  primitive(): [content: Term, rest: Polynomial] {
    let common = exponentsOf(this.terms.at(-1)![0]);
    let divisor = 0n;
    for (const [monomial, coefficient] of this.terms) {
      if (divisor !== 1n) divisor = integerGcd(coefficient, divisor);
      if (common.length === 0) continue;
      for (const entry of common) entry[1] = Math.min(entry[1], exponentIn(monomial, entry[0]));
      common = common.filter(([, exponent]) => exponent > 0);
    }
    // Euclid's algorithm takes more than linear time in the length of the coefficients.
    const gcdWork = bitLength(this.terms[0]![1]) ** 1.5 / 200;
    this.budget.spend(this.terms.length * this.weight + gcdWork);
    if (this.terms[0]![1] < 0n) divisor = -divisor;
    const shift = monomialFrom(common);
    return [
      [shift, divisor],
      this.with(this.terms.map((term) => [term[0] - shift, term[1] / divisor])),
    ];
  }
}
