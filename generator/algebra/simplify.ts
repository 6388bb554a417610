import { div, flipped, mul, neg, overAndUnder, pow, productOf, sumOf } from "./arithmetic.js";
import { withinBudget } from "./budget.js";
import {
  asPower,
  type Expr,
  factorsOf,
  integerOf,
  isNegated,
  num,
  termsOf,
  UNDEFINED,
} from "./expression.js";
import { Field, type FieldOptions } from "./field.js";
import { DivisionByZero } from "./fraction.js";
import { memoisedFold, withArgs } from "./traverse.js";
import { familiarOr, shortest } from "./writer.js";

/** The work allowed for factoring grows with the formula, up to a limit. */
const workFor = ({ size }: Expr): number => Math.min(20_000, 1500 + 60 * size);
/** Grouping never shrinks more terms than this to less than the formula that we have. */
const mostTermsFor = ({ size }: Expr): number => 30 + 3 * size;
/** A fraction up to this size is read at a glance. */
const SHORT_FRACTION = 8;

/** -a - b as -(a + b). */
export const withSignOutside = (expr: Expr): Expr =>
  termsOf(expr).every(isNegated) ? neg(flipped(expr)) : expr;

/** A term's factors, numbers aside, as whole powers by the key of their base. */
function powersIn(term: Expr): Map<string, readonly [base: Expr, exponent: number]> {
  const powers = new Map<string, readonly [Expr, number]>();
  for (const factor of factorsOf(term)) {
    if (factor.kind === "number") continue;
    const [base, exponent] = asPower(factor);
    const whole = integerOf(exponent);
    if (whole === undefined) powers.set(factor.key, [factor, 1]);
    else powers.set(base.key, [base, whole]);
  }
  return powers;
}

/** A sum with the factors that all its terms share taken out. Nothing is multiplied out. */
export function withCommonFactors(expr: Expr): Expr {
  if (expr.kind !== "sum") return expr;
  const [first, ...others] = expr.args.map(powersIn);
  const shared = [...first!].flatMap(([key, [base, exponent]]) => {
    const all = [exponent, ...others.map((powers) => powers.get(key)?.[1] ?? 0)];
    if (!all.every((k) => k * exponent > 0)) return [];
    return [pow(base, num(all.reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a))))];
  });
  const common = productOf(shared);
  return mul(common, withSignOutside(sumOf(expr.args.map((term) => div(term, common)))));
}

/** One factored fraction, or undefined where that takes more work than allowed. */
export function factored(
  expr: Expr,
  options: FieldOptions = {},
  work = workFor(expr),
): Expr | undefined {
  const field = new Field(work, options);
  try {
    const fraction = withinBudget(() => field.withoutSquaredRoots(field.from(expr)));
    return fraction && fraction.length <= mostTermsFor(expr) ? field.write(fraction) : undefined;
  } catch (error) {
    if (error instanceof DivisionByZero) return UNDEFINED;
    throw error;
  }
}

const isQuotient = (term: Expr): boolean => overAndUnder(term)[1].length > 0;

/** Chooses between an expression's `plain` form and its form as one `fraction`. */
function bestForm(expr: Expr, plain: Expr, fraction: Expr, options: FieldOptions): Expr {
  const quotients = expr.kind === "sum" ? expr.args.filter(isQuotient) : [];
  if (quotients.length === 0) return shortest(fraction, plain);
  // A common denominator hides what each term means, so it has to pay.
  const others = expr.args.filter((term) => !isQuotient(term));
  const partly =
    quotients.length > 1 && others.length > 0 ? factored(sumOf(quotients), options) : undefined;
  const apart = partly ? familiarOr(plain, withSignOutside(sumOf([partly, ...others]))) : plain;
  return fraction.size <= SHORT_FRACTION ? shortest(fraction, apart) : familiarOr(apart, fraction);
}

/**
 * Makes a function that gives the shortest of the equal forms it finds, working from the inside
 * out.
 */
export function simplifier(options: FieldOptions = {}): (expr: Expr) => Expr {
  // What holds a part that was too large to factor is too large as well.
  const visit = memoisedFold<{ form: Expr; tooLarge: boolean }>(
    (expr, parts) => {
      if (parts.length === 0) return { form: expr, tooLarge: false };
      const forms = parts.map(({ form }) => form);
      const inner = withArgs(expr, forms);
      // A power of a factored sum repeats its exponent on each factor.
      const rebuilt = expr.kind === "power" && inner.size > expr.size ? expr : inner;
      const plain = shortest(withCommonFactors(rebuilt), rebuilt);
      if (parts.some(({ tooLarge }) => tooLarge)) return { form: plain, tooLarge: true };
      if (expr.kind !== "sum" && expr.kind !== "product") return { form: plain, tooLarge: false };
      const fraction = factored(rebuilt, options);
      if (!fraction) return { form: plain, tooLarge: true };
      return { form: bestForm(rebuilt, plain, fraction, options), tooLarge: false };
    },
    (expr) => (expr.kind === "named" || expr.kind === "element" ? [] : expr.args),
  );
  return (expr) => shortest(visit(expr).form, expr);
}

export const simplify = (expr: Expr, options?: FieldOptions): Expr => simplifier(options)(expr);
