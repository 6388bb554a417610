import { pow } from "./arithmetic.js";
import { Budget } from "./budget.js";
import { type Expr, HALF, integerOf, isUndefined, type Node, num, same } from "./expression.js";
import { factorise, type FactorProposer } from "./factor.js";
import { DivisionByZero, type Factor, Fraction } from "./fraction.js";
import { exponentsOf, MAX_DEGREE, monomialOf, Polynomial } from "./polynomial.js";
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
  private readonly factors = new Map<string, Factor>();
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
    if ([...fraction.powers.values()].some((exponent) => Math.abs(exponent) > MAX_DEGREE))
      this.budget.spend(Infinity);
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

  monomial(monomial: bigint): Fraction {
    const powers = exponentsOf(monomial).map(
      ([variable, exponent]) =>
        [this.intern(new Polynomial([[monomialOf(variable), 1n]], this.budget)), exponent] as const,
    );
    return new Fraction(Rational.ONE, new Map(powers));
  }

  private intern(polynomial: Polynomial): Factor {
    const { key } = polynomial;
    if (!this.factors.has(key)) this.factors.set(key, { polynomial, origins: [] });
    return this.factors.get(key)!;
  }

  /** A polynomial in factored form. `likely` factors are tried first. */
  factored(polynomial: Polynomial, likely: readonly Factor[] = []): Fraction {
    if (polynomial.isZero) return Fraction.ZERO;
    const [[monomial, coefficient], primitive] = polynomial.primitive();
    const found = [this.monomial(monomial).scaled(Rational.of(coefficient))];
    let rest = primitive;
    for (const factor of likely.filter((candidate) => candidate.polynomial.terms.length > 1)) {
      let quotient = rest.dividedBy(factor.polynomial);
      while (quotient) {
        found.push(Fraction.of(factor));
        rest = quotient;
        quotient = rest.dividedBy(factor.polynomial);
      }
    }
    const parts = this.factors.has(rest.key) ? [rest] : factorise(rest, this.options.propose);
    return Fraction.product([...found, ...parts.map((part) => Fraction.of(this.intern(part)))]);
  }

  /** The numerator, multiplied out. */
  expanded(fraction: Fraction): Polynomial {
    const start = new Polynomial([[0n, 1n]], this.budget).scaled(fraction.coefficient.num);
    return fraction.above.reduce(
      (product, f) => product.times(f.polynomial.power(fraction.powers.get(f)!)),
      start,
    );
  }

  sum(operands: readonly Fraction[]): Fraction {
    const terms = operands.filter((term) => !term.isZero);
    if (terms.length <= 1) return terms[0] ?? Fraction.ZERO;
    const common = commonPart(terms);
    const residues = terms.map((term) => term.over(common));
    const expansions = residues.map((residue) => this.expanded(residue));
    const result = this.factored(Polynomial.sum(expansions, this.budget), common.below);
    const [only, ...others] = result.powers;
    if (only && only[1] === 1 && others.length === 0 && only[0].origins.length < MAX_ORIGINS) {
      only[0].origins.push(
        residues.map((residue) => residue.scaled(Rational.ONE.over(result.coefficient))),
      );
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
    for (const [factor, exponent] of powers) {
      const { least, uses } = counts.get(factor) ?? { least: exponent, uses: 0 };
      counts.set(factor, { least: Math.min(least, exponent), uses: uses + 1 });
    }
  }
  const shared = [...counts].filter(([, { least, uses }]) => least < 0 || uses === terms.length);
  return new Fraction(
    Rational.of(top, bottom),
    new Map(shared.map(([factor, { least }]) => [factor, least])),
  );
}
