import { OptionError, type Warning } from "./errors.js";
import {
  isSeriesMethod,
  type Method,
  METHOD_NAMES,
  SERIES_METHODS,
  type SeriesMethod,
  STOCHASTIC_METHODS,
} from "./methods.js";
import { didYouMean, inWords, listed } from "./suggest.js";

/** One number, or for a name with indices also an array of them, nested or flat. */
export type Value = number | ArrayLike<number> | readonly Value[];

export interface Setup<Parameters = object, Initial = object, Scenario = string> {
  readonly params?: Parameters | undefined;
  readonly initial?: Initial | undefined;
  readonly scenario?: Scenario | undefined;
}

/** Where `Name` is allowed, the name of a parameter stands for its value in each run. */
export interface SeriesSettings<State extends string = string, Name extends string = never> {
  /** The last term of a series. Default 10, or 5 for the iterates of `vim`. */
  readonly order?: number | Name | undefined;
  /**
   * HAM's ħ: one for all states, or one for each state or array of states that is named. The
   * default is the parameter `hbar`, or else −1. "auto" takes the ħ with the least residual.
   */
  readonly hbar?: number | Name | "auto" | Partial<Record<State, number | Name>> | undefined;
  /** The coefficients of HAM's auxiliary polynomial H(t), from t^0 up. Default [1]. */
  readonly auxiliary?: readonly (number | Name)[] | undefined;
}

export interface Settings<
  State extends string = string,
  Name extends string = never,
> extends SeriesSettings<State, Name> {
  readonly method?: Method | undefined;
  /** The step of a fixed-step method (default: a thousandth of the span), or of `tau`. */
  readonly step?: number | Name | undefined;
  /** Default 1e-8. */
  readonly rtol?: number | Name | undefined;
  /** By default it follows from `rtol` and the size of each state. */
  readonly atol?: number | Name | undefined;
  readonly to?: number | Name | undefined;
  /** The spacing of the output times. */
  readonly every?: number | undefined;
  /** The output times. */
  readonly at?: ArrayLike<number> | undefined;
  /** Replaces the sum of a series by its Padé approximant. */
  readonly pade?: boolean | undefined;
  /** How many steps an adaptive method may take (default 5 million), or a stochastic one (1e8). */
  readonly maxSteps?: number | Name | undefined;
  /** For a stochastic method. Default 1. */
  readonly seed?: number | undefined;
  /** Which of the seed's runs to make, counted from 0. Each has random numbers of its own. */
  readonly run?: number | undefined;
}

/** Settings as they are given, before the parameters that they name have values. */
export type GivenSettings = Settings<string, string>;

export type Options = Setup & GivenSettings;

/** The single numbers for which a parameter may be named. */
export const NUMERIC_SETTINGS = ["step", "rtol", "atol", "to", "maxSteps", "order"] as const;

export const DEFAULT_SEED = 1;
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
  "seed",
  "run",
]);

export function unknownName(what: string, name: string, known: readonly string[]): OptionError {
  const remedy =
    didYouMean(name, known) ?? (known.length ? `There are: ${listed(known)}.` : "There is none.");
  return new OptionError(`unknown ${what} \`${name}\``, remedy, "unknown-name");
}

function rangeInWords(low: number, high: number): string {
  if (high < Number.MAX_VALUE) return ` from ${low} to ${high}`;
  if (low > 0) return " above 0";
  return low === 0 ? " from 0 up" : "";
}

export function checkNumber(name: string, value: unknown, low: number, high: number): void {
  if (value === undefined || (typeof value === "number" && value >= low && value <= high)) return;
  const given = typeof value === "number" ? value : JSON.stringify(value);
  throw new OptionError(
    `\`${name}\` cannot be ${given}`,
    `Give a number${rangeInWords(low, high)}.`,
  );
}

export function checkWhole(name: string, value: unknown, low = -Infinity): void {
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= low)) return;
  const given = typeof value === "number" ? value : JSON.stringify(value);
  const range = low > -Infinity ? ` from ${low} up` : " below 9e15";
  throw new OptionError(`\`${name}\` cannot be ${given}`, `Give a whole number${range}.`);
}

