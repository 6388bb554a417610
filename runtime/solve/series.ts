import { byName } from "../core/by-name.js";
import type { Warning } from "../core/errors.js";
import type { SeriesMethod } from "../core/methods.js";
import { settingsAt } from "../core/named-settings.js";
import { hasBoundedKernel } from "../core/operators.js";
import {
  checkOptions,
  checkSeriesMethod,
  type SeriesSettings,
  type Setup,
  unusedOptionWarning,
} from "../core/options.js";
import type { Problem } from "../core/problem.js";
import { endOf } from "../core/times.js";
import { fractalTimeWarning, titleOf } from "../fractional/caveats.js";
import { bestHbar } from "../series/best-hbar.js";
import { GRAIN, type PowerSum } from "../series/power-sums.js";
import { numericTerms, warningsOfTerms } from "../series/series-terms.js";
import type { Solver } from "./solver.js";

interface Monomial {
  readonly coefficient: number;
  readonly power: number;
}

export interface Series<State extends string = string> {
  /**
   * For each state its terms from 0 on, each a sum of coefficient·(t − start)^power. VIM's are its
   * iterates, which are not to be added.
   */
  readonly terms: Record<State, Monomial[][]>;
  readonly warnings: readonly Warning[];
}

const monomialsOf = ({ keys, coefficients }: PowerSum): Monomial[] =>
  keys.map((key, k) => ({ coefficient: coefficients[k]!, power: key / GRAIN }));

const READINGS = {
  jump: "they do not vanish at the start, where their sum is for x(0+) and not x(0)",
  continuous: "they solve the equations less a fading term that starts as the rates",
};

/** Names a derivative other than Caputo's, with its normalisation and the reading of the start. */
function warningsOfDerivative(problem: Problem, start: number): Warning[] {
  const operator = problem.values.operator();
  if (operator === "fractal_fractional") return [fractalTimeWarning(problem, start)];
  if (!hasBoundedKernel(operator)) return [];
  const reading = problem.kernel.derivative!.start;
  const subject = `the terms are for ${titleOf(problem)}`;
  const message = `${subject}. With \`start = ${reading}\`, ${READINGS[reading]}`;
  return [{ code: "start-defect", message }];
}

export function seriesOf(
  solver: Solver,
  options: Setup & SeriesSettings<string, string> & { method?: SeriesMethod | undefined },
): Series {
  const { method = "hpm" } = options;
  checkSeriesMethod(method);
  const { problem } = solver;
  const { values, kernel, p } = problem;
  checkOptions(options, values.parameters);
  const start = solver.prepare(options);
  values.enter(start, start);
  const settings = settingsAt(options, values);
  let { hbar } = settings;
  if (method === "ham" && hbar === "auto")
    hbar = bestHbar(problem, settings, endOf(start, kernel.end(p)) - start);
  const chosen = { ...settings, hbar };
  const found = numericTerms(problem, method, chosen, 1);

  const unused = unusedOptionWarning(method, options);
  const warnings = unused ? [unused] : [];
  warnings.push(...warningsOfDerivative(problem, start));
  warnings.push(...warningsOfTerms(problem, method, chosen, found));
  return { terms: byName(values.stateNames, (i) => found.terms[i]!.map(monomialsOf)), warnings };
}
