import type { SeriesMethod } from "../../runtime/core/methods.js";
import { checkSeriesMethod, checkSeriesOrder } from "../../runtime/core/options.js";
import { symbol } from "../algebra/expression.js";
import { Analysis } from "../derive/analysis.js";
import type { Context } from "../derive/context.js";
import { imbalancesOf } from "../derive/lints/balance.js";
import { proposeFactors } from "../derive/nerdamer.js";
import { type SymbolicSeries, symbolicSeries } from "../derive/series/series.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { type Definitions, type Formula, FormulaWriter } from "../document/writers/json.js";
import type { Model } from "../model/model.js";
import { parseAuxiliary, parseHbar } from "../model/options.js";
import { systemOf } from "../model/system.js";
import { printerFor } from "../print/spec-printer.js";
import { refuseUnusedOptions, reporting, simulate } from "./simulate.js";

const MAX_SERIES_STATES = 300;

export const analysisOf = (model: Model, keepZeros = false): Analysis =>
  new Analysis(systemOf(model), { propose: proposeFactors, keepZeros });

/** The problems that show only when formulas are derived. */
export function derivedDiagnostics(analysis: Analysis): Diagnostic[] {
  const { context, reproduction, assumptions } = analysis;
  context.reporter.attempt(reproduction);
  assumptions();
  const printer = printerFor(context.system.model);
  for (const { first, second } of imbalancesOf(context)) {
    const [a, b] = [first, second].map(
      ({ term, state }) => `\`${printer.print(term)}\` in the equation of ${context.states[state]}`,
    );
    context.reporter.report(
      "unbalanced",
      context.system.states[second.state]!.equation!.span,
      `${b} does not cancel ${a}, which looks like a typo`,
    );
  }
  return context.reporter.diagnostics;
}

export interface SeriesOptions {
  readonly method?: SeriesMethod | undefined;
  readonly order?: number | undefined;
  /** HAM's ħ: each a value for all states, or `STATE=VALUE`, or just `auto`. By default it is the symbol `hbar`. */
  readonly hbar?: readonly string[] | undefined;
  /** HAM's H(t), a polynomial. */
  readonly auxiliary?: string | undefined;
}

export interface SeriesResult {
  readonly definitions: Definitions;
  readonly terms: Record<string, Formula[]>;
}

export function seriesFor(
  context: Context,
  { method = "hpm", order = 3, hbar = [], auxiliary }: SeriesOptions,
): SymbolicSeries {
  const { model } = context.system;
  reporting(model, () => {
    checkSeriesMethod(method);
    checkSeriesOrder(order);
  });
  if (context.states.length > MAX_SERIES_STATES)
    fail(
      "limit",
      undefined,
      `series terms are written out only for up to ${MAX_SERIES_STATES} states`,
      `For their sum, use \`simulate --method ${method}\`.`,
    );
  refuseUnusedOptions(method, { hbar, auxiliary });
  const weight = auxiliary === undefined ? undefined : parseAuxiliary(model, auxiliary);
  const best = (): string =>
    String(
      simulate(model, { method, order, hbar: "auto", auxiliary: weight?.map(context.valueOf) })
        .hbar,
    );
  const given = parseHbar(model, hbar.join() === "auto" ? [best()] : hbar);
  return symbolicSeries(context, {
    method,
    order,
    hbar: context.states.map(
      (state) =>
        given.get(state) ??
        given.get(state.replace(/\[.*/, "")) ??
        given.get(undefined) ??
        symbol("hbar"),
    ),
    auxiliary: weight,
  });
}

export function seriesJson({ system, states }: Context, series: SymbolicSeries): SeriesResult {
  const writer = new FormulaWriter(system.model);
  const rows = writer.matrix(series.terms);
  return {
    definitions: writer.definitions(series.rates),
    terms: Object.fromEntries(states.map((state, at) => [state, rows[at]!])),
  };
}
