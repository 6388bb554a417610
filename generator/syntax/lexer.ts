import type { Reporter } from "../diagnostics/diagnostic.js";
import type { Source, Span } from "../diagnostics/source.js";
import { PUNCTUATION } from "./characters.js";
import { spelled, STARS } from "./names.js";

export interface Token extends Span {
  readonly kind: "name" | "number" | "string" | "mark" | "invalid";
  /** The plain form: ASCII for a name, the content of a string. */
  readonly text: string;
  /** What stands before it: nothing, blanks, a line break, or a line break and an indent. */
  readonly gap: "none" | "space" | "line" | "indent";
}

const BLANK = /(?:[\s\u200B-\u200D\u2060\u2061\uFEFF\u00AD]|#.*)+|[\u2062]/y;
const NUMBER = /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−–]?\d+)?/y;
const SUPERSCRIPT = /[⁺⁻]?[⁰¹²³⁴-⁹]+/y;
const LETTERS = /[\p{Lu}\p{Ll}\p{Lo}_∆][\p{Lu}\p{Ll}\p{Lo}\p{M}\w∆₀-₉ₐ-ₜᵢ-ᵪⱼ]*/u;
const NAME = new RegExp(LETTERS.source + STARS, "uy");
const STRING = /"([^"\n]*)"|[“”„«]([^“”»"\n]*)[“”»"]/y;

export function tokenize(source: Source, reporter: Reporter): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let at = 0;
  let gap = "line" as Token["gap"];
  const push = (kind: Token["kind"], plain: string, length: number): void => {
    tokens.push({ kind, text: plain, gap, source, start: at, end: at + length });
    at += length;
    gap = "none";
  };
  const reject = (length: number, message: string, help: string): void => {
    reporter.report("syntax", source.span(at, at + length), message, help);
    const lineEnd = text.indexOf("\n", at);
    push("invalid", "", (lineEnd < 0 ? text.length : lineEnd) - at);
  };

  const readBlank = ([blank]: RegExpExecArray): void => {
    at += blank.length;
    if (blank.includes("\n")) gap = blank.endsWith("\n") ? "line" : "indent";
    else if (gap === "none") gap = "space";
  };
  const readSuperscript = ([typed]: RegExpExecArray): void => {
    push("mark", "^", 0);
    if (typed.startsWith("⁻")) push("mark", "-", 0);
    push("number", typed.replace(/[⁺⁻]/, "").normalize("NFKC"), typed.length);
  };
  const readName = ([typed]: RegExpExecArray): void => {
    const name = spelled(typed);
    if (name) return push("name", name, typed.length);
    const message = `the name \`${typed}\` has no ASCII spelling`;
    reject(typed.length, message, "Use Latin or Greek letters in names.");
  };
  const readMark = (): void => {
    const longestFirst = [3, 2, 1].map((length) => text.slice(at, at + length));
    const typed = longestFirst.find((piece) => PUNCTUATION.has(piece));
    if (typed) return push("mark", PUNCTUATION.get(typed)!, typed.length);
    const codePoint = text.codePointAt(at)!;
    const character = String.fromCodePoint(codePoint);
    if (/["“”„«]/.test(character))
      return reject(1, "this quote is not closed on its line", 'End the text with `"`.');
    const code = codePoint.toString(16).toUpperCase().padStart(4, "0");
    const message = `unexpected character \`${character}\` (U+${code})`;
    reject(1, message, "Remove it. Comments start with `#`.");
  };
  const readers: [pattern: RegExp, read: (found: RegExpExecArray) => void][] = [
    [BLANK, readBlank],
    [NUMBER, ([typed]) => push("number", typed.replace(/[−–]/, "-"), typed.length)],
    [STRING, (found) => push("string", found[1] ?? found[2]!, found[0].length)],
    [SUPERSCRIPT, readSuperscript],
    [NAME, readName],
  ];
  const readNext = (): void => {
    for (const [pattern, read] of readers) {
      pattern.lastIndex = at;
      const found = pattern.exec(text);
      if (found) return read(found);
    }
    readMark();
  };

  while (at < text.length) readNext();
  return tokens;
}

export const isMark = (token: Token | undefined, ...marks: string[]): boolean =>
  token?.kind === "mark" && marks.includes(token.text);

export const isWord = (token: Token | undefined, word: string): boolean =>
  token?.kind === "name" && token.text === word;
