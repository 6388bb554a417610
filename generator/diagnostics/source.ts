export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A named text whose lines end in LF. */
export class Source {
  readonly text: string;
  private lineStarts: number[] | undefined;

  constructor(
    readonly name: string,
    text: string,
  ) {
    this.text = text.replace(/^\uFEFF/, "").replace(/\r\n?|[\u0085\u2028\u2029\v\f]/g, "\n");
  }

  span(start = 0, end = start): Span {
    return { source: this, start, end };
  }

  /** Where a user finds a part of this text. A text made from another points into that one. */
  origin(span: Span): Span {
    return span;
  }

  /** Line and column count from 1. */
  position(offset: number): { line: number; column: number } {
    this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)];
    let low = 0;
    let high = this.lineStarts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.lineStarts[low]! + 1 };
  }
}

export const between = (first: Span, last: Span): Span => first.source.span(first.start, last.end);
export const originOf = (span: Span): Span => span.source.origin(span);

export function lineOf(span: Span): number {
  const { source, start } = originOf(span);
  return source.position(start).line;
}

/** What a span covers, on one line and without comments. */
export const textOf = (span: Span): string =>
  span.source.text.slice(span.start, span.end).replace(/#.*\n/g, " ").replace(/\s+/g, " ");

/** A file's name without its folder and ending. */
export const stemOf = (path: string): string =>
  path.replace(/^.*[\\/]/, "").replace(/\.[^.]*$/, "");
