import { byName } from "../core/by-name.js";
import { OptionError, type Warning } from "../core/errors.js";
import { denseJacobian } from "../core/jacobian.js";
import { elementNames } from "../core/kernel.js";
import {
  checkOptions,
  type SeriesMethod,
  type SeriesSettings,
  type Setup,
  unknownName,
} from "../core/options.js";
import { endOf } from "../core/times.js";
import { bestHbar } from "../series/best-hbar.js";
import { MODIFIED } from "../series/homotopy.js";
import { GRAIN } from "../series/power-sums.js";
import { numericTerms } from "../series/series-terms.js";
import type { Solver } from "./solver.js";

function stateAt({ problem }: Solver, t: number, y: ArrayLike<number>, setup: Setup): Float64Array {
  const { values, kernel } = problem;
  if (y?.length !== kernel.size)
    throw new OptionError(
      `the state must be ${kernel.size} numbers`,
      "Give them in the order of `stateNames`.",
    );
  values.override(setup);
  values.complete(setup.scenario);
  values.require(kernel.initialAt);
  values.enter(t, t);
  problem.p[kernel.slackAt] = 0;
  return Float64Array.from(y);
}

export function rhsAt(solver: Solver, t: number, y: ArrayLike<number>, setup: Setup): Float64Array {
  const { kernel, p } = solver.problem;
  const rates = new Float64Array(kernel.size);
  kernel.rhs(t, stateAt(solver, t, y, setup), p, rates);
  return rates;
}

export function jacobianAt(
  solver: Solver,
  t: number,
  y: ArrayLike<number>,
  setup: Setup,
): number[][] {
  const { kernel, p } = solver.problem;
  return denseJacobian(kernel, t, stateAt(solver, t, y, setup), p);
}

export function defaultsOf(
  { problem: { values, kernel, p } }: Solver,
  overrides: object = {},
  scenario?: string,
): Record<string, number | null> {
  values.setMixed(overrides, scenario);
  return byName(kernel.parameters.flatMap(elementNames), (at) =>
    Number.isNaN(p[at]) ? null : p[at]!,
  );
}

export interface Series<State extends string = string> {
  /** For each state its terms from 0 on, each a sum of coefficient·(t − start)^power. */
  readonly terms: Record<State, { readonly coefficient: number; readonly power: number }[][]>;
  readonly warnings: readonly Warning[];
}

const SERIES_METHODS = ["hpm", "ham", "ladm"];

export function seriesOf(
  solver: Solver,
  options: Setup & SeriesSettings & { method?: SeriesMethod | undefined },
): Series {
  const { method = "hpm" } = options;
  if (!SERIES_METHODS.includes(method)) throw unknownName("series method", method, SERIES_METHODS);
  checkOptions(options);
  const { values } = solver.problem;
  const start = solver.prepare(options);
  values.lowestOrder();
  values.enter(start, start);
  const hbar =
    options.hbar === "auto"
      ? bestHbar(values, options, endOf(start, solver.problem.kernel.end(values.p)) - start)
      : options.hbar;
  const { terms, isModified } = numericTerms(values, method, { ...options, hbar }, 1);
  return {
    terms: byName(values.stateNames, (i) =>
      terms[i]!.map(({ keys, coefficients }) =>
        keys.map((key, k) => ({ coefficient: coefficients[k]!, power: key / GRAIN })),
      ),
    ),
    warnings: isModified ? [{ code: "modified-series", message: MODIFIED }] : [],
  };
}
