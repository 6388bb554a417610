import { symbol } from "../algebra/expression.js";
import { code, type Document, type Inline, numeral, prose, R0 } from "../document/document.js";
import { documentFor } from "../document/sections/model.js";
import { type Fit, fitData, type FitOptions } from "../fit/fit.js";
import type { Estimate, Estimates } from "../fit/results.js";
import type { Observations } from "../fit/observations.js";
import { scenarioLine } from "../fit/scenario.js";
import { Instance } from "../instance/instance.js";
import type { Overrides } from "../model/load.js";
import type { Model } from "../model/model.js";
import type { Outcome } from "./outcome.js";

export interface FitResult extends Estimates {
  /** The estimates as a line of the spec. */
  readonly scenario: string;
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
}

function documentOf(model: Model, { result, differenced, loss }: Fit): Document {
  const document = documentFor(model);
  const row = (name: Inline, { value, lower, upper }: Estimate): Inline[] => [
    name,
    numeral(value),
    numeral(lower, 4),
    numeral(upper, 4),
  ];
  const rows = Object.entries(result.estimates).map(([name, own]) => row(symbol(name), own));
  if (result.r0) rows.push(row(R0, result.r0));
  document.table(["Estimate", "Value", "95% from", "to"], rows);
  const measure = loss === "squares" ? "Sum of squares" : "Negative log-likelihood";
  document.list([
    prose`${measure}: ${result.loss}, over ${result.observations} observations`,
    prose`AIC: ${result.aic}`,
    ...result.series.flatMap(({ column, scatter, dispersion }) => {
      const where = result.series.length > 1 ? prose` in ${code(column)}` : [];
      if (dispersion !== null) return [prose`Dispersion k: ${dispersion}${where}`];
      const what = loss === "lognormal" ? "Scatter of the logarithm" : "Scatter";
      return scatter === null ? [] : [prose`${what}: ${scatter}${where}`];
    }),
    prose`Intervals: ${result.intervals === "wald" ? "Wald's" : "profile likelihood"}`,
    ...(differenced.length ? [[`Gradients by differences: ${differenced.join(", ")}`]] : []),
    ...result.assumptions.map((sentence) => prose`For ${R0}: ${sentence}`),
  ]);
  return document;
}

/** `overrides` are those that the instance was opened with, which the scenario repeats. */
export function fit(
  instance: Instance,
  overrides: Overrides,
  data: Observations,
  options: FitOptions,
): Outcome<FitResult> & { readonly found: Fit } {
  const found = fitData(instance, data, options);
  const { result, diagnostics } = found;
  const scenario = scenarioLine(instance.model, overrides, result);
  const warnings = diagnostics.map(({ code, message }) => ({ code, message }));
  return {
    json: () => ({ ...result, scenario, warnings }),
    document: () => documentOf(instance.model, found),
    found,
    diagnostics,
  };
}
