import { OptionError } from "../core/errors.js";
import type { Recurrences } from "../core/kernel.js";
import {
  checkNumber,
  type SeriesMethod,
  type SeriesSettings,
  unknownName,
} from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { type Expander, NoClosedForm } from "./expansion.js";
import { NO_CLOSED_FORM, type SeriesTerms, seriesTerms } from "./homotopy.js";
import { type PowerSum, PowerSums } from "./power-sums.js";

function hbarOf({ hbar = -1 }: SeriesSettings, names: readonly string[]): number[] {
  const stem = (name: string): string => name.replace(/\[.*/, "");
  const given = new Map(
    typeof hbar === "object" ? Object.entries(hbar) : names.map((name) => [name, hbar]),
  );
  const known = new Set([...names, ...names.map(stem)]);
  for (const [name, value] of given) {
    if (!known.has(name)) throw unknownName("state", name, names);
    checkNumber("hbar", value, -Number.MAX_VALUE, Number.MAX_VALUE);
  }
  return names.map((name) => given.get(name) ?? given.get(stem(name)) ?? -1) as number[];
}

/** The terms of a series at the current values, in powers of (t − start)/unit. */
export function numericTerms(
  { kernel, values }: Problem,
  method: SeriesMethod,
  settings: SeriesSettings,
  unit: number,
): SeriesTerms<PowerSum> {
  const { p, stateNames } = values;
  if (!kernel.series) {
    throw new OptionError(
      "a series needs a smooth right side, without `if`, `abs`, `min` or `max` of a state",
      "Use the method `auto`.",
      "no-series",
    );
  }
  const built =
    (recurrences: Recurrences) =>
    (expander: Expander<PowerSum, number>, states: readonly PowerSum[][]): PowerSum[][] => {
      const into: PowerSum[][] = [];
      recurrences(expander, p, states, into);
      return into;
    };
  const problem = {
    algebra: new PowerSums(unit),
    method,
    start: kernel.start(p),
    orders: [...values.orders],
    initial: [...p.subarray(kernel.initialAt, kernel.initialAt + kernel.size)],
    hbar: hbarOf(settings, stateNames),
    auxiliary: settings.auxiliary ?? [1],
    rates: built(kernel.series.rates),
    forcing: built(kernel.series.forcing),
    guesses: built(kernel.series.guesses),
  };
  try {
    return seriesTerms(problem, settings.order ?? 10);
  } catch (error) {
    throw error instanceof NoClosedForm
      ? new OptionError(NO_CLOSED_FORM, "Try the method `hpm`, or `auto`.", "no-series")
      : error;
  }
}
