import { Decimal } from "decimal.js";
import type { Expr } from "./expression.js";
import { COMPARISONS, FUNCTIONS, isTest } from "./functions.js";
import { Rational } from "./rational.js";
import { memoisedFold } from "./traverse.js";

/** B₂, B₄, …, from the tangent numbers. */
function evenBernoulli(count: number): Rational[] {
  const tangent = [1n];
  for (let k = 1; k < count; k++) tangent.push(BigInt(k) * tangent[k - 1]!);
  for (let k = 1; k < count; k++)
    for (let j = k; j < count; j++)
      tangent[j] = BigInt(j - k) * tangent[j - 1]! + BigInt(j - k + 2) * tangent[j]!;
  return tangent.map((tangentNumber, at) => {
    const n = BigInt(at + 1);
    const sign = at % 2 ? -1n : 1n;
    return Rational.of(sign * 2n * n * tangentNumber, 4n ** n * (4n ** n - 1n));
  });
}

/** Below this, Γ would take too many steps of its recurrence. */
const LEAST_GAMMA_ARGUMENT = -1000;
/** The library's series take too long for larger arguments. */
const MAX_SERIES_ARGUMENT = 1e4;

const MAX_REMEMBERED = 2000;
const byDigits = new Map<number, Precise>();

/** Arithmetic to a chosen number of digits. */
export class Precise {
  readonly Number: Decimal.Constructor;
  private stirling: { terms: Decimal[]; rootOfTwoPi: Decimal } | undefined;
  private readonly remembered = new Map<string, Decimal>();

  private constructor(readonly digits: number) {
    this.Number = Decimal.clone({ precision: digits, modulo: Decimal.ROUND_FLOOR });
  }

  static to(digits: number): Precise {
    if (!byDigits.has(digits)) byDigits.set(digits, new Precise(digits));
    return byDigits.get(digits)!;
  }

  /** Series are slow, and the claims of a paper ask for the same ones at the same points. */
  private once(key: string, compute: () => Decimal): Decimal {
    const known = this.remembered.get(key);
    if (known) return known;
    if (this.remembered.size >= MAX_REMEMBERED) this.remembered.clear();
    const value = compute();
    this.remembered.set(key, value);
    return value;
  }

  of({ num, den }: Rational): Decimal {
    return new this.Number(String(num)).div(String(den));
  }

  private power(base: Decimal, exponent: Decimal): Decimal {
    if (exponent.eq(0.5)) return base.sqrt();
    if (exponent.isInteger()) return base.pow(exponent);
    return this.once(`${base.valueOf()}^${exponent.valueOf()}`, () => base.pow(exponent));
  }

  gamma(x: Decimal): Decimal {
    return this.once(`Gamma(${x.valueOf()})`, () => this.gammaBySeries(x));
  }

  /** Stirling's series, at an argument raised until the series gives all the digits. */
  private gammaBySeries(x: Decimal): Decimal {
    const isPole = x.isInteger() && x.lte(0);
    if (!x.isFinite() || x.lt(LEAST_GAMMA_ARGUMENT) || isPole) return new this.Number(NaN);
    this.stirling ??= {
      terms: evenBernoulli(Math.ceil(this.digits / 2)).map((b, at) =>
        this.of(b.over(Rational.of((2 * at + 2) * (2 * at + 1)))),
      ),
      rootOfTwoPi: this.Number.acos(-1).times(2).sqrt(),
    };
    const { terms, rootOfTwoPi } = this.stirling;
    let product = new this.Number(1);
    for (; x.lt(this.digits); x = x.plus(1)) product = product.times(x);
    const inverseSquare = x.pow(-2);
    const tail = terms.reduceRight((sum, term) => sum.times(inverseSquare).plus(term)).div(x);
    const logarithm = x.minus(0.5).times(x.ln()).minus(x).plus(tail);
    return logarithm.exp().times(rootOfTwoPi).div(product);
  }

  private call(name: string, args: Decimal[]): Decimal {
    const [x, y, z] = args as [Decimal, Decimal, Decimal];
    if (name === "if" && !x.isNaN()) return x.isZero() ? z : y;
    const isHuge = /^(exp|sin|cos|tan)/.test(name) && x.abs().gt(MAX_SERIES_ARGUMENT);
    if (isHuge || args.some((arg) => arg.isNaN())) return new this.Number(NaN);
    switch (name) {
      case "digamma":
      case "undefined":
        return new this.Number(NaN);
      case "pi":
        return this.Number.acos(-1);
      case "min":
      case "max":
        return this.Number[name](...args);
      case "Gamma":
        return this.gamma(x);
      case "mod":
        return x.mod(y);
      case "log":
        return x.ln();
      case "log10":
        return x.log(10);
      case "log2":
        return x.log(2);
      case "new":
        return x;
      default:
        return x[name as "exp"]();
    }
  }

  /** Makes a function that evaluates at one point. What is not real, or has no value, is NaN. */
  evaluator(values: (name: string) => Decimal | undefined): (expr: Expr) => Decimal {
    return memoisedFold<Decimal>((expr, args) => {
      if (expr.kind === "number") return this.of(expr.value);
      if (expr.kind === "symbol") return new this.Number(values(expr.name) ?? NaN);
      if (expr.kind === "sum") return args.reduce((a, b) => a.plus(b));
      if (expr.kind === "product") return args.reduce((a, b) => a.times(b));
      if (expr.kind === "power") return this.power(args[0]!, args[1]!);
      if (expr.kind !== "call") return args[0]!;
      if (!isTest(expr) || args.some((arg) => arg.isNaN())) return this.call(expr.name, args);
      const { value } = FUNCTIONS.get(expr.name)!;
      // Floats would hide a small difference, so a comparison is given only its sign.
      const operands = COMPARISONS.includes(expr.name)
        ? [args[0]!.cmp(args[1]!), 0]
        : args.map((arg) => arg.toNumber());
      return new this.Number(value(...operands));
    });
  }
}
