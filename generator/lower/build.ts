// Constructors for values and statements. Unlike those of `Expr`, they keep operations in order.
import { Rational } from "../algebra/rational.js";
import type {
  Entry,
  Invocation,
  Literal,
  Local,
  Operation,
  Procedure,
  Range,
  Statement,
  Value,
} from "./routine.js";

export const integer = (value: number): Literal => ({ kind: "number", value: Rational.of(value) });
export const decimal = (value: number): Literal => ({
  kind: "number",
  value: Rational.fromNumber(value),
  isFraction: false,
});
export const option = (value: string | boolean): Value => ({ kind: "option", value });
export const list = <F = never>(args: readonly Value<F>[]): Value<F> => ({ kind: "list", args });
export const entry = (array: Local, at: Value): Entry => ({ kind: "entry", array, at });

/** Without a name it gets one with a space, which no quantity of a spec or of storage has. */
export function local(label: string, name = `local ${label}`): Local {
  return { kind: "local", name, label };
}

export function operation(operator: string, ...args: Value[]): Operation {
  return { kind: "operation", operator, args };
}

export function invoke<F = never>(procedure: Procedure, ...args: Value<F>[]): Invocation<F> {
  return { kind: "invocation", procedure, args };
}

export const subroutine = (name: string, ...args: Value[]): Value => ({
  kind: "subroutine",
  name,
  args,
});

export const plus = (a: Value, b: Value): Value => operation("+", a, b);
export const minus = (a: Value, b: Value): Value => operation("-", a, b);
export const times = (a: Value, b: Value): Value => operation("*", a, b);
export const over = (a: Value, b: Value): Value => operation("/", a, b);

export const isLiteralZero = (value: Value): boolean =>
  value.kind === "number" && value.value.sign === 0;

const isOperation = (value: Value, operator: string): value is Operation =>
  value.kind === "operation" && value.operator === operator;

export const negate = (a: Value): Value =>
  isOperation(a, "negate") ? a.args[0]! : operation("negate", a);

/** a times b, from left to right: with b = c·d/e it is ((a·c)·d)/e, which needs no brackets. */
export function timesEach(a: Value, b: Value): Value {
  if (!isOperation(b, "*") && !isOperation(b, "/")) return times(a, b);
  return operation(b.operator, timesEach(a, b.args[0]!), b.args[1]!);
}

/** A multiple of a value, with its sign outside and no multiplication by 1. */
export function scaled(factor: Value, value: Value): Value {
  if (isOperation(factor, "negate")) return negate(scaled(factor.args[0]!, value));
  return factor.kind === "number" && factor.value.isOne ? value : timesEach(factor, value);
}

/** Adds terms from left to right, and subtracts those that are negated. */
export function added(terms: readonly Value[]): Value {
  if (terms.length === 0) return integer(0);
  return terms.reduce((sum, term) =>
    isOperation(term, "negate") ? minus(sum, term.args[0]!) : plus(sum, term),
  );
}

/** Like `added`, but −a + b becomes b − a, which is the same number for one operation less. */
export function addedCheaply(terms: readonly Value[]): Value {
  const [first, second] = terms;
  const swaps = first && second && isOperation(first, "negate") && !isOperation(second, "negate");
  return added(swaps ? [second, first, ...terms.slice(2)] : terms);
}

export function declare<F = never>(local: Local, value: Value<F>): Statement<F> {
  return { kind: "let", local, value, isMutable: false };
}

export function declareMutable<F = never>(local: Local, value: Value<F>): Statement<F> {
  return { kind: "let", local, value, isMutable: true };
}

export function assign<F = never>(
  target: Local | Entry,
  value: Value<F>,
  adds = false,
): Statement<F> {
  return { kind: "assign", target, value, adds };
}

export function perform<F = never>(procedure: Procedure, ...args: Value<F>[]): Statement<F> {
  return { kind: "call", value: invoke(procedure, ...args) };
}

export function loop<F = never>(range: Range, body: readonly Statement<F>[]): Statement<F> {
  return { kind: "loop", range, body };
}

export const comment = (text: string): Statement => ({ kind: "comment", text, isHeading: false });
export const heading = (text: string): Statement => ({ kind: "comment", text, isHeading: true });

const SUM = local("sum");

/** Sums a term over a range. An entry is written once, at the end. */
export function summation<F = never>(
  target: Local | Entry,
  range: Range,
  term: Value<F>,
): Statement<F>[] {
  if (target.kind === "local") {
    return [declareMutable(target, integer(0)), loop(range, [assign(target, term, true)])];
  }
  return [{ kind: "block", body: [...summation(SUM, range, term), assign(target, SUM)] }];
}
