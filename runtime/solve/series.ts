import { byName } from "../core/by-name.js";
import type { Warning } from "../core/errors.js";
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
      ? bestHbar(solver.problem, options, endOf(start, solver.problem.kernel.end(values.p)) - start)
      : options.hbar;
  const { terms, isModified } = numericTerms(solver.problem, method, { ...options, hbar }, 1);
  return {
    terms: byName(values.stateNames, (i) =>
      terms[i]!.map(({ keys, coefficients }) =>
        keys.map((key, k) => ({ coefficient: coefficients[k]!, power: key / GRAIN })),
      ),
    ),
    warnings: isModified ? [{ code: "modified-series", message: MODIFIED }] : [],
  };
}