export function checkSeriesMethod(method: unknown): asserts method is SeriesMethod {
  if (!isSeriesMethod(method)) throw unknownName("series method", String(method), SERIES_METHODS);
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

export function checkNumbers(settings: Settings): void {
  checkNumber("step", settings.step, Number.MIN_VALUE, Number.MAX_VALUE);
  checkNumber("every", settings.every, Number.MIN_VALUE, Number.MAX_VALUE);
  checkNumber("rtol", settings.rtol, 1e-15, 0.5);
  checkNumber("atol", settings.atol, 0, Number.MAX_VALUE);
  checkNumber("to", settings.to, -Number.MAX_VALUE, Number.MAX_VALUE);
  checkNumber("maxSteps", settings.maxSteps, 1, Infinity);
  checkSeriesOrder(settings.order);
  checkWhole("seed", settings.seed);
  checkWhole("run", settings.run, 0);
}

const isText = (value: unknown): boolean => typeof value === "string";

/** Nearly every run names no parameter, and should not pay for a copy of its settings. */
export function mayNameParameters({
  step,
  rtol,
  atol,
  to,
  maxSteps,
  order,
}: GivenSettings): boolean {
  return (
    isText(step) || isText(rtol) || isText(atol) || isText(to) || isText(maxSteps) || isText(order)
  );
}

/** A setting that names one of these parameters is checked later, when that has its value. */
export function checkOptions(options: Options, parameters: { has(name: string): boolean }): void {
  for (const key in options) if (!KEYS.has(key)) throw unknownName("option", key, [...KEYS]);
  const { method } = options;
  if (method !== undefined && !METHOD_NAMES.includes(method))
    throw unknownName("method", String(method), METHOD_NAMES);
  const named =
    mayNameParameters(options) &&
    NUMERIC_SETTINGS.filter((name) => parameters.has(options[name] as string));
  const blanks = named && Object.fromEntries(named.map((name) => [name, undefined]));
  checkNumbers((blanks ? { ...options, ...blanks } : options) as Settings);
  if (options.at && options.every)
    throw new OptionError("`at` and `every` both give the output times", "Use one of them.");
}

/** The options that only some methods use, and those methods. */
const USERS = {
  hbar: ["ham"],
  auxiliary: ["ham"],
  order: SERIES_METHODS,
  pade: SERIES_METHODS,
  seed: STOCHASTIC_METHODS,
  run: STOCHASTIC_METHODS,
  runs: STOCHASTIC_METHODS,
  summary: STOCHASTIC_METHODS,
} as const satisfies Record<string, readonly Method[]>;

export interface UnusedOption {
  readonly option: keyof typeof USERS;
  /** The methods that would use it. */
  readonly users: readonly Method[];
}

/** `false` and an empty list or object ask for nothing. */
function isGiven(value: unknown): boolean {
  if (value === undefined || value === null || value === false) return false;
  return typeof value !== "object" || Object.keys(value).length > 0;
}

/** The options that are given, in whatever form, although the method has no use for them. */
export function unusedOptions(
  method: string,
  given: { readonly [Name in keyof typeof USERS]?: unknown },
): UnusedOption[] {
  const options = Object.keys(USERS) as (keyof typeof USERS)[];
  return options
    .map((option): UnusedOption => ({ option, users: USERS[option] }))
    .filter(({ option, users }) => isGiven(given[option]) && !users.includes(method as Method));
}

export function unusedOptionWarning(method: Method, settings: GivenSettings): Warning | undefined {
  // Nearly every run gives none of them, and should not pay for the search.
  const { hbar, auxiliary, order, pade, seed, run } = settings;
  if ((hbar ?? auxiliary ?? order ?? pade ?? seed ?? run) === undefined) return undefined;
  const names = unusedOptions(method, settings).map(({ option }) => `\`${option}\``);
  if (names.length === 0) return undefined;
  return {
    code: "unused-option",
    message: `the method \`${method}\` ignores ${inWords(names, "and")}`,
  };
}
