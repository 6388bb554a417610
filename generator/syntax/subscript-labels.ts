import { between, textOf } from "../diagnostics/source.js";
import type { Cursor } from "./cursor.js";
import { labelOfTokens, labelTokens } from "./labels.js";
import { isMark, type Token } from "./lexer.js";
import type { Syntax } from "./tree.js";
import { declaredLabel, RESERVED, type Vocabulary } from "./vocabulary.js";

function isLabel(tokens: readonly Token[], vocabulary: Vocabulary): boolean {
  const [first, second, third] = tokens as [Token, Token?, Token?];
  if (!second) return first.kind === "string" || RESERVED.slice(1).includes(first.text);
  // Only the index can tell whether `5-1` is a label or a difference.
  const isArithmetic = first.kind === "number" && isMark(second, "-") && third?.kind === "number";
  if (isArithmetic && tokens.length === 3) return false;
  if (isMark(first, "-") && second.kind === "number" && !third) return false;
  const isOpenEnded = isMark(tokens.at(-1), "+") || isMark(first, "<", ">", "<=", ">=");
  const typed = textOf(between(first, tokens.at(-1)!));
  return isOpenEnded || declaredLabel(vocabulary, typed) !== undefined;
}

/** Reads a subscript that is no formula, such as `65+` or `"New York"`, if one is next. */
export function takeLabel(cursor: Cursor, vocabulary: Vocabulary): Syntax | undefined {
  const tokens = labelTokens((distance) => cursor.peek(distance));
  if (tokens.length === 0 || !isLabel(tokens, vocabulary)) return undefined;
  tokens.forEach(() => cursor.next());
  return { kind: "label", name: labelOfTokens(tokens), span: cursor.since(tokens[0]!) };
}
