import type { Span } from "../../diagnostics/source.js";
import { asciiLetter, PUNCTUATION } from "../characters.js";
import { LAYOUT, LETTERS, MARKS, ROW_END } from "./commands.js";

export interface Lexeme extends Span {
  readonly kind: "letter" | "number" | "mark" | "command";
  /** The plain form: `beta` for `\beta` and `β`, and `*` for `\cdot`. */
  readonly text: string;
  /** Whether a blank stands before it. */
  readonly spaced: boolean;
}

const BLANK = new RegExp(String.raw`[\s\u200B-\u200D\u2060-\u2062\uFEFF]+|${LAYOUT}`, "y");
const OPENING = /\\(?:m?left|[bB]igg?l)\s*(?:\||\\vert)$|\\lvert$/;
const ROW = new RegExp(ROW_END, "y");
const DIGITS = String.raw`(?:\d+|\.\d+)(?:(?:\.|\{[,.]\})\d+|(?:\\[, ;]|~)\d{3}(?!\d))*`;
const NUMBER = new RegExp(String.raw`${DIGITS}(?:[eE][-+−]?\d+(?![\d.^_]))?`, "y");
const COMMAND = /\\(operatorname(?=\*)|[a-zA-Z]+|[^])(?:(?<=operatorname)\*)?/y;
/** Braces around one bracket or sign only change its spacing. */
const BRACED_MARK = /\{(?:\\[bB]igg?[lr]?)?([()[\]])\}/y;

/** Reads the lexemes of a piece of LaTeX. `text` is as long as the span, and stands for it. */
export class Scanner {
  private at = 0;
  private ahead: Lexeme | undefined;

  constructor(
    private readonly span: Span,
    private readonly text: string,
  ) {}

  /** Where the last lexeme that was taken ends. */
  get end(): number {
    return this.span.start + this.at;
  }

  peek(): Lexeme | undefined {
    return (this.ahead ??= this.read());
  }

  next(): Lexeme {
    const lexeme = this.peek()!;
    this.moveTo(lexeme.end);
    return lexeme;
  }

  isAt(...marks: string[]): boolean {
    const lexeme = this.peek();
    return lexeme?.kind === "mark" && marks.includes(lexeme.text);
  }

  /** Whether the next lexeme is set as an opening bracket, as `\left|` is. */
  isOpening(): boolean {
    const { end = this.end } = this.peek() ?? {};
    return OPENING.test(this.text.slice(this.at, end - this.span.start));
  }

  take(mark: string): boolean {
    const isNext = this.isAt(mark);
    if (isNext) this.next();
    return isNext;
  }

  /** Takes the text that comes next, if a sticky pattern matches it. */
  match(pattern: RegExp): RegExpExecArray | null {
    const found = this.find(pattern, this.at);
    if (found) this.moveTo(this.end + found[0].length);
    return found;
  }

  moveTo(offset: number): void {
    this.at = offset - this.span.start;
    this.ahead = undefined;
  }

  private find(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  private read(): Lexeme | undefined {
    let at = this.at;
    for (let blank; (blank = this.find(BLANK, at));) at += blank[0].length;
    if (at >= this.text.length) return undefined;
    const [kind, text, length] = this.classify(at);
    const start = this.span.start + at;
    const { source } = this.span;
    return { kind, text, source, start, end: start + length, spaced: at > this.at };
  }

  private classify(at: number): [kind: Lexeme["kind"], text: string, length: number] {
    const row = this.find(ROW, at);
    if (row) return ["mark", "\\\\", row[0].length];
    const number = this.find(NUMBER, at)?.[0];
    if (number) return ["number", number, number.length];
    const braced = this.find(BRACED_MARK, at);
    if (braced) return ["mark", braced[1]!, braced[0].length];
    const command = this.find(COMMAND, at);
    if (command) {
      const [{ length }, name] = command as unknown as [string, string];
      if (LETTERS.has(name)) return ["letter", LETTERS.get(name)!, length];
      return MARKS.has(name) ? ["mark", MARKS.get(name)!, length] : ["command", name, length];
    }
    const character = String.fromCodePoint(this.text.codePointAt(at)!);
    const letter = /[\p{Lu}\p{Ll}∆]/u.test(character) && asciiLetter(character);
    if (letter) return ["letter", letter, character.length];
    if (character === "∞") return ["command", "infty", 1];
    const pair = this.text.slice(at, at + 2);
    if (["<=", ">=", "!=", "=="].includes(pair)) return ["mark", pair, 2];
    return ["mark", PUNCTUATION.get(character) ?? character, character.length];
  }
}
