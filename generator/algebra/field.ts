import { pow } from "./arithmetic.js";
import { Budget } from "./budget.js";
import { type Expr, HALF, integerOf, isUndefined, type Node, num, same } from "./expression.js";
import { factorise, type FactorProposer } from "./factor.js";
import { DivisionByZero, type Factor, Fraction } from "./fraction.js";
import { exponentsOf, type Monomial, monomialOf, UNIT } from "./monomial.js";
import { MAX_DEGREE, Polynomial, termOf } from "./polynomial.js";
import { integerGcd, Rational } from "./rational.js";
import { memoisedFold } from "./traverse.js";
import { Writer } from "./writer.js";

/** A fractional exponent that is longer makes its whole power an atom, not a power of a root. */
const MAX_ROOT_EXPONENT_BITS = 16;
const MAX_ORIGINS = 4;
const WORD_BITS = 64;

export interface FieldOptions {
  /** Symbols in the order in which products should show them. */
  readonly readingOrder?: readonly Expr[];
  /** Abbreviations to treat as symbols. All others are looked through. */
  readonly isOpaque?: (name: string) => boolean;
  readonly propose?: FactorProposer | undefined;
}

/**
 * Exact rational functions of atoms. An atom is a symbol or whatever is not rational, such as
 * exp(x). Atoms count as independent, so a zero here is a true zero, while a non-zero result with
 * atoms may still vanish.
 */
export class Field {
  readonly atoms: Expr[] = [];
  readonly budget: Budget;
  /** The abbreviations that were looked through, so that results can be written in them again. */
  readonly abbreviations: [Node<"named">, Fraction][] = [];
  readonly from: (expr: Expr) => Fraction;
  private readonly variables = new Map<string, number>();
  /** By the hash of their polynomials. */
  private readonly factors = new Map<number, Factor[]>();
  private readonly variableFactors: Factor[] = [];
  private readonly writer = new Writer(this);

  constructor(
    work: number,
    readonly options: FieldOptions = {},
  ) {
    this.budget = new Budget(work);
    this.from = memoisedFold(
      (expr, args) => this.convert(expr, args),
      (expr) => this.rationalArguments(expr),
    );
  }

  private rationalArguments(expr: Expr): readonly Expr[] {
    if (expr.kind === "named") return this.options.isOpaque?.(expr.name) ? [] : expr.args;
    if (expr.kind === "power")
      return Math.abs(integerOf(expr.args[1]!) ?? Infinity) < MAX_DEGREE ? [expr.args[0]!] : [];
    return expr.kind === "sum" || expr.kind === "product" ? expr.args : [];
  }

  private convert(expr: Expr, args: Fraction[]): Fraction {
    this.budget.spend(1);
    if (isUndefined(expr)) throw new DivisionByZero("division by zero");
    if (expr.kind === "number") return new Fraction(expr.value);
    if (expr.kind === "sum") return this.sum(args);
    if (expr.kind === "product") return this.bounded(Fraction.product(args));
    if (expr.kind === "named" && args[0]) {
      this.abbreviations.push([expr, args[0]]);
      return args[0];
    }
    if (expr.kind !== "power") return this.atom(expr);
    const [base, exponent] = expr.args as [Expr, Expr];
    if (args[0]) {
      this.budget.spend((args[0].coefficient.bits * Math.abs(integerOf(exponent)!)) / WORD_BITS);
      return this.bounded(args[0].power(integerOf(exponent)!));
    }
    if (exponent.kind !== "number") return this.atom(expr);
    const { value } = exponent;
    if (value.isInteger || value.bits > MAX_ROOT_EXPONENT_BITS) return this.atom(expr);
    const root = this.atom(pow(base, num(Rational.of(1, value.den))));
    return root.power(Number(value.num));
  }

  private bounded(fraction: Fraction): Fraction {
    for (const exponent of fraction.powers.values())
      if (Math.abs(exponent) > MAX_DEGREE) this.budget.spend(Infinity);
    this.budget.spend(fraction.powers.size);
    return fraction;
  }

  variable(atom: Expr): number {
    if (!this.variables.has(atom.key)) this.variables.set(atom.key, this.atoms.push(atom) - 1);
    return this.variables.get(atom.key)!;
  }

  atom(expr: Expr): Fraction {
    return this.monomial(monomialOf(this.variable(expr)));
  }

  monomial(monomial: Monomial): Fraction {
    return new Fraction(Rational.ONE, this.powersOf(monomial));
  }

  private powersOf(monomial: Monomial): Map<Factor, number> {
    const powers = new Map<Factor, number>();
    exponentsOf(monomial).forEach((power) => powers.set(this.factorOf(power[0]), power[1]));
    return powers;
  }

  private factorOf(variable: number): Factor {
    return (this.variableFactors[variable] ??= this.intern(
      new Polynomial([termOf(monomialOf(variable), 1n)], this.budget),
    ));
  }

  private known(polynomial: Polynomial): Factor | undefined {
    return this.factors.get(polynomial.hash)?.find((one) => one.polynomial.equals(polynomial));
  }

