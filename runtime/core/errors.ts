/** For each kind of `OptionError`, the code of the diagnostic that the commands print for it. */
const CODES = {
  usage: "usage",
  "unknown-name": "unknown-name",
  "missing-value": "missing-value",
  "no-end": "missing-value",
  "bad-value": "bad-value",
  "bad-order": "bad-order",
  limit: "limit",
  unsupported: "usage",
  "no-series": "no-series",
} as const;

export type OptionErrorKind = keyof typeof CODES;

/** An option or value that a run cannot start from. */
export class OptionError extends Error {
  override readonly name = "OptionError";
  readonly code: (typeof CODES)[OptionErrorKind];

  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly kind: OptionErrorKind = "usage",
  ) {
    super(`${problem}. ${remedy}`);
    this.code = CODES[kind];
  }
}

export type SolverErrorKind =
  | "blow-up"
  | "bad-rate"
  | "stalled"
  | "step-limit"
  | "bad-output"
  | "bad-change"
  | "bad-event"
  | "singular-kernel"
  | "unsupported-switch"
  | "bad-series"
  | "no-optimum";

/** A run that could not go on. */
export class SolverError extends Error {
  override readonly name = "SolverError";

  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly time: number,
    /** The states at that time, in order. */
    readonly state: readonly number[],
    /** The parameters at that time, and then the initial values. */
    readonly values: readonly number[],
    readonly kind: SolverErrorKind = "stalled",
    /** The label of the `at` or `when` statement that is at fault. */
    readonly change?: string,
    /** The flow at fault in a stochastic run, counted from 0. */
    readonly flow?: number,
  ) {
    super(`${problem}. ${remedy}`);
  }
}

export interface Warning {
  readonly code:
    | "accuracy"
    | "coarse-step"
    | "divergent-series"
    | "rounded-count"
    | "rough-quantiles"
    | "negative-state"
    | "true-at-start"
    | "start-defect"
    | "other-reading"
    | "later-jump"
    | "fast-growth"
    | "fractal-time"
    | "pile-up"
    | "not-optimal"
    | "singular-control"
    | "local-optimum"
    | "modified-series"
    | "unused-option"
    | "no-r0"
    | "fixed-r0"
    | "no-rt"
    | "skipped-check";
  readonly message: string;
}

/** A number as a message shows it. */
export const rounded = (value: number, digits = 6): string =>
  String(Number(value.toPrecision(digits)));
