import { OptionError } from "../core/errors.js";
import type { Recurrences } from "../core/kernel.js";
import type { SeriesMethod } from "../core/methods.js";
import { checkNumber, type SeriesSettings, unknownName } from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { checkEquations } from "../core/support.js";
import type { Values } from "../core/values.js";
import { type Expander, NoClosedForm } from "./expansion.js";
import { type SeriesTerms, seriesTerms } from "./homotopy.js";
import { type PowerSum, PowerSums } from "./power-sums.js";

const DEFAULT_LAST_TERM = 10;

/** The spec's parameter `hbar`, unless it has indices. With −1, HAM's terms are those of HPM. */
function defaultHbar({ kernel, p }: Values): number {
  const slot = kernel.parameters.find(({ name, axes }) => name === "hbar" && !axes?.length);
  return slot ? p[slot.at]! : -1;
}

/** Each state's ħ: its own, or else that of its array, or else the one for all. */
function hbarOf({ hbar }: SeriesSettings, values: Values): number[] {
  const isByName = typeof hbar === "object" && hbar !== null;
  const general = isByName ? undefined : hbar;
  const given = new Map(isByName ? Object.entries(hbar) : []);
  for (const name of given.keys())
    if (!values.states.has(name)) throw unknownName("state", name, values.stateNames);
  for (const value of [general, ...given.values()])
    checkNumber("hbar", value, -Number.MAX_VALUE, Number.MAX_VALUE);

  const fallback = (general as number | undefined) ?? defaultHbar(values);
  const arrayOf = (name: string): string => name.replace(/\[.*/, "");
  return values.stateNames.map((name) => given.get(name) ?? given.get(arrayOf(name)) ?? fallback);
}

function auxiliaryOf(settings: SeriesSettings): readonly number[] {
  const auxiliary = settings.auxiliary ?? [1];
  const isList = Array.isArray(auxiliary);
  if (isList && auxiliary.every(Number.isFinite)) return auxiliary as readonly number[];
  throw new OptionError(
    "`auxiliary` is not a list of finite numbers",
    "Give the coefficients of H(t), from t^0 up.",
  );
}

/** The terms of a series at the current values, in powers of (t − start)/unit. */
export function numericTerms(
  problem: Problem,
  method: SeriesMethod,
  settings: SeriesSettings,
  unit: number,
): SeriesTerms<PowerSum> {
  const { kernel, values, p } = problem;
  checkEquations(method, problem, values.lowestOrder());
  const { rates, forcing, guesses } = kernel.series!;
  const built =
    (recurrences: Recurrences) =>
    (expander: Expander<PowerSum, number>, states: readonly PowerSum[][]): PowerSum[][] => {
      const into: PowerSum[][] = [];
      recurrences(expander, p, states, into);
      return into;
    };
  const forHam = method === "ham" ? settings : {};
  const equations = {
    algebra: new PowerSums(unit),
    method,
    start: kernel.start(p),
    orders: [...values.orders],
    initial: [...p.subarray(kernel.initialAt, kernel.initialAt + kernel.size)],
    hbar: hbarOf(forHam, values),
    auxiliary: auxiliaryOf(forHam),
    rates: built(rates),
    forcing: built(forcing),
    guesses: built(guesses),
  };
  try {
    return seriesTerms(equations, settings.order ?? DEFAULT_LAST_TERM);
  } catch (error) {
    if (!(error instanceof NoClosedForm)) throw error;
    throw new OptionError(error.message, error.remedy, "no-series");
  }
}
