import { OptionError, type Warning } from "../core/errors.js";
import type { Recurrences } from "../core/kernel.js";
import type { SeriesMethod } from "../core/methods.js";
import { checkNumber, type SeriesSettings, unknownName } from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { checkEquations } from "../core/support.js";
import type { Values } from "../core/values.js";
import { divergenceAtStart } from "./divergence.js";
import { type Expander, NoSeries } from "./expansion.js";
import { MODIFIED, seriesTerms } from "./homotopy.js";
import {
  CancellingSums,
  type NumericDerivative,
  type NumericEquations,
  numericProblem,
} from "./numeric-problem.js";
import { type PowerSum, PowerSums } from "./power-sums.js";
import type { SeriesTerms } from "./series-problem.js";

const DEFAULT_LAST_TERM = 10;
const DEFAULT_LAST_ITERATE = 5;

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

function derivativeOf(values: Values): NumericDerivative | undefined {
  const { kernel, a, b, powers, dimension } = values;
  if (values.operator() !== kernel.derivative?.operator) return undefined;
  const { operator, start } = kernel.derivative;
  const weights = Array.from(powers, (q, i) => ({ a: a[i]!, b: b[i]!, q }));
  return { operator, start, weights, dimension };
}

function equationsOf(
  problem: Problem,
  method: SeriesMethod,
  settings: SeriesSettings,
): NumericEquations {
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
  return {
    method,
    derivative: derivativeOf(values),
    dependsOnTime: kernel.dependsOnTime,
    start: kernel.start(p),
    orders: [...values.orders],
    initial: [...p.subarray(kernel.initialAt, kernel.initialAt + kernel.size)],
    hbar: hbarOf(forHam, values),
    auxiliary: auxiliaryOf(forHam),
    rates: built(rates),
    forcing: built(forcing),
    guesses: built(guesses),
  };
}

/** The terms of a series at the current values, in powers of (t − start)/unit. */
export function numericTerms(
  problem: Problem,
  method: SeriesMethod,
  settings: SeriesSettings,
  unit: number,
): SeriesTerms<PowerSum> {
  const equations = equationsOf(problem, method, settings);
  const algebra = method === "vim" ? new CancellingSums(unit) : new PowerSums(unit);
  const last = settings.order ?? (method === "vim" ? DEFAULT_LAST_ITERATE : DEFAULT_LAST_TERM);
  try {
    return seriesTerms(numericProblem(equations, algebra), last);
  } catch (error) {
    if (!(error instanceof NoSeries)) throw error;
    throw new OptionError(error.message, error.remedy, "no-series");
  }
}

/** What goes with the terms that `numericTerms` gave. */
export function warningsOfTerms(
  problem: Problem,
  method: SeriesMethod,
  settings: SeriesSettings,
  { isModified }: SeriesTerms<PowerSum>,
): Warning[] {
  const warnings: Warning[] = isModified ? [{ code: "modified-series", message: MODIFIED }] : [];
  const divergence =
    problem.kernel.derivative && divergenceAtStart(equationsOf(problem, method, settings));
  if (divergence) warnings.push({ code: "divergent-series", message: divergence });
  return warnings;
}
