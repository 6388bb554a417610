import type { Reporter } from "../diagnostics/diagnostic.js";
import type { Source, Span } from "../diagnostics/source.js";
import { asciiLetter, PUNCTUATION } from "./characters.js";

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
const NAME = /[\p{Lu}\p{Ll}\p{Lo}_∆][\p{Lu}\p{Ll}\p{Lo}\p{M}\w∆₀-₉ₐ-ₜᵢ-ᵪⱼ]*/uy;
const STRING = /"([^"\n]*)"|[“”„«]([^“”»"\n]*)[“”»"]/y;

function plainName(typed: string): string | undefined {
  if (/^\w+$/.test(typed)) return typed;
  const letters = [...typed.replace(/(?<!_)[ₐ-ₜᵢ-ᵪⱼ]+/gu, "_$&")].map(asciiLetter);
  return letters.includes(undefined) ? undefined : letters.join("");
}

export function tokenize(source: Source, reporter: Reporter): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let at = 0;
  let gap = "line" as Token["gap"];
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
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
  for (let found; at < text.length;) {
    if ((found = match(BLANK))) {
      at += found[0].length;
      if (found[0].includes("\n")) gap = found[0].endsWith("\n") ? "line" : "indent";
      else if (gap === "none") gap = "space";
    } else if ((found = match(NUMBER)))
      push("number", found[0].replace(/[−–]/, "-"), found[0].length);
    else if ((found = match(STRING))) push("string", found[1] ?? found[2]!, found[0].length);
    else if ((found = match(SUPERSCRIPT))) {
      push("mark", "^", 0);
      if (found[0].startsWith("⁻")) push("mark", "-", 0);
      push("number", found[0].replace(/[⁺⁻]/, "").normalize("NFKC"), found[0].length);
    } else if ((found = match(NAME))) {
      const name = plainName(found[0]);
      if (name) push("name", name, found[0].length);
      else
        reject(
          found[0].length,
          `the name \`${found[0]}\` has no ASCII spelling`,
          "Use Latin or Greek letters in names.",
        );
    } else {
      const typed = [3, 2, 1]
        .map((length) => text.slice(at, at + length))
        .find((piece) => PUNCTUATION.has(piece));
      const character = String.fromCodePoint(text.codePointAt(at)!);
      const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
      if (typed) push("mark", PUNCTUATION.get(typed)!, typed.length);
      else if (/["“”„«]/.test(character))
        reject(1, "this quote is not closed on its line", 'End the text with `"`.');
      else
        reject(
          1,
          `unexpected character \`${character}\` (U+${code})`,
          "Remove it. Comments start with `#`.",
        );
    }
  }
  return tokens;
}

export const isMark = (token: Token | undefined, ...marks: string[]): boolean =>
  token?.kind === "mark" && marks.includes(token.text);

export const isWord = (token: Token | undefined, word: string): boolean =>
  token?.kind === "name" && token.text === word;
