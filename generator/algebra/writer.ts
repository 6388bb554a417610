import { flipped, mul, neg, positiveFirst, pow, productOf } from "./arithmetic.js";
import { Budget } from "./budget.js";
import { asPower, type Expr, isNegated, num, termsOf, ZERO } from "./expression.js";
import { type Factor, Fraction } from "./fraction.js";
import { exponentsOf, type Monomial, monomialOf } from "./monomial.js";
import type { Polynomial } from "./polynomial.js";
import { bitLength, Rational } from "./rational.js";

/** A factor equals `scale` times `expr`. */
interface Spelling {
  readonly expr: Expr;
  readonly scale: Rational;
}

/** What a writer needs of the field whose fractions it writes. */
interface Owner {
  readonly atoms: readonly Expr[];
  readonly budget: Budget;
  readonly abbreviations: readonly (readonly [Expr, Fraction])[];
  readonly options: { readonly readingOrder?: readonly Expr[] };
  monomial(monomial: Monomial): Fraction;
  factored(polynomial: Polynomial): Fraction;
}

const GROUPING_WORK = 8000;
/** With more variables, as in a row of a contact matrix, the search is costly and in vain. */
const MAX_GROUPED_VARIABLES = 30;
const MAX_SPELLING_DEPTH = 40;
const MAX_COEFFICIENT_BITS = 120;
/** A form must cost less than this share of the familiar one to take its place. */
const CLEARLY_SHORTER = 0.8;
/** Where factors stand in a product. The field's own symbols, in order, follow the number. */
const RANKS = { number: -1, otherSymbol: 1e6, sum: 2e6, function: 3e6 };

const knownPlaces = new WeakMap<readonly Expr[], Map<string, number>>();

/** Many short-lived fields share one reading order. */
function placesIn(order: readonly Expr[]): Map<string, number> {
  if (!knownPlaces.has(order))
    knownPlaces.set(order, new Map(order.map(({ key }, at) => [key, at])));
  return knownPlaces.get(order)!;
}

/** A difference hides a sign, so being rid of one is worth two more symbols. */
export const costOf = ({ size, differences }: Expr): number => size + 2 * differences;

export const shortest = (...candidates: Expr[]): Expr =>
  candidates.reduce((best, next) => (costOf(next) < costOf(best) ? next : best));

/** The form that people know, unless the other is clearly shorter. */
export const familiarOr = (familiar: Expr, other: Expr): Expr =>
  costOf(other) < CLEARLY_SHORTER * costOf(familiar) ? other : familiar;

/**
 * Writes rational functions as a paper would: in the user's abbreviations, with sums left as they
 * arose.
 */
export class Writer {
  private readonly spellings = new Map<Factor, Spelling>();
  private readonly atoms = new Map<Factor, Expr>();
  private readonly open = new Set<Factor>();

  constructor(private readonly field: Owner) {}

  write(fraction: Fraction): Expr {
    if (fraction.isZero) return ZERO;
    const [abbreviations, rest] = this.abbreviated(fraction);
    let { coefficient } = rest;
    const parts = [...rest.powers].map(([factor, exponent]) => {
      const { expr, scale } = this.spell(factor);
      coefficient = coefficient.times(scale.power(exponent));
      return { expr, exponent };
    });
    const signed = parts.find(({ expr, exponent }) => exponent % 2 !== 0 && takesMinusSign(expr));
    if (coefficient.sign < 0 && signed) {
      signed.expr = flipped(signed.expr);
      coefficient = coefficient.negated();
    }
    const factors = [
      ...abbreviations,
      ...parts.map(({ expr, exponent }) => pow(expr, num(exponent))),
    ];
    return productOf([num(coefficient), ...this.inReadingOrder(factors)]);
  }

  private abbreviated(fraction: Fraction): [Expr[], Fraction] {
    const used: Expr[] = [];
    for (const [name, meaning] of this.field.abbreviations.toReversed()) {
      const holds = ([factor, exponent]: [Factor, number]): boolean =>
        (fraction.powers.get(factor) ?? 0) / exponent >= 1;
      if (meaning.powers.size < 2 || ![...meaning.powers].every(holds)) continue;
      used.push(name);
      fraction = fraction.over(meaning);
    }
    return [used, fraction];
  }

  private rank(expr: Expr): number {
    const [base, exponent] = asPower(expr);
    const isTime = base.kind === "symbol" && base.name === "t";
    if (base.kind === "call" || exponent.kind !== "number" || isTime) return RANKS.function;
    if (base.kind === "sum") return RANKS.sum + base.size;
    if (base.kind === "number") return RANKS.number;
    const { readingOrder } = this.field.options;
    return (readingOrder && placesIn(readingOrder).get(base.key)) ?? RANKS.otherSymbol;
  }

