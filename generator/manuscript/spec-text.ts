import { lineOf, type Span } from "../diagnostics/source.js";
import { commentLines } from "../sbml/spec-text.js";
import type { SpecLine } from "./draft.js";

const COMMENT_COLUMN = 56;

/** A group of statements, with remarks above it. */
export interface Paragraph {
  readonly remarks?: readonly string[];
  readonly lines: readonly SpecLine[];
}

export interface SpecText {
  readonly spec: string;
  /** The statement on each line of the spec, counted from 1. */
  readonly statements: ReadonlyMap<number, SpecLine>;
}

/** The manuscript's own file goes without its name. */
export const placeOf = (span: Span, main: string): string =>
  span.source.name === main ? `line ${lineOf(span)}` : `${span.source.name}, line ${lineOf(span)}`;

export function specTextOf(paragraphs: readonly Paragraph[], main: string): SpecText {
  const lines: string[] = [];
  const statements = new Map<number, SpecLine>();
  const told = new Set<string>();
  for (const { remarks = [], lines: own } of paragraphs) {
    if (remarks.length + own.length === 0) continue;
    if (lines.length > 0) lines.push("");
    lines.push(...remarks.flatMap(commentLines));
    for (const line of own) {
      const { text, span, guesses } = line;
      const fresh = guesses.filter((guess) => !told.has(guess));
      for (const guess of fresh) told.add(guess);
      lines.push(...fresh.flatMap((guess) => commentLines(`Guess: ${guess}`)));
      lines.push(
        span ? `${text.padEnd(COMMENT_COLUMN - 1)} ${commentLines(placeOf(span, main))[0]}` : text,
      );
      statements.set(lines.length, line);
    }
  }
  return { spec: `${lines.join("\n")}\n`, statements };
}