  private intern(polynomial: Polynomial): Factor {
    const known = this.known(polynomial);
    if (known) return known;
    const { hash } = polynomial;
    const factor: Factor = { polynomial, origins: [] };
    this.factors.set(hash, (this.factors.get(hash) ?? []).concat(factor));
    return factor;
  }

  /** A polynomial in factored form. `likely` factors are tried first. */
  factored(polynomial: Polynomial, likely: readonly Factor[] = []): Fraction {
    if (polynomial.isZero) return Fraction.ZERO;
    const { content, rest: primitive } = polynomial.primitive();
    const powers = this.powersOf(content.monomial);
    const include = (factor: Factor): unknown => powers.set(factor, (powers.get(factor) ?? 0) + 1);
    let rest = primitive;
    for (const factor of likely) {
      if (factor.polynomial.terms.length === 1) continue;
      for (let quotient; (quotient = rest.dividedBy(factor.polynomial)); rest = quotient)
        include(factor);
    }
    const known = this.known(rest);
    if (known) include(known);
    else for (const part of factorise(rest, this.options.propose)) include(this.intern(part));
    return new Fraction(Rational.of(content.coefficient), powers);
  }

  /** The numerator, multiplied out. */
  expanded({ coefficient, powers }: Fraction): Polynomial {
    const terms = coefficient.sign === 0 ? [] : [termOf(UNIT, coefficient.num)];
    let product = new Polynomial(terms, this.budget);
    powers.forEach((exponent, { polynomial }) => {
      if (exponent > 0) product = product.times(polynomial.power(exponent));
    });
    return product;
  }

  sum(operands: readonly Fraction[]): Fraction {
    const terms = operands.filter((term) => !term.isZero);
    if (terms.length <= 1) return terms[0] ?? Fraction.ZERO;
    const common = commonPart(terms);
    const residues = terms.map((term) => term.over(common));
    const expansions = residues.map((residue) => this.expanded(residue));
    const result = this.factored(Polynomial.sum(expansions, this.budget), common.below);
    const [only] = result.powers.size === 1 ? result.above : [];
    if (only && result.powers.get(only) === 1 && only.origins.length < MAX_ORIGINS) {
      const scale = Rational.ONE.over(result.coefficient);
      only.origins.push(residues.map((residue) => residue.scaled(scale)));
    }
    return result.times(common);
  }

  difference(a: Fraction, b: Fraction): Fraction {
    return this.sum([a, b.negated()]);
  }

  substitute(fraction: Fraction, variable: number, value: Fraction): Fraction {
    const parts = [...fraction.powers].map(([factor, exponent]) => {
      if (factor.polynomial.degree(variable) === 0) return Fraction.of(factor, exponent);
      const coefficients = factor.polynomial.coefficients(variable);
      const terms = coefficients.map((part, k) => this.factored(part).times(value.power(k)));
      return this.sum(terms).power(exponent);
    });
    return Fraction.product(parts).scaled(fraction.coefficient);
  }

  /** The same function with no square of a square root left in its numerator. */
  withoutSquaredRoots(fraction: Fraction): Fraction {
    for (let variable = this.atoms.length - 1; variable >= 0; variable--) {
      const root = this.atoms[variable]!;
      if (root.kind !== "power" || !same(root.args[1]!, HALF)) continue;
      const affected = fraction.part(
        (factor, k) => k > 0 && factor.polynomial.degree(variable) > 0,
      );
      const coefficients = this.expanded(affected).coefficients(variable);
      if (coefficients.length < 3) continue;
      const square = this.from(root.args[0]!);
      const single = this.atom(root);
      const terms = coefficients.map((part, k) =>
        this.factored(part).times(square.power(k >> 1).times(single.power(k % 2))),
      );
      return this.withoutSquaredRoots(fraction.over(affected).times(this.sum(terms)));
    }
    return fraction;
  }

  /**
   * Runs a step with an allowance of its own. Undefined if that is not enough, or if it divides by
   * zero.
   */
  attempt<T>(work: number, step: () => T): T | undefined {
    try {
      return this.budget.attempt(work, step);
    } catch (error) {
      if (error instanceof DivisionByZero) return undefined;
      throw error;
    }
  }

  /** The shortest expression found for it. */
  write(fraction: Fraction): Expr {
    return this.writer.write(fraction);
  }
}

function commonPart(terms: readonly Fraction[]): Fraction {
  const counts = new Map<Factor, { least: number; uses: number }>();
  let top = 0n;
  let bottom = 1n;
  for (const { coefficient, powers } of terms) {
    top = integerGcd(top, coefficient.num);
    bottom *= coefficient.den / integerGcd(bottom, coefficient.den);
    powers.forEach((exponent, factor) => {
      const count = counts.get(factor);
      if (!count) counts.set(factor, { least: exponent, uses: 1 });
      else {
        count.least = Math.min(count.least, exponent);
        count.uses++;
      }
    });
  }
  const shared = new Map<Factor, number>();
  counts.forEach(({ least, uses }, factor) => {
    if (least < 0 || uses === terms.length) shared.set(factor, least);
  });
  return new Fraction(Rational.of(top, bottom), shared);
}
