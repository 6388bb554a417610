import { OptionError } from "./errors.js";
import { didYouMean, listed } from "./suggest.js";

export const METHODS = [
  "auto",
  "euler",
  "heun",
  "rk3",
  "rk4",
  "rkf45",
  "tsit5",
  "taylor",
  "stiff",
  "gl",
  "abm",
  "caputo",
  "hpm",
  "ham",
  "ladm",
] as const;
export type Method = (typeof METHODS)[number];
export type SeriesMethod = "hpm" | "ham" | "ladm";

/** One number, or for a name with indices also an array of them, nested or flat. */
export type Value = number | ArrayLike<number> | readonly Value[];

export interface Setup<Parameters = object, Initial = object, Scenario = string> {
  readonly params?: Parameters | undefined;
  readonly initial?: Initial | undefined;
  readonly scenario?: Scenario | undefined;
}

export interface SeriesSettings<State extends string = string> {
  /** The last term of a series. Default 10. */
  readonly order?: number | undefined;
  /** HAM's ħ, for all states or for each. Default −1. "auto" takes the one with the least residual. */
  readonly hbar?: number | "auto" | Partial<Record<State, number>> | undefined;
  /** The coefficients of HAM's auxiliary polynomial H(t), from t^0 up. Default [1]. */
  readonly auxiliary?: readonly number[] | undefined;
}

export interface Settings<State extends string = string> extends SeriesSettings<State> {
  readonly method?: Method | undefined;
  /** The step of a fixed-step method. Default: a thousandth of the span. */
  readonly step?: number | undefined;
  /** Default 1e-8. */
  readonly rtol?: number | undefined;
  /** By default it follows from `rtol` and the size of each state. */
  readonly atol?: number | undefined;
  readonly to?: number | undefined;
  /** The spacing of the output times. */
  readonly every?: number | undefined;
  /** The output times. */
  readonly at?: ArrayLike<number> | undefined;
  /** Replaces the sum of a series by its Padé approximant. */
  readonly pade?: boolean | undefined;
  /** How many steps an adaptive method may take. Default 5 million. */
  readonly maxSteps?: number | undefined;
}

export type Options = Setup & Settings;

export const MAX_SERIES_ORDER = 200;
const KEYS = new Set([
  "params",
  "initial",
  "scenario",
  "method",
  "step",
  "rtol",
  "atol",
  "to",
  "every",
  "at",
  "maxSteps",
  "order",
  "hbar",
  "auxiliary",
  "pade",
]);

export function unknownName(what: string, name: string, known: readonly string[]): OptionError {
  const remedy =
    didYouMean(name, known) ?? (known.length ? `There are: ${listed(known)}.` : "There is none.");
  return new OptionError(`unknown ${what} \`${name}\``, remedy, "unknown-name");
}

export function checkNumber(name: string, value: unknown, low: number, high: number): void {
  if (value === undefined || (typeof value === "number" && value >= low && value <= high)) return;
  const range =
    high < Number.MAX_VALUE
      ? ` from ${low} to ${high}`
      : low > 0
        ? " above 0"
        : low === 0
          ? " from 0 up"
          : "";
  throw new OptionError(
    `\`${name}\` cannot be ${typeof value === "number" ? value : JSON.stringify(value)}`,
    `Give a number${range}.`,
  );
}

export function checkSeriesOrder(order: number | undefined): void {
  if (order !== undefined && order > MAX_SERIES_ORDER) {
    throw new OptionError(
      `order ${order} is past the limit of ${MAX_SERIES_ORDER}`,
      "Ask for fewer terms.",
      "limit",
    );
  }
  if (order !== undefined && !(Number.isInteger(order) && order >= 0)) {
    throw new OptionError(
      `\`order\` cannot be ${order}`,
      "It counts the terms of a series. A Caputo order is set like any parameter.",
    );
  }
}

export function checkOptions(options: Options): void {
  for (const key in options) if (!KEYS.has(key)) throw unknownName("option", key, [...KEYS]);
  const { method } = options;
  if (method !== undefined && !METHODS.includes(method))
    throw unknownName("method", String(method), METHODS);
  checkNumber("step", options.step, Number.MIN_VALUE, Number.MAX_VALUE);
  checkNumber("every", options.every, Number.MIN_VALUE, Number.MAX_VALUE);
  checkNumber("rtol", options.rtol, 1e-15, 0.5);
  checkNumber("atol", options.atol, 0, Number.MAX_VALUE);
  checkNumber("to", options.to, -Number.MAX_VALUE, Number.MAX_VALUE);
  checkNumber("maxSteps", options.maxSteps, 1, Infinity);
  checkSeriesOrder(options.order);
  if (options.at && options.every)
    throw new OptionError("`at` and `every` both give the output times", "Use one of them.");
}
