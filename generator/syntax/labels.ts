import { fail } from "../diagnostics/diagnostic.js";
import { between, textOf } from "../diagnostics/source.js";
import { asciiLetter, PUNCTUATION } from "./characters.js";
import type { Cursor } from "./cursor.js";
import { isMark, type Token } from "./lexer.js";
import type { Word } from "./tree.js";

const MAX_LABEL_LENGTH = 200;
const SIGNS = ["+", "-", "<", ">", "<=", ">=", "."];
const BARE = /^(?:[\p{Lu}\p{Ll}\d_ +\-–<>≤≥]|(?<=[<>])=|\.(?!\.))+$/u;
const HELP =
  'Write `index k = 1..50`, `index age = 0-17, 18-64, 65+` or `index city = "New York", Boston`.';

/** A label without the quotes that it may have in a name. */
export const labelText = (label: string): string => label.replace(/^"(.*)"$/, "$1");

/** A text as it stands in `S[…]`. It keeps its quotes only if a formula needs them. */
function asLabel(text: string): string {
  const plain = text.normalize("NFC").trim().replace(/\s+/g, " ");
  const isSpelled = [...plain.replace(/\P{L}/gu, "")].every((letter) => asciiLetter(letter));
  return BARE.test(plain) && isSpelled && !/[-–]>/.test(plain) ? plain : `"${plain}"`;
}

/** What the ways to type one label have in common: `0–4`, `0 - 4` and `"0-4"`. */
export const labelKey = (label: string): string =>
  labelText(label.trim())
    .normalize("NFC")
    .replace(/\s/g, "")
    .replace(/[^ -~]/g, (character) => PUNCTUATION.get(character) ?? character);

/** The label that some tokens spell. */
export function labelOfTokens(tokens: readonly Token[]): string {
  const [first] = tokens;
  if (tokens.length === 1 && first!.kind === "string") return asLabel(first!.text);
  if (tokens.length === 1 && first!.kind === "name") return first!.text;
  const pieces = tokens.map((token) => {
    const text = token.kind === "mark" ? token.text : textOf(token);
    return token.gap === "none" ? text : ` ${text}`;
  });
  return asLabel(pieces.join(""));
}

/** The tokens of the label that starts at a place: a quoted text, or all up to a comma. */
export function labelTokens(tokenAt: (distance: number) => Token | undefined): Token[] {
  if (tokenAt(0)?.kind === "string") return [tokenAt(0)!];
  const tokens: Token[] = [];
  for (let token = tokenAt(0); token; token = tokenAt(tokens.length)) {
    if (token.kind === "string" || isMark(token, ",", "[", "]")) break;
    tokens.push(token);
  }
  return tokens;
}

/** The labels of an `index` statement, read without complaint, since subscripts need them first. */
export function labelsIn(statement: readonly Token[]): string[] {
  return statement.flatMap((token, at) => {
    if (!isMark(token, "=", ",")) return [];
    const tokens = labelTokens((distance) => statement[at + 1 + distance]);
    return tokens.length > 0 ? labelOfTokens(tokens) : [];
  });
}

/** Words side by side, or two numbers, more likely lack a comma than make one label. */
function lacksComma(tokens: readonly Token[]): boolean {
  const hasNumber = tokens.some(({ kind }) => kind === "number");
  return tokens.slice(1).some((token, at) => {
    const before = tokens[at]!;
    if (token.gap === "none" || token.kind !== before.kind) return false;
    return token.kind === "number" || (token.kind === "name" && !hasNumber);
  });
}

export function readLabel(cursor: Cursor): Word {
  const tokens = labelTokens((distance) => cursor.peek(distance));
  if (tokens.length === 0) cursor.expected("a label", HELP);
  tokens.forEach(() => cursor.next());
  const span = between(tokens[0]!, cursor.last);
  const name = labelOfTokens(tokens);
  const hasOtherMark = tokens.some((token) => token.kind === "mark" && !isMark(token, ...SIGNS));
  if (hasOtherMark || lacksComma(tokens))
    fail(
      "syntax",
      span,
      `\`${textOf(span)}\` lacks a comma, or is a label that needs quotes`,
      HELP,
    );
  if (labelKey(name) === "" || name.length > MAX_LABEL_LENGTH)
    fail("bad-index", span, `a label needs 1 to ${MAX_LABEL_LENGTH} characters`, HELP);
  if (/[\p{Cc}\p{Bidi_Control}`]|\(0\)/u.test(name)) {
    const message = "a label cannot hold a control character, a backtick or `(0)`";
    fail("bad-index", span, message, "Leave that out.");
  }
  return { name, span };
}
