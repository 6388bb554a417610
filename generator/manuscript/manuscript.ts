// A LaTeX manuscript as the import sees it. Every text here has the author's macros expanded, and
// no comments. Every span points into the author's own files.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";

/** One statement of mathematics, such as `a = b = c`, however many lines it runs over. */
export interface Formula {
  /** LaTeX, without alignment marks, labels, spacing or the punctuation of the sentence. */
  readonly sides: readonly string[];
  /** What stands between the sides: `=` also for `:=` and `\equiv`, `~=`, `<`, `<=`, `>`, `>=`. */
  readonly relations: readonly string[];
  readonly span: Span;
  /** The `\label` of its row, or else that of its environment. */
  readonly label: string | undefined;
  /** Formulas of one displayed environment share a number. Undefined in a sentence or a table. */
  readonly display: number | undefined;
  /** The words that lead up to it, since the display or the paragraph before. */
  readonly lead: string;
  /** The nearest heading above it. */
  readonly section: string;
}

/** A sentence, an item of a list, or a cell of a table, with its mathematics between `$` signs. */
export interface Passage {
  readonly latex: string;
  readonly span: Span;
  /** How many formulas come before it. */
  readonly position: number;
}

export interface Tabular {
  /** Without rules. A cell over several columns is followed by empty ones. */
  readonly rows: readonly (readonly Passage[])[];
  readonly caption: string;
}

export interface Manuscript {
  readonly title: string;
  /** In the order of reading, those in sentences and tables too. */
  readonly formulas: readonly Formula[];
  readonly passages: readonly Passage[];
  readonly tables: readonly Tabular[];
  /** The author's macros without arguments, such as `\Rz`, with what they stand for. */
  readonly macros: ReadonlyMap<string, string>;
  readonly warnings: readonly Diagnostic[];
}
