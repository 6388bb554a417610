import { CLOSERS } from "./characters.js";
import { isMark, isWord, type Token } from "./lexer.js";

export const KEYWORDS: readonly string[] = [
  ..."model param state let output order infected dfe time".split(" "),
  ..."scenario guess at input index claim".split(" "),
];

const OPERATORS = "+ - * / ^ , = ~= : < <= > >= == !=".split(" ");

export const hasMark = (tokens: readonly Token[], mark: string): boolean =>
  tokens.some((token) => isMark(token, mark));

/** The keyword that the statement starting at a token has, if any. */
export function keywordAt(tokens: readonly Token[], at = 0): string | undefined {
  const word = tokens[at]?.kind === "name" ? tokens[at].text.toLowerCase() : "";
  if (word === "origin" || word === "deterministic")
    return tokens[at + 1]?.kind === "string" ? word : undefined;
  // These are not reserved, so a state may have their name.
  const isBeforeName = tokens[at + 1]?.kind === "name";
  if (["history", "control", "derivative"].includes(word)) return isBeforeName ? word : undefined;
  if (/^m(?:in|ax)imi[sz]e$/.test(word)) {
    const isObjective = isBeforeName || !(hasMark(tokens, "=") || hasMark(tokens, "->"));
    return isObjective ? word.replace("s", "z") : undefined;
  }
  if (word === "when") return hasMark(tokens, ":") && !hasMark(tokens, "->") ? word : undefined;
  if (isMark(tokens[at + 1], "+") && hasMark(tokens, "->")) return undefined;
  return KEYWORDS.includes(word) && !isMark(tokens[at + 1], "->", "'", "[") ? word : undefined;
}

/** `output param k = 1` declares a parameter that is also a column. */
export const isOutputParam = (tokens: readonly Token[]): boolean =>
  keywordAt(tokens) === "output" && keywordAt(tokens, 1) === "param" && tokens[2]?.kind === "name";

/** 1 for a bracket that opens, and -1 for one that closes. */
export const depthChange = (token: Token): number =>
  Number(isMark(token, "(", "[", "{")) - Number(isMark(token, ")", "]", "}"));

export const startsLine = (token: Token | undefined): boolean =>
  !token || token.gap === "line" || token.gap === "indent";

/**
 * For each opening bracket, where it closes. One that never does must not swallow the rest of the
 * file.
 */
function closings(tokens: readonly Token[]): Map<number, number> {
  const closed = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach((token, at) => {
    if (token.kind !== "mark") return;
    if (CLOSERS[token.text]) open.push(at);
    else if (open.length && isMark(token, ")", "]", "}")) closed.set(open.pop()!, at);
  });
  return closed;
}

/** Groups tokens into statements, joining continued lines. */
export function splitStatements(tokens: readonly Token[]): Token[][] {
  const closed = closings(tokens);
  const statements: Token[][] = [];
  let current: Token[] = [];
  let openUntil = -1;
  tokens.forEach((token, at) => {
    const next = tokens[at + 1];
    openUntil = Math.max(openUntil, closed.get(at) ?? -1);
    const isOpen = openUntil > at;
    // Equations copied from a paper end in the punctuation of their sentence.
    const isPunctuation =
      startsLine(next) && (isMark(token, ".") || (isMark(token, ",") && !keywordAt(current)));
    const ends = !isOpen && (isMark(token, ";") || isPunctuation);
    if (!ends) current.push(token);
    const endsLabel = isMark(token, "+") && keywordAt(current) === "index";
    const goesOn =
      isOpen ||
      !startsLine(next) ||
      (isMark(token, ...OPERATORS) && !endsLabel) ||
      isWord(token, "and") ||
      isWord(token, "or") ||
      (next?.gap === "indent" && isMark(next, "+", "-", "*", "/"));
    if ((ends || !goesOn || !next) && current.length) {
      statements.push(current);
      current = [];
    }
  });
  return statements;
}
