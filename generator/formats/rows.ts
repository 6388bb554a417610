import type { Source, Span } from "../diagnostics/source.js";

export interface Row {
  /** Counted from 0. */
  readonly line: number;
  readonly cells: readonly string[];
  /** The cells of a comment are kept, since some programs write the header as one. */
  readonly isComment: boolean;
}

/** The rows of a CSV file, or of a sheet, that are not empty. */
export interface Table {
  readonly source: Source;
  /** The first rows, in which a header is looked for. */
  readonly head: readonly Row[];
  /** All rows at once. A large file is better gone through with `scan`. */
  readonly rows: readonly Row[];
  scan(): Iterable<Row>;
  readonly separator: string;
  /** How it was read, in words. */
  readonly notes: readonly string[];
  spanOf(row: Row, column?: number): Span;
}
