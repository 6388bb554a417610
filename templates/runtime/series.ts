import { OptionError } from "./errors.js";
import { type Expander, NoClosedForm } from "./expansion.js";
import { MODIFIED, NO_CLOSED_FORM, type SeriesTerms, seriesTerms } from "./homotopy.js";
import type { Recurrences } from "./kernel.js";
import { checkNumber, type SeriesMethod, type SeriesSettings, unknownName } from "./options.js";
import { type PowerSum, PowerSums, totalOf, valueOf } from "./power-sums.js";
import { allFinite, type Problem, type Stepper } from "./problem.js";
import type { Values } from "./values.js";

function hbarOf({ hbar = -1 }: SeriesSettings, names: readonly string[]): number[] {
  const stem = (name: string): string => name.replace(/\[.*/, "");
  const given = new Map(typeof hbar === "object" ? Object.entries(hbar) : names.map((name) => [name, hbar]));
  const known = new Set([...names, ...names.map(stem)]);
  for (const [name, value] of given) {
    if (!known.has(name)) throw unknownName("state", name, names);
    checkNumber("hbar", value, -Number.MAX_VALUE, Number.MAX_VALUE);
  }
  return names.map((name) => given.get(name) ?? given.get(stem(name)) ?? -1);
}

/** The terms of a series at the current values, in powers of (t − start)/unit. */
export function numericTerms(
  values: Values,
  method: SeriesMethod,
  settings: SeriesSettings,
  unit: number,
): SeriesTerms<PowerSum> {
  const { kernel, p, stateNames } = values;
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

/** The sum of a series, as a solver that takes the whole span in one step. */
export class SeriesSum implements Stepper {
  private sums: PowerSum[] = [];
  private unit = 1;

  constructor(
    private readonly problem: Problem,
    private readonly method: SeriesMethod,
  ) {}

  begin(): void {
    this.sums = [];
  }

  restart(): void {
    const { problem } = this;
    if (problem.t > problem.start || problem.kernel.changes.some(({ time }) => time(problem.p) === problem.start)) {
      throw new OptionError(
        `a series cannot follow the switch at t = ${problem.t}`,
        "End the run before it, or use the method `auto`.",
        "no-series",
      );
    }
    this.unit = problem.end - problem.start;
    const { terms, isModified } = numericTerms(problem.values, this.method, problem.settings, this.unit);
    if (isModified) problem.warn("modified-series", MODIFIED);
    this.sums = terms.map((own) => totalOf(own));
  }

  advance(limit: number): void {
    const { problem } = this;
    this.interpolate(limit, problem.y, 0, 1);
    problem.t = limit;
    problem.steps++;
    if (!allFinite(problem.y))
      problem.fail("the series overflows or is not a number", "Use fewer terms or a shorter span.");
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    this.sums.forEach((sum, i) => (into[at + i * stride] = valueOf(sum, (time - this.problem.start) / this.unit)));
  }
}
