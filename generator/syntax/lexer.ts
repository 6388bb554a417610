import type { Reporter } from "../diagnostics/diagnostic.js";
import type { Source, Span } from "../diagnostics/source.js";
import { PUNCTUATION } from "./characters.js";
import * as latex from "./latex/tokens.js";
import { spelled, STARS } from "./names.js";

export interface Token extends Span {
  readonly kind: "name" | "number" | "string" | "mark" | "invalid";
  /** The plain form: ASCII for a name, the content of a string. */
  readonly text: string;
  /** What stands before it: nothing, blanks, a line break, or a line break and an indent. */
  readonly gap: "none" | "space" | "line" | "indent";
  /** Whether it is LaTeX, or stands after LaTeX's spacing. */
  readonly isLatex?: boolean;
}

type Reader = [pattern: RegExp, read: (found: RegExpExecArray) => void, applies?: () => boolean];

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
  let isLatex = false;
  const push = (kind: Token["kind"], plain: string, length: number): void => {
    const token = { kind, text: plain, gap, source, start: at, end: at + length };
    tokens.push(isLatex ? { ...token, isLatex } : token);
    isLatex = false;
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
    // Spacing at the end of a line says nothing about the next.
    if (blank.includes("\n")) isLatex = false;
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
    isLatex ||= typed.endsWith("_") && text[at + typed.length] === "{";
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
  const startsLine = (): boolean => gap === "line" || gap === "indent";
  const skip = ([typed]: RegExpExecArray): void => {
    at += typed.length;
    if (gap === "none") gap = "space";
  };
  const readLatex = (plain: string, length: number): void => {
    isLatex = true;
    push("mark", plain, length);
  };
  const readBreak = (found: RegExpExecArray): void => {
    skip(found);
    gap = "line";
  };
  const readSpacing = (found: RegExpExecArray): void => {
    skip(found);
    isLatex = true;
  };
  const isInFormula = (): boolean => !startsLine() || isMark(tokens.at(-1), "=");
  const isComment = (): boolean => {
    if (startsLine() || tokens.at(-1)?.kind === "number") return startsLine();
    return /[\\&$]/.test(text.slice(text.lastIndexOf("\n", at) + 1, at));
  };
  const latexReaders: Reader[] = [
    [latex.CASES, () => readLatex("cases", latex.lengthOfCases(text, at)), isInFormula],
    [latex.BREAK, readBreak],
    [latex.SPACING, readSpacing],
    [latex.COMMENT, skip, isComment],
    [latex.COMMAND, ([typed]) => readLatex(latex.markOf(typed), typed.length)],
  ];
  const readers: Reader[] = [
    [BLANK, readBlank],
    ...(latex.MAY_HOLD_LATEX.test(text) ? latexReaders : []),
    [NUMBER, ([typed]) => push("number", typed.replace(/[−–]/, "-"), typed.length)],
    [STRING, (found) => push("string", found[1] ?? found[2]!, found[0].length)],
    [SUPERSCRIPT, readSuperscript],
    [NAME, readName],
  ];
  const readNext = (): void => {
    for (const [pattern, read, applies] of readers) {
      pattern.lastIndex = at;
      const found = pattern.exec(text);
      if (found && applies?.() !== false) return read(found);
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
