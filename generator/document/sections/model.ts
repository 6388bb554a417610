import { type Expr, ONE, same, symbol } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { Rational } from "../../algebra/rational.js";
import type { Context } from "../../derive/context.js";
import { stemOf } from "../../diagnostics/source.js";
import type { Model } from "../../model/model.js";
import type { Scalar } from "../../model/system.js";
import { tableNotes } from "../../model/tables.js";
import { toLatex } from "../../print/latex.js";
import { printerFor } from "../../print/spec-printer.js";
import { Document, type Inline, notation, type Notation, numeral } from "../document.js";

export const documentFor = (model: Model): Document =>
  new Document(model.title || stemOf(model.scope.tree.source.name), printerFor(model));

export function derivativeOf(document: Document, state: Expr, order: Expr): Notation {
  const x = document.math(state);
  const q = document.math(order);
  if (same(order, ONE)) return notation(`d${x.text}/dt`, `\\frac{d${x.latex}}{dt}`);
  return notation(
    `D^${/^[\w.]+$/.test(q.text) ? q.text : `(${q.text})`} ${x.text}`,
    `D^{${toLatex(order)}} ${x.latex}`,
  );
}

export function describeEquations(document: Document, { written }: Context): void {
  document.formulas(
    written.states.map(({ name, order, rhs }) => [
      derivativeOf(document, symbol(name), order),
      rhs,
    ]),
  );
}

const isShownExactly = (value: Rational, { text }: Notation): boolean =>
  /\d/.test(text) && Rational.parse(text.replace(/^-/, "")).compare(value.abs()) === 0;

export function describeValues(document: Document, { system }: Context): void {
  const table = (
    head: string,
    scalars: readonly Scalar[],
    nameOf: (name: string) => string,
  ): void => {
    const isDescribed = scalars.some(({ description }) => description);
    const row = ({ name, value, description }: Scalar): Inline[] => {
      const number = numeral(system.values(nameOf(name)), 8);
      const isExact = !value || (value.kind === "number" && isShownExactly(value.value, number));
      return [
        symbol(nameOf(name)),
        isExact ? number : document.relation(value, "=", number),
        ...(isDescribed ? [description] : []),
      ];
    };
    document.table([head, "Value", ...(isDescribed ? ["Meaning"] : [])], scalars.map(row));
  };
  table("Parameter", system.parameters, (name) => name);
  table("Initial value", system.states, initialName);
}

export function describeTables(document: Document, model: Model): void {
  const notes = tableNotes(model);
  if (notes.length > 0) document.heading("Tables");
  document.list(notes.map((note) => [`${note}.`]));
}
