import {
  asPower,
  coefficientOf,
  type Expr,
  factorsOf,
  HALF,
  isNegated,
  isUndefined,
  isZero,
  MINUS_ONE,
  type Node,
  node,
  num,
  ONE,
  same,
  termsOf,
  UNDEFINED,
  ZERO,
} from "./expression.js";
import { integerRoot, Rational } from "./rational.js";

/** A power of a number that would be longer than this stays a power. */
const MAX_EXACT_BITS = 40_000;

/** A term without its numeric coefficient. */
export function coreOf(term: Expr): Expr {
  if (term.kind === "number") return ONE;
  const { args } = term;
  if (term.kind !== "product" || args[0]!.kind !== "number") return term;
  return args.length <= 2 ? (args[1] ?? ONE) : node({ kind: "product" }, args.slice(1));
}

/** The operands, with each sum or each product among them replaced by its own. */
function flattened(operands: readonly Expr[], kind: "sum" | "product"): readonly Expr[] {
  if (!operands.some((operand) => operand.kind === kind)) return operands;
  const parts: Expr[] = [];
  for (const operand of operands) {
    if (operand.kind !== kind) parts.push(operand);
    else for (const part of operand.args) parts.push(part);
  }
  return parts;
}

export function sumOf(operands: readonly Expr[]): Expr {
  const like = new Map<string, { core: Expr; coefficient: Rational; alone: Expr | undefined }>();
  for (const term of flattened(operands, "sum")) {
    if (term.kind === "number" && isZero(term)) continue;
    if (isUndefined(term)) return UNDEFINED;
    const core = coreOf(term);
    const earlier = like.get(core.key);
    const coefficient = earlier
      ? earlier.coefficient.plus(coefficientOf(term))
      : coefficientOf(term);
    like.set(core.key, {
      core: earlier?.core ?? core,
      coefficient,
      alone: earlier ? undefined : term,
    });
  }
  const terms = [...like.values()]
    .filter(({ coefficient }) => coefficient.sign !== 0)
    .map(({ core, coefficient, alone }) => alone ?? mul(num(coefficient), core));
  if (terms.length <= 1) return terms[0] ?? ZERO;
  return terms.some((term) => term.kind === "sum") ? sumOf(terms) : node({ kind: "sum" }, terms);
}

/** Whether a number may be multiplied into a coefficient. */
const staysExact = (coefficient: Rational, number: Expr): boolean =>
  coefficient.isOne || coefficient.bits < MAX_EXACT_BITS || isZero(number);

export function productOf(operands: readonly Expr[]): Expr {
  let coefficient = Rational.ONE;
  const like = new Map<string, Expr>();
  let merged: Set<string> | undefined;
  // While the coefficient is a single operand, its node serves again.
  let coefficientNode: Expr | undefined;
  for (const factor of flattened(operands, "product")) {
    if (isUndefined(factor)) return UNDEFINED;
    if (factor.kind === "number" && staysExact(coefficient, factor)) {
      coefficientNode = coefficient.isOne ? factor : undefined;
      coefficient = coefficient.times(factor.value);
      continue;
    }
    const base = factor.kind === "power" ? factor.args[0]! : factor;
    const earlier = like.get(base.key);
    like.set(
      base.key,
      earlier ? raised(base, sumOfExponents(asPower(earlier)[1], asPower(factor)[1])) : factor,
    );
    if (earlier) (merged ??= new Set()).add(base.key);
  }
  if (coefficient.sign === 0) return ZERO;
  const factors = coefficient.isOne ? [] : [coefficientNode ?? num(coefficient)];
  let changed = false;
  like.forEach((factor, key) => {
    // A merged power, such as x^0 or sqrt(2)^2, has yet to be simplified.
    const simplified = merged?.has(key) ? pow(...asPower(factor)) : factor;
    changed ||= !same(factor, simplified);
    factors.push(simplified);
  });
  if (changed && coefficient.bits < MAX_EXACT_BITS) return productOf(factors);
  return factors.length <= 1 ? (factors[0] ?? ONE) : node({ kind: "product" }, factors);
}

