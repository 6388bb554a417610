import { type Expr, ONE, same, symbol } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { Rational } from "../../algebra/rational.js";
import type { Context } from "../../derive/context.js";
import { derivativeSentence } from "../../derive/operator.js";
import { stemOf } from "../../diagnostics/source.js";
import { CAPUTO, hasBoundedKernel } from "../../model/derivative.js";
import type { Derivative, Model } from "../../model/model.js";
import type { Scalar } from "../../model/system.js";
import { tableNotes } from "../../model/tables.js";
import { toLatex } from "../../print/latex.js";
import { printerFor } from "../../print/spec-printer.js";
import { Document, type Inline, notation, type Notation, numeral, prose } from "../document.js";

export const documentFor = (model: Model): Document =>
  new Document(model.title || stemOf(model.scope.tree.source.name), printerFor(model));

const MARKS: Readonly<Record<Derivative["operator"], string>> = {
  caputo: "",
  caputo_fabrizio: "CF",
  atangana_baleanu: "ABC",
  fractal_fractional: "FFP",
};

export function derivativeOf(
  document: Document,
  state: Expr,
  order: Expr,
  { operator, dimension }: Derivative = CAPUTO,
): Notation {
  const x = document.math(state);
  const indices = operator === "fractal_fractional" ? [order, dimension] : [order];
  if (indices.every((index) => same(index, ONE)))
    return notation(`d${x.text}/dt`, `\\frac{d${x.latex}}{dt}`);
  const q = indices.map((index) => document.math(index).text).join(", ");
  const mark = MARKS[operator];
  return notation(
    `${mark && `${mark} `}D^${/^[\w.]+$/.test(q) ? q : `(${q})`} ${x.text}`,
    `${mark && `{}^{\\mathrm{${mark}}}`}D^{${indices.map((index) => toLatex(index)).join(", ")}} ` +
      `${x.latex}`,
  );
}

const ORDINARY_FORM = notation(
  "(I - a*J) dx/dt = b*f + a*df/dt",
  "(I - a J)\\,\\frac{dx}{dt} = b f + a \\frac{\\partial f}{\\partial t}",
);

/** What the equations mean under a derivative other than Caputo's. */
export function describeDerivative(document: Document, model: Model): void {
  const sentence = derivativeSentence(model);
  if (!sentence) return;
  const { operator } = model.derivative;
  document.paragraph(
    sentence,
    hasBoundedKernel(model.derivative)
      ? " The kernel is bounded, so a smooth function's derivative is 0 at the start: unless " +
          "every rate is 0 there, the equations as written have no such solution."
      : "",
    operator === "caputo_fabrizio"
      ? prose` A Caputo-Fabrizio model has no memory. It is the ordinary differential equation
          ${ORDINARY_FORM}, with the right side f, its Jacobian J, a = (1 - order)/M and
          b = order/M.`
      : [],
  );
}

export function describeEquations(document: Document, { written, system }: Context): void {
  document.formulas(
    written.states.map(({ name, order, rhs }) => [
      derivativeOf(document, symbol(name), order, system.model.derivative),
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
