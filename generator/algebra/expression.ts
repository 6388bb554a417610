import { hashOf, type Key, seedOf } from "./hash.js";
import { Rational } from "./rational.js";

/**
 * The values that a subscript runs over: `first`, `first + 1`, …, shown as labels where there are
 * any.
 */
export interface Axis {
  readonly name: string;
  readonly first: number;
  readonly size: number;
  readonly labels?: readonly string[];
}

type Shape =
  | { readonly kind: "number"; readonly value: Rational }
  | { readonly kind: "symbol"; readonly name: string }
  | { readonly kind: "sum" }
  | { readonly kind: "product" }
  | { readonly kind: "power" }
  | { readonly kind: "call"; readonly name: string }
  | { readonly kind: "named"; readonly name: string; readonly axes: readonly Axis[] }
  | { readonly kind: "index"; readonly name: string; readonly axis: Axis }
  | { readonly kind: "element"; readonly name: string; readonly axes: readonly Axis[] }
  | { readonly kind: "total" };

/**
 * A node of an immutable, shared graph. Sums and products keep the order they were written in,
 * while `key` ignores it. A `named` node abbreviates its first argument, and any others are its
 * subscripts. A `total` sums its second argument over its first.
 */
export type Expr = Shape & {
  readonly args: readonly Expr[];
  readonly key: Key;
  /** How many names and numbers it prints as. */
  readonly size: number;
  /** How many of its sums subtract a term, other than in the manner of 1 - p. Each hides a sign. */
  readonly differences: number;
};

export type Node<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

const SEEDS = { sum: seedOf("sum "), product: seedOf("product "), power: seedOf("power ") };

/** Builds a node as given. The constructors in `arithmetic.ts` and `functions.ts` also simplify. */
export function node<S extends Shape>(shape: S, args: readonly Expr[] = []): S & Expr {
  const { kind } = shape;
  const isDifference =
    kind === "sum" && args.some(isNegated) && !args.some((term) => term.kind === "number");
  let differences = Number(isDifference);
  if (kind !== "named")
    for (let at = 0; at < args.length; at++) differences += args[at]!.differences;
  const size = printedSize(kind, args);
  // Nearly all nodes are of these kinds, which have no details.
  if (kind === "sum" || kind === "product" || kind === "power") {
    const key = hashOf(SEEDS[kind], args, kind !== "power");
    return { kind, args, key, size, differences };
  }
  const key = hashOf(`${kind} ${detailOf(shape)}`, args);
  return Object.assign(shape, { args, key, size, differences }) as S & Expr;
}

/** What tells a node from others of its kind with the same arguments. */
function detailOf(shape: Shape): string {
  if (shape.kind === "number") return shape.value.toString();
  if (shape.kind !== "index") return "name" in shape ? shape.name : "";
  const { name, first, size } = shape.axis;
  return `${shape.name} ${name} ${first} ${size}`;
}

function printedSize(kind: Shape["kind"], args: readonly Expr[]): number {
  if (args.length === 0 || kind === "named" || kind === "element") return 1;
  let size = kind === "call" ? 1 : 0;
  for (let at = 0; at < args.length; at++) size += args[at]!.size;
  // A factor or exponent of -1 prints as a sign or a fraction bar.
  const isNegative = kind === "product" && args[0]!.key === MINUS_ONE.key;
  const isReciprocal = kind === "power" && args[1]!.key === MINUS_ONE.key;
  return isNegative || isReciprocal ? size - 1 : size;
}

/** Exponents and most coefficients are small whole numbers, whose nodes serve again. */
const MAX_SHARED_INTEGER = 16;
const sharedIntegers = new Map<number, Node<"number">>();

export function num(value: Rational | number | bigint): Node<"number"> {
  let whole = NaN;
  if (!(value instanceof Rational)) whole = Number(value);
  else if (value.isInteger) whole = Number(value.num);
  const shared = sharedIntegers.get(whole);
  if (shared) return shared;
  const made = node({
    kind: "number",
    value: value instanceof Rational ? value : Rational.of(value),
  });
  if (Math.abs(whole) <= MAX_SHARED_INTEGER) sharedIntegers.set(whole, made);
  return made;
}

export const symbol = (name: string): Node<"symbol"> => node({ kind: "symbol", name });
export const named = (
  name: string,
  body: Expr,
  axes: readonly Axis[] = [],
  at: readonly Expr[] = [],
): Node<"named"> => node({ kind: "named", name, axes }, [body, ...at]);
export const indexVariable = (name: string, axis: Axis): Node<"index"> =>
  node({ kind: "index", name, axis });
export const element = (
  name: string,
  axes: readonly Axis[],
  subscripts: readonly Expr[],
): Node<"element"> => node({ kind: "element", name, axes }, subscripts);

export const ZERO: Expr = num(0);
export const ONE: Expr = num(1);
export const MINUS_ONE: Expr = num(-1);
export const HALF: Expr = num(Rational.of(1, 2));
/** The result of dividing by zero. It spreads to whatever is built from it. */
export const UNDEFINED: Expr = node({ kind: "call", name: "undefined" });

export const same = (a: Expr, b: Expr): boolean => a.key === b.key;
export const isZero = (expr: Expr): boolean => expr.key === ZERO.key;
export const isUndefined = (expr: Expr): boolean =>
  expr.kind === "call" && expr.key === UNDEFINED.key;
export const isCall = (expr: Expr, name: string): boolean =>
  expr.kind === "call" && expr.name === name;

export function termsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "sum") return expr.args;
  return isZero(expr) ? [] : [expr];
}

export const factorsOf = (expr: Expr): readonly Expr[] =>
  expr.kind === "product" ? expr.args : [expr];

export const asPower = (expr: Expr): [base: Expr, exponent: Expr] =>
  expr.kind === "power" ? [expr.args[0]!, expr.args[1]!] : [expr, ONE];

export const integerOf = (expr: Expr): number | undefined =>
  expr.kind === "number" && expr.value.isInteger ? expr.value.toNumber() : undefined;

export function coefficientOf(term: Expr): Rational {
  const first = term.kind === "product" ? term.args[0]! : term;
  return first.kind === "number" ? first.value : Rational.ONE;
}

export const isNegated = (term: Expr): boolean => coefficientOf(term).sign < 0;

export function unnamed(expr: Expr): Expr {
  while (expr.kind === "named") expr = expr.args[0]!;
  return expr;
}

/** Each formula once, in the order in which it first comes. */
export const distinct = <T extends Expr>(exprs: readonly T[]): T[] => [
  ...new Map(exprs.map((expr) => [expr.key, expr])).values(),
];
