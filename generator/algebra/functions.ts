import { digamma, gamma, modulo } from "../../runtime/numerics/special.js";
import { add, div, mul, neg, pow, sqrt, sub } from "./arithmetic.js";
import {
  distinct,
  type Expr,
  isUndefined,
  isZero,
  MINUS_ONE,
  node,
  num,
  ONE,
  same,
  UNDEFINED,
  ZERO,
} from "./expression.js";
import { Rational } from "./rational.js";

interface Definition {
  /** How many arguments it takes; "many" is at least one. */
  readonly arity: number | "many";
  readonly value: (...args: number[]) => number;
  /** The derivative of a smooth function of one argument. */
  readonly slope?: (x: Expr) => Expr;
  /** Its value at numbers, where that is rational. */
  readonly exact?: (...args: Rational[]) => Rational | undefined;
}

/** The call that stands for `X(t - lag)`. No spec can spell it. As a number, it is X at rest. */
export const DELAY = "#delay";

const square = (x: Expr): Expr => pow(x, num(2));
const truth = (holds: boolean): Rational => (holds ? Rational.ONE : Rational.ZERO);

/** Its one rational value at a rational point is `is`, at `at`. */
function smooth(
  value: (x: number) => number,
  slope: (x: Expr) => Expr,
  at = 0,
  is = 0,
): Definition {
  return {
    arity: 1,
    value,
    slope,
    exact: (x) => (x.compare(Rational.of(at)) === 0 ? Rational.of(is) : undefined),
  };
}

/** The whole number k for which x is base^k, if there is one. */
export function wholeLogarithm(x: Rational, base: bigint): Rational | undefined {
  if (x.sign <= 0 || (x.num > 1n && x.den > 1n)) return undefined;
  let k = 0;
  let rest = x.num * x.den;
  for (; rest % base === 0n; rest /= base) k++;
  return rest === 1n ? Rational.of(x.den > 1n ? -k : k) : undefined;
}

/** Unlike a quotient of natural logarithms, it is exact at the powers of its base. */
const logarithm = (base: number, value: (x: number) => number): Definition => ({
  arity: 1,
  value,
  slope: (x) => div(ONE, mul(x, call("log", num(base)))),
  exact: (x) => wholeLogarithm(x, BigInt(base)),
});

function comparison(holds: (a: number, b: number) => boolean): Definition {
  return {
    arity: 2,
    value: (a, b) => Number(holds(a, b)),
    exact: (a, b) => truth(holds(a.compare(b), 0)),
  };
}

const MAX_EXACT_GAMMA = 2000n;

function exactGamma(x: Rational): Rational | undefined {
  if (!x.isInteger || x.num < 1n || x.num > MAX_EXACT_GAMMA) return undefined;
  let factorial = 1n;
  for (let k = 2n; k < x.num; k++) factorial *= k;
  return Rational.of(factorial);
}

