import { fail } from "../diagnostics/diagnostic.js";
import { between, type Span, textOf } from "../diagnostics/source.js";
import { isMark, isWord, type Token } from "./lexer.js";
import type { Word } from "./tree.js";

/** Reads the tokens of one statement. */
export class Cursor {
  /** The unread tokens, last first. */
  private readonly ahead: Token[];
  last: Token;

  constructor(readonly tokens: readonly Token[]) {
    this.ahead = tokens.toReversed();
    this.last = tokens[0]!;
  }

  peek(distance = 0): Token | undefined {
    return this.ahead[this.ahead.length - 1 - distance];
  }

  next(): Token {
    this.last = this.ahead.pop()!;
    return this.last;
  }

  /** Puts other tokens in the place of the next ones. */
  replace(count: number, tokens: readonly Token[]): void {
    this.ahead.splice(-count, count, ...tokens.toReversed());
  }

  take(mark: string): boolean {
    const isNext = isMark(this.peek(), mark);
    if (isNext) this.next();
    return isNext;
  }

  takeWord(word: string): boolean {
    const isNext = isWord(this.peek(), word);
    if (isNext) this.next();
    return isNext;
  }

  takeString(): string | undefined {
    return this.peek()?.kind === "string" ? this.next().text : undefined;
  }

  expect(mark: string, help?: string): void {
    if (!this.take(mark)) this.expected(`\`${mark}\``, help);
  }

  word(what = "a name"): Word {
    if (this.peek()?.kind !== "name") this.expected(what);
    const token = this.next();
    return { name: token.text, span: token };
  }

  commaSeparated<T>(item: () => T): T[] {
    const items = [item()];
    while (this.take(",")) items.push(item());
    return items;
  }

  since(start: Span): Span {
    return between(start, this.last);
  }

  expected(what: string, help?: string): never {
    const found = this.peek();
    const span = found ?? this.last.source.span(this.last.end);
    const instead = found ? `found \`${textOf(found) || found.text}\`` : "the line ends";
    fail("syntax", span, `expected ${what}, but ${instead}`, help);
  }

  end(): void {
    const help = isMark(this.peek(), ",")
      ? "Inside a formula, write decimals with a point: `0.32`."
      : undefined;
    if (this.peek()) this.expected("the end of the statement", help);
  }
}
