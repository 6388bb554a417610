import { between } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import type { Guesses } from "./guesses.js";
import { isMark, isWord } from "./lexer.js";
import { depthChange } from "./lines.js";
import type { Word } from "./tree.js";
import { type Definition, namesBehind, type Vocabulary } from "./vocabulary.js";

/** How far ahead the token after a name's subscripts and `(t)` is. */
function pastName(cursor: Cursor, at: number): number {
  at++;
  if (isMark(cursor.peek(at), "[")) {
    while (cursor.peek(at) && !isMark(cursor.peek(at), "]")) at++;
    at++;
  }
  const hasTime = isMark(cursor.peek(at), "(") && isWord(cursor.peek(at + 1), "t");
  return hasTime && isMark(cursor.peek(at + 2), ")") ? at + 3 : at;
}

/** The names of `(S, I[a], R(t))`, and its length in tokens, if such brackets come next. */
function argumentsAhead(cursor: Cursor): { names: string[]; length: number } | undefined {
  if (!isMark(cursor.peek(), "(")) return undefined;
  const names: string[] = [];
  let at = 0;
  do {
    const token = cursor.peek(at + 1);
    if (token?.kind !== "name") return undefined;
    names.push(token.text);
    at = pastName(cursor, at + 1);
  } while (isMark(cursor.peek(at), ","));
  return isMark(cursor.peek(at), ")") ? { names, length: at + 1 } : undefined;
}

/**
 * Whether the name of a function, which is next, is called. One that is also a let may stand alone,
 * and after `let f(t, I) = …` also as `f(t)`, `f(0)` or before a factor in brackets.
 */
export function isCallAhead(cursor: Cursor, { isAlsoLet, formals }: Definition): boolean {
  if (!isAlsoLet) return true;
  if (!isMark(cursor.peek(1), "(")) return false;
  if (formals[0] !== "t") return true;
  let commas = 0;
  for (let at = 2, depth = 1; depth > 0 && cursor.peek(at); at++) {
    depth += depthChange(cursor.peek(at)!);
    if (depth === 1 && isMark(cursor.peek(at), ",")) commas++;
  }
  return commas === formals.length - 1;
}

/** Papers write a let as a function of what it depends on: `beta(I)`. Passes over such brackets. */
export function readLetCall(
  cursor: Cursor,
  { name, span }: Word,
  vocabulary: Vocabulary,
  guesses: Guesses,
): void {
  const ahead = argumentsAhead(cursor);
  if (!ahead || ahead.names.join() === "t") return;
  const behind = namesBehind(vocabulary, name);
  const isCall = ahead.names.every((argument) => argument === "t" || behind.has(argument));
  guesses.called(between(span, cursor.peek(ahead.length - 1)!), name, !isCall);
  if (isCall) for (let k = 0; k < ahead.length; k++) cursor.next();
}