const extreme = (value: Definition["value"], direction: number): Definition => ({
  arity: "many",
  value,
  exact: (...all) => all.reduce((best, next) => (next.compare(best) === direction ? next : best)),
});

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries<Definition>({
    exp: smooth(Math.exp, (x) => call("exp", x), 0, 1),
    log: smooth(Math.log, (x) => div(ONE, x), 1, 0),
    sin: smooth(Math.sin, (x) => call("cos", x)),
    cos: smooth(Math.cos, (x) => neg(call("sin", x)), 0, 1),
    tan: smooth(Math.tan, (x) => add(ONE, square(call("tan", x)))),
    asin: smooth(Math.asin, (x) => div(ONE, sqrt(sub(ONE, square(x))))),
    acos: smooth(Math.acos, (x) => div(MINUS_ONE, sqrt(sub(ONE, square(x)))), 1, 0),
    atan: smooth(Math.atan, (x) => div(ONE, add(ONE, square(x)))),
    sinh: smooth(Math.sinh, (x) => call("cosh", x)),
    cosh: smooth(Math.cosh, (x) => call("sinh", x), 0, 1),
    tanh: smooth(Math.tanh, (x) => sub(ONE, square(call("tanh", x)))),
    asinh: smooth(Math.asinh, (x) => div(ONE, sqrt(add(square(x), ONE)))),
    acosh: smooth(Math.acosh, (x) => div(ONE, sqrt(sub(square(x), ONE))), 1, 0),
    atanh: smooth(Math.atanh, (x) => div(ONE, sub(ONE, square(x)))),
    log10: logarithm(10, Math.log10),
    log2: logarithm(2, Math.log2),
    Gamma: {
      arity: 1,
      value: gamma,
      slope: (x) => mul(call("Gamma", x), call("digamma", x)),
      exact: exactGamma,
    },
    digamma: { arity: 1, value: digamma, slope: () => UNDEFINED },
    abs: { arity: 1, value: Math.abs, exact: (x) => x.abs() },
    min: extreme(Math.min, -1),
    max: extreme(Math.max, 1),
    floor: { arity: 1, value: Math.floor, exact: (x) => x.floor() },
    ceil: { arity: 1, value: Math.ceil, exact: (x) => x.negated().floor().negated() },
    mod: {
      arity: 2,
      value: modulo,
      exact: (a, b) => (b.sign ? a.minus(b.times(a.over(b).floor())) : undefined),
    },
    if: { arity: 3, value: (test, yes, no) => (test ? yes : no) },
    pi: { arity: 0, value: () => Math.PI },
    new: { arity: 1, value: (x) => x, slope: () => ONE },
    [DELAY]: { arity: 2, value: (x) => x },
    undefined: { arity: 0, value: () => NaN },
    "<": comparison((a, b) => a < b),
    "<=": comparison((a, b) => a <= b),
    ">": comparison((a, b) => a > b),
    ">=": comparison((a, b) => a >= b),
    "==": comparison((a, b) => a === b),
    "!=": comparison((a, b) => a !== b),
    and: {
      arity: 2,
      value: (a, b) => Number(!!a && !!b),
      exact: (a, b) => truth(!!a.sign && !!b.sign),
    },
    or: {
      arity: 2,
      value: (a, b) => Number(!!a || !!b),
      exact: (a, b) => truth(!!a.sign || !!b.sign),
    },
    not: { arity: 1, value: (a) => Number(!a), exact: (a) => truth(!a.sign) },
  }),
);

export const COMPARISONS: readonly string[] = ["<", "<=", ">", ">=", "==", "!="];

/** These jump, so the last bit of an argument can decide their value. */
export const STEPS: readonly string[] = [...COMPARISONS, "floor", "ceil", "mod"];

export const isTest = (expr: Expr): boolean =>
  expr.kind === "call" &&
  (COMPARISONS.includes(expr.name) || ["and", "or", "not"].includes(expr.name));

export function call(name: string, ...args: Expr[]): Expr {
  if (name === "if") {
    const [test, yes, no] = args as [Expr, Expr, Expr];
    if (test.kind === "number") return isZero(test) ? no : yes;
    return same(yes, no) ? yes : node({ kind: "call", name }, args);
  }
  if (args.some(isUndefined)) return UNDEFINED;
  if (name === "and" || name === "or") {
    const settled = args.findIndex((arg) => arg.kind === "number");
    if (settled >= 0)
      return isZero(args[settled]!) === (name === "and") ? args[settled]! : args[1 - settled]!;
  }
  if (name === "min" || name === "max") {
    args = distinct(args);
    if (args.length === 1) return args[0]!;
  }
  if (name === "new" && isZero(args[0]!)) return ZERO;
  const numbers = args.flatMap((arg) => (arg.kind === "number" ? [arg.value] : []));
  const exact =
    numbers.length === args.length ? FUNCTIONS.get(name)!.exact?.(...numbers) : undefined;
  return exact ? num(exact) : node({ kind: "call", name }, args);
}