function sumOfExponents(a: Expr, b: Expr): Expr {
  if (a.kind === "number" && b.kind === "number") return num(a.value.plus(b.value));
  return sumOf([...spread(a), ...spread(b)]);
}

/** The terms of an exponent, with -(a + b) as -a and -b, so that equal powers cancel. */
function spread(exponent: Expr): Expr[] {
  return termsOf(exponent).flatMap((term) =>
    coreOf(term).kind === "sum"
      ? coreOf(term).args.map((part) => mul(num(coefficientOf(term)), part))
      : [term],
  );
}

const raised = (base: Expr, exponent: Expr): Expr => node({ kind: "power" }, [base, exponent]);

function numericPower(base: Rational, exponent: Rational): Expr | undefined {
  if (base.sign === 0) return exponent.sign < 0 ? UNDEFINED : ZERO;
  if (base.bits * exponent.abs().toNumber() > MAX_EXACT_BITS) return undefined;
  if (exponent.isInteger) return num(base.power(exponent.toNumber()));
  const top = integerRoot(base.num, exponent.den);
  const bottom = integerRoot(base.den, exponent.den);
  return top && bottom ? num(Rational.of(top, bottom).power(Number(exponent.num))) : undefined;
}

export function pow(base: Expr, exponent: Expr): Expr {
  if (isUndefined(base) || isUndefined(exponent)) return UNDEFINED;
  if (isZero(exponent) || same(base, ONE)) return ONE;
  if (same(exponent, ONE)) return base;
  if (exponent.kind !== "number") return raised(base, exponent);
  if (base.kind === "number")
    return numericPower(base.value, exponent.value) ?? raised(base, exponent);
  // Only a whole exponent may move inside: sqrt(x^2) is not x.
  if (!exponent.value.isInteger) return raised(base, exponent);
  if (base.kind === "power") return pow(base.args[0]!, sumOf(spread(mul(base.args[1]!, exponent))));
  if (base.kind === "product") return productOf(base.args.map((factor) => pow(factor, exponent)));
  return raised(base, exponent);
}

export const add = (...terms: Expr[]): Expr => sumOf(terms);
export const mul = (...factors: Expr[]): Expr => productOf(factors);
export const neg = (expr: Expr): Expr => mul(MINUS_ONE, expr);
export const sub = (a: Expr, b: Expr): Expr => add(a, neg(b));
export const div = (a: Expr, b: Expr): Expr => mul(a, pow(b, MINUS_ONE));
export const sqrt = (expr: Expr): Expr => pow(expr, HALF);

/** The negative of a sum, term by term, positive terms first. */
export const flipped = (expr: Expr): Expr => positiveFirst(termsOf(expr).map(neg));

export const positiveFirst = (terms: readonly Expr[]): Expr =>
  sumOf([...terms.filter((term) => !isNegated(term)), ...terms.filter(isNegated)]);

export function total(variable: Node<"index">, body: Expr): Expr {
  return isZero(body) || isUndefined(body) ? body : node({ kind: "total" }, [variable, body]);
}

/** A product as it stands above and below a fraction bar, numbers aside. */
export function overAndUnder(expr: Expr): [over: Expr[], under: Expr[]] {
  const over: Expr[] = [];
  const under: Expr[] = [];
  for (const factor of factorsOf(coreOf(expr))) {
    const [base, exponent] = asPower(factor);
    if (isNegated(exponent) && exponent.kind === "number") under.push(pow(base, neg(exponent)));
    else if (!same(factor, ONE)) over.push(factor);
  }
  return [over, under];
}

/** A product's factors above and below the line, with its coefficient as two whole numbers. */
export function asQuotient(expr: Expr): [over: Expr[], under: Expr[]] | undefined {
  const { num: above, den: below } = coefficientOf(expr);
  const fits = [above, below].every((whole) => Number.isSafeInteger(Number(whole)));
  if (expr.kind !== "product" || !fits) return undefined;
  const [over, under] = overAndUnder(expr);
  const factorsFor = (whole: bigint): Expr[] => (whole === 1n ? [] : [num(Rational.of(whole))]);
  const divisors = [...factorsFor(below), ...under];
  return divisors.length ? [[...factorsFor(above), ...over], divisors] : undefined;
}