  private inReadingOrder(factors: readonly Expr[]): Expr[] {
    const ranked = factors.map((expr) => ({ expr, rank: this.rank(expr) }));
    return ranked.sort((a, b) => a.rank - b.rank).map(({ expr }) => expr);
  }

  private spell(factor: Factor): Spelling {
    const { polynomial } = factor;
    if (polynomial.terms.length === 1) {
      if (!this.atoms.has(factor)) this.atoms.set(factor, this.expand(polynomial));
      return { expr: this.atoms.get(factor)!, scale: Rational.ONE };
    }
    const name = this.field.abbreviations.find(
      ([, { powers }]) => powers.size === 1 && powers.get(factor) === 1,
    );
    if (name) return { expr: name[0], scale: Rational.ONE.over(name[1].coefficient) };
    // Exact values of parameters give integers that no float can hold.
    const lead = Rational.of(polynomial.terms[0]!.coefficient);
    if (polynomial.terms.some(({ coefficient }) => bitLength(coefficient) > MAX_COEFFICIENT_BITS))
      return { expr: this.expand(polynomial, lead), scale: lead };
    const known = this.spellings.get(factor);
    if (known) return known;
    if (this.open.has(factor) || this.open.size > MAX_SPELLING_DEPTH)
      return oriented(this.expand(polynomial));
    this.open.add(factor);

    const written = (terms: readonly Fraction[]): Expr =>
      positiveFirst(terms.map((term) => this.write(term)));
    const asItArose = factor.origins.map(written);
    const isPlainlyLonger = asItArose.some(({ size }) => size < polynomial.terms.length);
    const familiar = shortest(...asItArose, ...(isPlainlyLonger ? [] : [this.expand(polynomial)]));
    // No spelling is shorter than one name for each variable.
    const mayShrink = CLEARLY_SHORTER * costOf(familiar) > polynomial.span.length;
    const grouping =
      mayShrink && polynomial.span.length <= MAX_GROUPED_VARIABLES
        ? this.field.budget.attempt(GROUPING_WORK, () => this.bestGrouping(polynomial))
        : undefined;
    const best = grouping ? familiarOr(familiar, written(grouping)) : familiar;
    this.open.delete(factor);
    const spelling = oriented(best);
    this.spellings.set(factor, spelling);
    return spelling;
  }

  private expand(polynomial: Polynomial, scale = Rational.ONE): Expr {
    const terms = polynomial.terms.toReversed().map(({ monomial, coefficient }) => {
      const powers = exponentsOf(monomial).map(([variable, exponent]) =>
        pow(this.field.atoms[variable]!, num(exponent)),
      );
      return mul(num(Rational.of(coefficient).over(scale)), ...this.inReadingOrder(powers));
    });
    return positiveFirst(terms);
  }

  /** Splits by the powers of the one variable that leaves the shortest factors. */
  private bestGrouping(polynomial: Polynomial): Fraction[] | undefined {
    if (polynomial.terms.length < 3) return undefined;
    const length = ({ polynomial: { terms } }: Factor): number =>
      terms.reduce((count, { monomial }) => count + Math.max(1, monomial.length), 0);
    let best: { groups: Fraction[]; cost: number } | undefined;
    for (const variable of polynomial.degrees.keys()) {
      const groups = polynomial
        .coefficients(variable)
        .map((part, k) =>
          this.field.factored(part).times(this.field.monomial(monomialOf(variable, k))),
        );
      let cost = 0;
      for (const { powers } of groups)
        for (const factor of powers.keys())
          cost += this.spellings.get(factor)?.expr.size ?? length(factor);
      if (!best || cost < best.cost) best = { groups, cost };
    }
    return best?.groups.filter((group) => group !== Fraction.ZERO);
  }
}

/** Prefers 1 - p to p - 1, and a sum with more plus than minus signs. */
function oriented(expr: Expr): Spelling {
  const terms = termsOf(expr);
  const constant = terms.find((term) => term.kind === "number");
  const negated = terms.filter(isNegated).length;
  const looksNegative = constant ? isNegated(constant) : 2 * negated > terms.length;
  if (looksNegative || negated === terms.length)
    return { expr: flipped(expr), scale: Rational.of(-1) };
  return { expr, scale: Rational.ONE };
}

/** A minus sign goes into a difference, unless that is of the kind 1 - p, which people keep. */
function takesMinusSign(expr: Expr): boolean {
  if (!termsOf(expr).some(isNegated)) return false;
  const isAbbreviation = (term: Expr): boolean => asPower(neg(term))[0].kind === "named";
  return expr.args[0]?.kind !== "number" || expr.args.some(isAbbreviation);
}
