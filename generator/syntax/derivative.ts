import type { Cursor } from "./cursor.js";
import { ExpressionParser } from "./expressions.js";
import { isMark, isWord } from "./lexer.js";
import type { Reference, Syntax } from "./tree.js";

export interface Derivative {
  readonly target: Reference;
  /** The q of `D^q`. */
  readonly order: Syntax | undefined;
}

function caputo(cursor: Cursor, expressions: ExpressionParser): Derivative {
  cursor.next();
  cursor.expect("^");
  return { order: expressions.primary(), target: expressions.reference(true) };
}

function primed(cursor: Cursor, expressions: ExpressionParser): Derivative {
  const target = expressions.reference(true);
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
  const above = isMark(cursor.peek(), "/") ? undefined : expressions.reference(true);
  if (isBracketed) cursor.expect(")");
  cursor.expect("/");
  const hasDt = cursor.takeWord("dt") || (cursor.takeWord("d") && cursor.takeWord("t"));
  if (!hasDt) cursor.expected("`dt`");
  return { target: above ?? expressions.reference(true), order: undefined };
}

/** Reads `S'`, `dS/dt`, `d/dt S` or `D^q S`, if the statement starts with one. */
export function readDerivative(
  cursor: Cursor,
  expressions: ExpressionParser,
): Derivative | undefined {
  const { tokens } = cursor;
  if (["D", "D_t"].includes(tokens[0]!.text) && isMark(tokens[1], "^"))
    return caputo(cursor, expressions);
  const equals = tokens.findIndex((token) => isMark(token, "="));
  const left = equals < 0 ? tokens : tokens.slice(0, equals);
  if (left.some((token) => isMark(token, "'"))) return primed(cursor, expressions);
  return left.some((token) => isMark(token, "/")) ? quotient(cursor, expressions) : undefined;
}
