import { fail } from "../diagnostics/diagnostic.js";
import { type Span, textOf } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import { ExpressionParser } from "./expressions.js";
import { operatorNamed } from "./latex/derivatives.js";
import { isMark, isWord, type Token } from "./lexer.js";
import { isFractionalOperator, type OperatorSyntax, type Reference, type Syntax } from "./tree.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Derivative {
  readonly target: Reference;
  /** The q of `D^q`. */
  readonly order: Syntax | undefined;
  readonly marks?: OperatorSyntax | undefined;
}

/** What stands before the order: `D^`, `D_t^`, `D_*^`, or one of those after `^C` or `{}^C_0`. */
const OPERATOR = /^(?:\{\})?(?:_?0)?(?:\^\{?([A-Za-z]+?)\}?(?:_?0)?)?D(?:_t|_\*)?\^$/;
const MAX_OPERATOR_TOKENS = 10;

export const SUPPORTED_DERIVATIVES =
  "Kermack reads first, Caputo, Caputo-Fabrizio, Atangana-Baleanu and power-law " +
  "fractal-fractional derivatives by time.";

export function refuseOperator(span: Span, operator: string): never {
  const message = `\`${textOf(span)}\` is a ${operator} derivative, which is not supported`;
  fail("syntax", span, message, SUPPORTED_DERIVATIVES);
}

/**
 * Takes the operator of a fractional derivative, if the statement starts with one. Gives its
 * letters.
 */
function takeOperator(cursor: Cursor): string | undefined {
  const [first] = cursor.tokens as [Token];
  if (!/^(?:[{^]|D_?t?$|_0)/.test(first.text)) return undefined;
  let typed = "";
  for (const [at, { text }] of cursor.tokens.slice(0, MAX_OPERATOR_TOKENS).entries()) {
    const found = OPERATOR.exec((typed += text));
    if (!found) continue;
    for (let taken = 0; taken <= at; taken++) cursor.next();
    return found[1] ?? "";
  }
  return undefined;
}

/** The q of `D^q_t`. */
function orderOf(cursor: Cursor, expressions: ExpressionParser, vocabulary: Vocabulary): Syntax {
  const token = cursor.peek();
  if (token?.kind === "name" && /._t$/.test(token.text) && !vocabulary.has(token.text))
    cursor.replace(1, [{ ...token, text: token.text.slice(0, -2), end: token.end - 1 }]);
  const order = expressions.primary();
  cursor.takeWord("_t");
  return order;
}

function operand(cursor: Cursor, expressions: ExpressionParser): Reference {
  if (!isMark(cursor.peek(), "(", "[")) return expressions.target();
  const [target, other] = expressions.bracketed(() => expressions.target());
  if (other) fail("syntax", other.span, "a derivative is of one state", "Give each an equation.");
  return target as Reference;
}

/** What follows `D^`: `q S`, or for a fractal-fractional derivative `(q, tau) S`. */
function fractional(
  label: string,
  cursor: Cursor,
  expressions: ExpressionParser,
  vocabulary: Vocabulary,
): Derivative {
  const operator = operatorNamed(label);
  if (!isFractionalOperator(operator)) refuseOperator(cursor.since(cursor.tokens[0]!), operator);
  const mayBePair = operator === "fractal_fractional" && isMark(cursor.peek(), "(", "{");
  const [order, dimension, more] = mayBePair
    ? expressions.bracketed()
    : [orderOf(cursor, expressions, vocabulary)];
  if (more)
    fail(
      "syntax",
      more.span,
      "this derivative has an order and a dimension",
      "Write `^FFP D^(alpha, tau) S`.",
    );
  cursor.takeWord("_t");
  const marks = label
    ? { kind: "derivative" as const, operator, ...(dimension && { dimension }) }
    : undefined;
  return { order, marks, target: operand(cursor, expressions) };
}

/** `d^q S/dt^q`. */
function fractionalQuotient(cursor: Cursor, expressions: ExpressionParser): Derivative {
  cursor.next();
  cursor.expect("^");
  const order = expressions.primary();
  const above = isMark(cursor.peek(), "/") ? undefined : operand(cursor, expressions);
  cursor.expect("/");
  expectDt(cursor);
  cursor.expect("^");
  const { span } = expressions.primary();
  if (textOf(span) !== textOf(order.span))
    fail("syntax", span, "the two orders of this derivative differ", "Write `d^q S/dt^q`.");
  if (textOf(span) === "2") refuseOperator(cursor.since(cursor.tokens[0]!), "second");
  return { order, target: above ?? operand(cursor, expressions) };
}

function expectDt(cursor: Cursor): void {
  const hasDt = cursor.takeWord("dt") || (cursor.takeWord("d") && cursor.takeWord("t"));
  if (!hasDt) cursor.expected("`dt`");
}

/** `Ṡ`, unless that is a name of its own. */
function dotted(
  cursor: Cursor,
  expressions: ExpressionParser,
  vocabulary: Vocabulary,
): Derivative | undefined {
  const token = cursor.peek()!;
  const text = token.text.replace(/_dot(?=_|$)/, "");
  const hasDot = token.kind === "name" && textOf(token).normalize("NFD").includes("\u0307");
  if (!hasDot || vocabulary.has(token.text)) return undefined;
  cursor.replace(1, [{ ...token, text }]);
  return { target: expressions.target(), order: undefined };
}

function primed(cursor: Cursor, expressions: ExpressionParser): Derivative {
  const target = expressions.target();
  cursor.expect("'");
  if (isMark(cursor.peek(), "(") && isWord(cursor.peek(1), "t")) expressions.bracketed();
  return { target, order: undefined };
}

function quotient(cursor: Cursor, expressions: ExpressionParser): Derivative | undefined {
  // Word writes the quotient as (dS(t))/dt.
  const isBracketed = isMark(cursor.peek(), "(");
  const head = cursor.peek(isBracketed ? 1 : 0);
  if (head?.kind !== "name" || !head.text.startsWith("d")) return undefined;
  if (isBracketed) cursor.next();
  const withoutD = { ...head, text: head.text.slice(1), start: head.start + 1 };
  cursor.replace(1, head.text === "d" ? [] : [withoutD]);
  const above = isMark(cursor.peek(), "/") ? undefined : expressions.target();
  if (isBracketed) cursor.expect(")");
  cursor.expect("/");
  expectDt(cursor);
  return { target: above ?? expressions.target(), order: undefined };
}

/**
 * Reads `S'`, `dS/dt`, `d/dt S`, `Ṡ`, `D^q S` or `d^q S/dt^q`, if the statement starts with one.
 */
export function readDerivative(
  cursor: Cursor,
  expressions: ExpressionParser,
  vocabulary: Vocabulary,
): Derivative | undefined {
  const { tokens } = cursor;
  const label = takeOperator(cursor);
  if (label !== undefined) return fractional(label, cursor, expressions, vocabulary);
  if (isWord(tokens[0], "d") && isMark(tokens[1], "^"))
    return fractionalQuotient(cursor, expressions);
  const equals = tokens.findIndex((token) => isMark(token, "="));
  const left = equals < 0 ? tokens : tokens.slice(0, equals);
  if (left.some((token) => isMark(token, "'"))) return primed(cursor, expressions);
  if (left.some((token) => isMark(token, "/"))) return quotient(cursor, expressions);
  return dotted(cursor, expressions, vocabulary);
}
