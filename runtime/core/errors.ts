/** An option or value that a run cannot start from. */
export class OptionError extends Error {
  override readonly name = "OptionError";

  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly code:
      | "usage"
      | "unknown-name"
      | "missing-value"
      | "bad-value"
      | "bad-order"
      | "limit"
      | "no-series" = "usage",
  ) {
    super(`${problem}. ${remedy}`);
  }
}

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
  ) {
    super(`${problem}. ${remedy}`);
  }
}

export interface Warning {
  readonly code: "accuracy" | "negative-state" | "modified-series";
  readonly message: string;
}

/** A number as a message shows it. */
export const rounded = (value: number, digits = 6): string =>
  String(Number(value.toPrecision(digits)));
