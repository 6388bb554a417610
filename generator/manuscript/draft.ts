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
}

export interface FoundValues {
  /** For the model's names, and for further parameters that values or claims may use. */
  readonly values: ReadonlyMap<string, FoundValue>;
  /** Any `time` and `scenario` statements. */
  readonly lines: readonly SpecLine[];
  readonly used: ReadonlySet<Formula>;
}

export interface FoundClaims {
  /** The claims, and the `let` and `param` statements that only they need. */
  readonly lines: readonly SpecLine[];
  readonly used: ReadonlySet<Formula>;
}
