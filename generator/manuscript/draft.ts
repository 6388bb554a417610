// What the steps of an import hand to each other.
import type { Span } from "../diagnostics/source.js";
import type { Formula } from "./manuscript.js";

/** A statement of the spec, and where the manuscript has it. */
export interface SpecLine {
  readonly text: string;
  readonly span: Span | undefined;
  /** What was guessed for it, as sentences. An ambiguity gives both readings. */
  readonly guesses: readonly string[];
}

/** The system that was taken, in the spec's names. */
export interface FoundModel {
  /** In the order of their equations. */
  readonly states: readonly string[];
  /** Their right sides, as spec text. */
  readonly rates: readonly string[];
  readonly infected: readonly string[];
  /** Orders among them. */
  readonly parameters: readonly string[];
  readonly lets: readonly string[];
  /** Those lets that the author writes with arguments. */
  readonly functions: readonly string[];
  /** Each name as the author writes it. */
  readonly notation: ReadonlyMap<string, string>;
  /** The equations and definitions. */
  readonly used: ReadonlySet<Formula>;
  /** Whether a place among the manuscript's formulas speaks of this system, and not of another. */
  isAbout(position: number): boolean;
}

/** A parameter's value or a state's initial value, as spec text, and its meaning as plain text. */
export interface FoundValue extends Omit<SpecLine, "text"> {
  readonly value: string | undefined;
  readonly meaning: string | undefined;
  /** A table has a dash for its value, so it was not left out for being 0. */
  readonly isBlank?: boolean;
}

export interface FoundValues {
  /** For the model's names, and for further parameters that values or claims may use. */
  readonly values: ReadonlyMap<string, FoundValue>;
  /** Any `time` and `scenario` statements. */
  readonly lines: readonly SpecLine[];
  readonly used: ReadonlySet<Formula>;
}

/** A tuple or a matrix as the author has it. Each entry is a claim of its own. */
export interface PrintedArray {
  /** Such as `pmatrix`. Undefined for a tuple. */
  readonly environment: string | undefined;
  readonly rows: readonly (readonly string[])[];
}

/** What it takes to write a claim again, in LaTeX. */
export interface PrintedClaim {
  readonly left: string;
  readonly entry?: { readonly of: PrintedArray; readonly row: number; readonly column: number };
}

export interface ClaimLine extends SpecLine {
  readonly printed?: PrintedClaim;
  /** For a comment in the place of a claim, why it was left out. */
  readonly omission?: string;
}

export interface FoundClaims {
  /** The claims, the lets that only they need, and a comment for each that was left out. */
  readonly lines: readonly ClaimLine[];
  /** The names that only claims use, as the author writes them. */
  readonly notation: ReadonlyMap<string, string>;
  readonly used: ReadonlySet<Formula>;
}
