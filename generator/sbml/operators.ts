import { add, div, mul, neg, pow, productOf, sub, sumOf } from "../algebra/arithmetic.js";
import { type Expr, isCall, isZero, ONE, same, ZERO } from "../algebra/expression.js";
import { call, isTest } from "../algebra/functions.js";
import { exactWhereWhole, logarithm, root } from "./exact-forms.js";

/** The functions that both sides have, by their MathML name. */
export const SHARED_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ..."exp sin cos tan sinh cosh tanh abs floor min max and or not"
    .split(" ")
    .map((name) => [name, name] as const),
  ...Object.entries({
    ln: "log",
    arcsin: "asin",
    arccos: "acos",
    arctan: "atan",
    arcsinh: "asinh",
    arccosh: "acosh",
    arctanh: "atanh",
    ceiling: "ceil",
    lt: "<",
    leq: "<=",
    gt: ">",
    geq: ">=",
    eq: "==",
    neq: "!=",
  }),
]);

/** SBML lets numbers and truth values stand for each other. */
export const asNumber = (expr: Expr): Expr => (isTest(expr) ? call("if", expr, ONE, ZERO) : expr);
export function asTest(expr: Expr): Expr {
  if (isTest(expr)) return expr;
  const isIndicator = isCall(expr, "if") && same(expr.args[1]!, ONE) && isZero(expr.args[2]!);
  return isIndicator ? expr.args[0]! : call("!=", expr, ZERO);
}

export const allOf = (tests: readonly Expr[]): Expr =>
  tests.reduce((a, b) => call("and", a, b), ONE);
export const anyOf = (tests: readonly Expr[]): Expr =>
  tests.reduce((a, b) => call("or", a, b), ZERO);

export interface Operator {
  readonly least: number;
  readonly most: number;
  readonly isLogical?: boolean;
  readonly apply: (...args: Expr[]) => Expr;
}

const unary = (apply: (x: Expr) => Expr): Operator => ({ least: 1, most: 1, apply });
const binary = (apply: (x: Expr, y: Expr) => Expr): Operator => ({ least: 2, most: 2, apply });
const many = (least: number, apply: (args: Expr[]) => Expr, isLogical = false): Operator => ({
  least,
  most: Infinity,
  isLogical,
  apply: (...args) => apply(args),
});

const inverse = (x: Expr): Expr => div(ONE, x);
function truncated(x: Expr, y: Expr): Expr {
  const size = (z: Expr): Expr => call("abs", exactWhereWhole(z));
  const whole = call("floor", div(size(x), size(y)));
  return call("if", call("<", mul(x, y), ZERO), neg(whole), whole);
}

function shared(name: string): Operator {
  if (name === "min" || name === "max") return many(1, (args) => call(name, ...args));
  if (name === "floor" || name === "ceil") return unary((x) => call(name, exactWhereWhole(x)));
  if (/^\w/.test(name)) return unary((x) => call(name, x));
  return many(1, (given) => {
    const args = given.map(exactWhereWhole);
    return allOf(args.slice(1).map((arg, at) => call(name, args[at]!, arg)));
  });
}

/** A root takes its degree, and a logarithm its base, as a first argument. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ...[...SHARED_FUNCTIONS].map(([theirs, ours]) => [theirs, shared(ours)] as const),
  ...Object.entries<Operator>({
    plus: many(0, sumOf),
    times: many(0, productOf),
    minus: { least: 1, most: 2, apply: (x: Expr, y?: Expr) => (y ? sub(x, y) : neg(x)) },
    divide: binary(div),
    power: binary((x, y) => (same(x, call("exp", ONE)) ? call("exp", y) : pow(x, y))),
    root: binary(root),
    log: binary(logarithm),
    quotient: binary(truncated),
    rem: binary((x, y) => sub(x, mul(y, truncated(x, y)))),
    factorial: unary((x) => call("Gamma", add(x, ONE))),
    ...Object.fromEntries(
      Object.entries({ sec: "cos", csc: "sin", sech: "cosh", csch: "sinh", coth: "tanh" }).map(
        ([name, of]) => [name, unary((x) => inverse(call(of, x)))],
      ),
    ),
    cot: unary((x) => div(call("cos", x), call("sin", x))),
    ...Object.fromEntries(
      Object.entries({
        arcsec: "acos",
        arccsc: "asin",
        arccot: "atan",
        arcsech: "acosh",
        arccsch: "asinh",
        arccoth: "atanh",
      }).map(([name, of]) => [name, unary((x) => call(of, inverse(x)))]),
    ),
    and: many(0, allOf, true),
    or: many(0, anyOf, true),
    xor: many(
      0,
      (tests) => tests.reduce((a, b) => call("!=", asNumber(a), asNumber(b)), ZERO),
      true,
    ),
    not: { ...unary((x) => call("not", x)), isLogical: true },
    implies: { ...binary((x, y) => call("or", call("not", x), y)), isLogical: true },
  }),
]);
