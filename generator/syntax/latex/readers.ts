// What the parts of the reader need of the whole, which calls them.
import type { Span } from "../../diagnostics/source.js";
import type { Atom, Row } from "./atom.js";
import type { Reading } from "./context.js";
import type { Phrase } from "./phrase.js";
import type { Scanner } from "./scanner.js";

/** In a test `=` compares, and in an angle `\pi` is the constant. */
export type Place = "value" | "test" | "angle";

export type ReadInner = (row: Row, span: Span, place?: Place) => Phrase;

/** Reads text into atoms. */
export interface Atoms {
  readonly scanner: Scanner;
  tables: number;
  since(start: Span): Span;
  enclosed(opener: Span, closer: string): Row;
  argument(command: Span, digits?: RegExp): Row;
  optional(): Row;
}

/** Reads atoms into the factors of a product. */
export interface Factors {
  readonly reading: Reading;
  readonly inner: ReadInner;
  readonly inAngle: boolean;
  peek(distance?: number): Atom | undefined;
  next(): Atom;
  since(start: Span): Span;
  withPowers(base: Phrase, atom: Atom, powers?: Atom["above"]): Phrase;
  arguments(bracket: Atom, place?: Place): Phrase[];
}
