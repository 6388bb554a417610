import type { Rational } from "../algebra/rational.js";
import type { Span } from "../diagnostics/source.js";

export interface Word {
  readonly name: string;
  readonly span: Span;
}

/** `S`, `S[a]`, `S(t)` or `S[a](0)`. */
export interface Reference extends Word {
  readonly kind: "reference";
  readonly subscripts: readonly Syntax[];
  readonly atStart: boolean;
}

/** `from "c.xlsx" sheet "Indonesia" column "2020"`. The span is that of the path. */
export interface TableFile {
  readonly kind: "file";
  readonly path: string;
  readonly sheet: string | undefined;
  readonly column: string | undefined;
  readonly span: Span;
}

export type Syntax =
  | Reference
  | {
      readonly kind: "number";
      readonly value: Rational;
      readonly text: string;
      readonly span: Span;
    }
  /**
   * A function, or one of the operators `+`, `*`, `^`, `negate`, `invert` and those of tests.
   * `DELAY` takes a quantity and the time at which it is wanted.
   */
  | {
      readonly kind: "apply";
      readonly name: string;
      readonly args: readonly Syntax[];
      readonly span: Span;
    }
  | {
      readonly kind: "total";
      readonly variable: Word;
      readonly axis: Word;
      readonly args: readonly [Syntax];
      readonly span: Span;
    }
  | { readonly kind: "list"; readonly args: readonly Syntax[]; readonly span: Span }
  /** A label that is no name, such as `65+` or `"New York"`. */
  | ({ readonly kind: "label" } & Word)
  | TableFile;

/** The labels of an index, or its first and last number. */
export type Members = readonly Word[] | { readonly first: number; readonly last: number };

export interface Assignment {
  readonly target: Reference;
  readonly value: Syntax;
}

export type Role = "param" | "state" | "let" | "output" | "input" | "index";

export interface Declaration extends Word {
  readonly kind: "declaration";
  readonly role: Exclude<Role, "index">;
  /** `age`, a variable `a` whose index follows from its use, or `a in age`. */
  readonly subscripts: readonly { readonly variable: Word; readonly axis: Word | undefined }[];
  readonly value: Syntax | undefined;
  readonly interpolation: "step" | "linear" | "spline" | undefined;
  readonly description: string;
  /** For a parameter that is shown in the results. */
  readonly isColumn?: boolean;
  /** For a parameter that is a control. Its value is the lower bound. */
  readonly upper?: Syntax;
}

/** What a claim says. In its formulas, a subject such as `dfe(S)` is an `apply`. */
export type Assertion =
  | {
      readonly kind: "equation";
      readonly left: Syntax;
      readonly exact: boolean;
      readonly right: Syntax;
    }
  | { readonly kind: "inequality"; readonly test: Syntax }
  | TheoremSyntax;

export type TheoremSyntax = { readonly span: Span } & (
  | { readonly kind: "stable" | "unstable" | "global"; readonly of: "dfe" | "endemic" }
  | { readonly kind: "lyapunov"; readonly of: "dfe" | "endemic"; readonly value: Syntax }
  | {
      readonly kind: "bifurcation";
      readonly parameter: Syntax;
      readonly direction: "forward" | "backward";
    }
);

export interface ClaimSyntax {
  readonly kind: "claim";
  readonly assertion: Assertion;
  readonly condition: Syntax | undefined;
  readonly scenario: Word | undefined;
  readonly tolerance: Syntax | undefined;
  readonly label: string;
}

/** A state at one end of a flow, and how many of it one event moves. */
export interface Participant {
  readonly state: Reference;
  readonly count: Syntax | undefined;
}

export type TriggerSyntax =
  | { readonly kind: "times"; readonly times: readonly Syntax[] }
  | {
      readonly kind: "repeat";
      readonly time: Syntax;
      readonly period: Syntax;
      readonly last: Syntax | undefined;
    }
  | ({ readonly kind: "test"; readonly test: Syntax } & Clauses);

/** What may follow the test of a `when`. */
export interface Clauses {
  readonly delay?: Syntax;
  readonly priority?: Syntax;
  readonly atStart?: boolean;
  readonly persists?: boolean;
  readonly usesEarlyValues?: boolean;
}

export const FRACTIONAL_OPERATORS = [
  "caputo",
  "caputo_fabrizio",
  "atangana_baleanu",
  "fractal_fractional",
] as const;

export const isFractionalOperator = (name: string): name is OperatorSyntax["operator"] =>
  FRACTIONAL_OPERATORS.some((own) => own === name);

export interface OperatorSyntax {
  readonly kind: "derivative";
  readonly operator: (typeof FRACTIONAL_OPERATORS)[number];
  /** The options `M`, `tau` and `start`. */
  readonly normalisation?: Syntax;
  readonly dimension?: Syntax;
  readonly start?: "jump" | "continuous";
}

export type Statement = { readonly span: Span } & (
  | Declaration
  | ClaimSyntax
  | OperatorSyntax
  | { readonly kind: "model"; readonly title: string }
  | {
      readonly kind: "index";
      readonly name: string;
      readonly members: Members;
    }
  | {
      readonly kind: "flow";
      readonly takes: readonly Participant[];
      readonly gives: readonly Participant[];
      readonly rate: Syntax;
      readonly description: string;
    }
  | ({
      readonly kind: "equation";
      readonly order: Syntax | undefined;
      /** What letters such as those of `^CF D^q` say. */
      readonly marks?: OperatorSyntax | undefined;
    } & Assignment)
  | { readonly kind: "order"; readonly order: Syntax; readonly states: readonly Reference[] }
  | { readonly kind: "infected"; readonly states: readonly Reference[] }
  | { readonly kind: "dfe"; readonly assignments: readonly Assignment[] }
  | { readonly kind: "guess"; readonly assignments: readonly Assignment[] }
  | { readonly kind: "time"; readonly start: Syntax | undefined; readonly end: Syntax }
  | { readonly kind: "deterministic"; readonly reason: string }
  | { readonly kind: "origin"; readonly date: string; readonly unit: Word | undefined }
  | {
      readonly kind: "scenario";
      readonly name: string;
      readonly assignments: readonly Assignment[];
    }
  | { readonly kind: "objective"; readonly isMaximum: boolean; readonly value: Syntax }
  | { readonly kind: "history"; readonly assignments: readonly Assignment[] }
  | {
      readonly kind: "change";
      readonly trigger: TriggerSyntax;
      /** From its keyword to before the colon. */
      readonly head: Span;
      readonly assignments: readonly Assignment[];
    }
);

export function statementsOf<Kind extends Statement["kind"]>(
  statements: readonly Statement[],
  kind: Kind,
): Extract<Statement, { kind: Kind }>[] {
  return statements.filter(
    (statement): statement is Extract<Statement, { kind: Kind }> => statement.kind === kind,
  );
}

export function referencesIn(syntax: Syntax): Reference[] {
  if (syntax.kind === "reference") return [syntax, ...syntax.subscripts.flatMap(referencesIn)];
  return "args" in syntax ? syntax.args.flatMap(referencesIn) : [];
}
