import type { SeriesMethod } from "../../../runtime/core/methods.js";
import { symbol } from "../../algebra/expression.js";
import { definitionsIn } from "../../algebra/traverse.js";
import type { Context } from "../../derive/context.js";
import type { SymbolicSeries } from "../../derive/series/series.js";
import { type Document, notation, type Notation, prose, type Prose } from "../document.js";

export const SERIES_NAMES: Readonly<Record<SeriesMethod, string>> = {
  hpm: "Homotopy perturbation (HPM)",
  ham: "Homotopy analysis (HAM)",
  ladm: "Laplace-Adomian decomposition",
};

const RECURSIONS: Readonly<Record<SeriesMethod, Notation>> = {
  hpm: notation("x_m = J^q A_(m-1)[f]", "x_m = J^q A_{m-1}[f]"),
  ham: notation(
    "x_m = chi_m x_(m-1) + hbar J^q (H (D^q x_(m-1) - A_(m-1)[f]))",
    "x_m = \\chi_m x_{m-1} + \\hbar J^q (H (D^q x_{m-1} - A_{m-1}[f]))",
  ),
  ladm: notation("x_m = J^q A_(m-1)[f - g]", "x_m = J^q A_{m-1}[f - g]"),
};

const STARTS: Readonly<Record<SeriesMethod, Prose>> = {
  hpm: prose`the initial value`,
  ham: prose`the guess`,
  ladm: prose`the initial value plus the integral of ${notation("g")}, the terms that hold no
    state`,
};

export function describeSeries(
  document: Document,
  context: Context,
  method: SeriesMethod,
  { terms, rates }: SymbolicSeries,
): void {
  document.paragraph(
    prose`Term 0 is ${STARTS[method]}. Then ${RECURSIONS[method]}, where ${notation("J^q")} is the
      integral of the state's order and ${notation("A_m")} is the Adomian polynomial of its right
      side ${notation("f")}.`,
  );
  const used = new Set(definitionsIn(terms.flat()).map(({ key }) => key));
  const shown = rates.filter((rate) => used.has(rate.key) && !document.knows(rate));
  if (shown.length > 0) document.paragraph("The right sides at the initial values are");
  document.formulas(shown.map((rate) => [rate, rate, context.valueOf(rate)]));
  terms[0]!.forEach((_, m) => {
    document.paragraph(`Term ${m}:`);
    const left = (state: string): Notation => {
      const { text, latex } = document.math(symbol(state));
      return notation(
        `${text}_${m}`,
        latex.includes("_") ? `(${latex})_{${m}}` : `${latex}_{${m}}`,
      );
    };
    document.formulas(context.states.map((state, at) => [left(state), terms[at]![m]!]));
  });
}
