// The language that every target prints. Its type argument `F` is the type of the formulas that a
// routine still holds: `Expr` while the passes work on it, and `never` once it is finished.
import type { Axis } from "../algebra/expression.js";
import type { Rational } from "../algebra/rational.js";

export interface Literal {
  readonly kind: "number";
  readonly value: Rational;
  /** Whether readers know it as a fraction, even if it has a short decimal. */
  readonly isFraction?: boolean;
}

/** A variable. Its name tells it from others, and a target makes an identifier from its label. */
export interface Local {
  readonly kind: "local";
  readonly name: string;
  readonly label: string;
}

/** Where the elements of a quantity lie in an array, the last axis changing fastest. */
export interface Place {
  readonly name: string;
  readonly label: string;
  readonly at: number;
  readonly axes: readonly Axis[];
}

/** A loop's counter plus a whole number. It is 0 at the start of its axis. */
export interface Subscript {
  readonly counter: Local | undefined;
  readonly offset: number;
}

/** The number, from 0, of the entry that holds one element. */
export interface Position {
  readonly kind: "position";
  readonly place: Place;
  readonly subscripts: readonly Subscript[];
}

export interface Entry {
  readonly kind: "entry";
  readonly array: Local;
  readonly at: Value;
}

/**
 * One floating-point operation, which a target may not regroup. Its operator is `+`, `-`, `*`, `/`,
 * `negate`, `power`, `sqrt`, a function of `algebra/functions.ts` or a guard of `passes/guard.ts`.
 * `lesser` and `greater` keep their first argument unless the second lies beyond it.
 * `highWord` and `fromHighWord` are those of the runtime. `truth` is a test as 0 or 1, and `round`
 * the nearest whole number.
 */
export interface Operation<F = never> {
  readonly kind: "operation";
  readonly operator: string;
  readonly args: readonly Value<F>[];
}

/** What a target must supply, beyond arithmetic. */
export type Procedure =
  /** (put, row, column, value) hands over one entry of a Jacobian. */
  | "put"
  /** (p, position, value) and (p, position, list) set those entries that have no value yet. */
  | "fill"
  | "fillAll"
  /** (p) runs the module's own `defaults`. */
  | "defaults"
  /** (interpolation, times, values, t) is an input's value at a time. */
  | "inputAt"
  /** (interpolation, times, values, clock, p, position) stores the piece that starts now. */
  | "selectPiece"
  /** (clock, function of time, whether it is linear) is a time switch's setting from now on. */
  | "signFromNow"
  | "floorFromNow"
  /** (random, coming) is the member of the runtime's `Draws`. */
  | "drawEvent"
  /** (s, …) are the members of the runtime's `Expansion`. */
  | `series.${"time" | "constant" | "sum" | "product" | "quotient" | "power" | "apply"}`
  /** (array) is an empty array for series like those in another. */
  | "series.array";

export interface Invocation<F = never> {
  readonly kind: "invocation";
  readonly procedure: Procedure;
  readonly args: readonly Value<F>[];
}

/** Runs another routine of the same group. */
export interface Subroutine<F = never> {
  readonly kind: "subroutine";
  readonly name: string;
  readonly args: readonly Value<F>[];
}

export type Value<F = never> =
  | F
  | Literal
  | Local
  | Position
  | Entry
  | Operation<F>
  | Invocation<F>
  | Subroutine<F>
  | { readonly kind: "list"; readonly args: readonly Value<F>[] }
  | { readonly kind: "option"; readonly value: string | boolean }
  /** A function that also sees the parameters and counters around it. */
  | { readonly kind: "closure"; readonly routine: Routine };

/** Counts from `from` to before `to`. */
export interface Range {
  readonly counter: Local;
  readonly from: number;
  readonly to: Value;
  /**
   * Whether no turn of the loop reads or writes what another writes, but for a local that gathers
   * the `lesser` or `greater` of them all.
   */
  readonly isIndependent?: boolean;
}

export type Statement<F = never> = { readonly remark?: string | undefined } & (
  | {
      readonly kind: "let";
      readonly local: Local;
      readonly value: Value<F>;
      readonly isMutable: boolean;
    }
  | {
      readonly kind: "assign";
      readonly target: Local | Entry;
      readonly value: Value<F>;
      readonly adds: boolean;
    }
  | { readonly kind: "call"; readonly value: Value<F> }
  | { readonly kind: "return"; readonly value: Value<F> }
  /** Leaves a routine that returns nothing. */
  | { readonly kind: "exit" }
  | { readonly kind: "loop"; readonly range: Range; readonly body: readonly Statement<F>[] }
  | { readonly kind: "if"; readonly test: Value; readonly body: readonly Statement<F>[] }
  /** Its locals end with it. */
  | { readonly kind: "block"; readonly body: readonly Statement<F>[] }
  /** Any text, also a user's. A heading starts a paragraph. */
  | { readonly kind: "comment"; readonly text: string; readonly isHeading: boolean }
);

export interface Parameter extends Local {
  readonly type:
    "number" | "count" | "numbers" | "put" | "clock" | "draws" | "expansion" | "series";
}

export interface Routine {
  /** Lines of prose, to stand above it. */
  readonly description: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly body: readonly Statement[];
}
