import type { SeriesMethod } from "../../../runtime/core/methods.js";
import { symbol } from "../../algebra/expression.js";
import { definitionsIn } from "../../algebra/traverse.js";
import type { Context } from "../../derive/context.js";
import type { SymbolicSeries } from "../../derive/series/series.js";
import { type Document, notation, type Notation } from "../document.js";
import { recursionOf } from "./series-recursion.js";

export const SERIES_NAMES: Readonly<Record<SeriesMethod, string>> = {
  hpm: "Homotopy perturbation (HPM)",
  ham: "Homotopy analysis (HAM)",
  ladm: "Laplace-Adomian decomposition",
  adm: "Laplace-Adomian decomposition",
  vim: "Variational iteration (VIM)",
  dtm: "Differential transform (DTM)",
};

const PIECES: Partial<Record<SeriesMethod, string>> = { vim: "Iterate", dtm: "Coefficient" };

export function describeSeries(
  document: Document,
  context: Context,
  method: SeriesMethod,
  { terms, rates }: SymbolicSeries,
): void {
  document.paragraph(recursionOf(context.system.model, method));
  const used = new Set(definitionsIn(terms.flat()).map(({ key }) => key));
  const shown = rates.filter((rate) => used.has(rate.key) && !document.knows(rate));
  if (shown.length > 0) document.paragraph("The right sides at the initial values are");
  document.formulas(shown.map((rate) => [rate, rate, context.valueOf(rate)]));
  terms[0]!.forEach((_, m) => {
    document.paragraph(`${PIECES[method] ?? "Term"} ${m}:`);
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
