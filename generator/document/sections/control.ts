import { type Expr, isZero, ONE } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Characterisation } from "../../derive/control/characterisation.js";
import { type Conditions, indexedConditions } from "../../derive/control/conditions.js";
import { orError } from "../../derive/lazy.js";
import { KermackError } from "../../diagnostics/diagnostic.js";
import { type Document, notation, type Notation, prose } from "../document.js";
import { derivativeOf } from "./model.js";

const H = notation("H");

/** With indices where they serve, and else element by element for a model that is not too large. */
export function shownConditions(analysis: Analysis): Conditions | undefined {
  const { model, context } = analysis;
  const single = analysis.control();
  return (
    indexedConditions(model, context.system.values) ??
    (analysis.excess ? undefined : single.conditions())
  );
}

function slopeOf(document: Document, by: Expr): Notation {
  const { text, latex } = document.math(by);
  return notation(`dH/d${text}`, `\\frac{\\partial H}{\\partial ${latex}}`);
}

function describeLaw(document: Document, own: Characterisation, best: string): void {
  const { control, slope, kind, law, condition } = own;
  const { text, latex } = document.math(control);
  const optimal = notation(`${text}*`, `{${latex}}^{*}`);
  document.formulas([[slopeOf(document, control), slope]]);
  if (kind === "implicit")
    return document.paragraph(
      prose`No closed form is known for the ${control} from ${own.lower} to ${own.upper} that makes
        ${H} ${best}.
        It is a root of this derivative, or a bound.`,
    );
  if (!law)
    return document.paragraph(
      prose`At these values ${H} is linear in ${control}, so this is a switching function. The
        control is at a bound, or singular where this stays 0 for a time.`,
    );
  if (kind === "bang-bang")
    document.paragraph(
      prose`${H} is linear in ${control}, so this is a switching function. Where it stays 0 for a
        time, the
        control is singular. Elsewhere it is at a bound:`,
    );
  document.formulas([[optimal, law]]);
  if (condition)
    document.paragraph(
      prose`That holds where ${condition} is above 0. Elsewhere ${control} is at a bound.`,
    );
}

/** The objective, and Pontryagin's conditions for it. */
export function describeConditions(document: Document, analysis: Analysis): void {
  const conditions = shownConditions(analysis);
  const { isMaximum, running, final } = analysis.model.objective!;
  const atEnd = isZero(final) ? [] : prose`, plus ${final} at its end`;
  document.heading("Optimal control");
  document.paragraph(
    prose`The objective ${notation("J")} is the integral of ${running} over the span${atEnd}. It is
      to be
      ${isMaximum ? "maximised" : "minimised"}.`,
  );
  if (!conditions)
    return document.paragraph(
      `The conditions are not written out: ${analysis.excess}, and its strata are not all alike.`,
    );
  const { hamiltonian, adjoints, controls } = conditions;
  document.paragraph(
    "The Hamiltonian adds each state's rate, times its adjoint, to the integrand:",
  );
  document.formulas([[H, hamiltonian]]);
  document.heading("Adjoint equations", 2);
  document.paragraph(prose`The rate of each adjoint is minus the derivative of ${H} by its state.`);
  document.formulas(
    adjoints.map(({ adjoint, rate }) => [derivativeOf(document, adjoint, ONE), rate]),
  );
  const ending = adjoints.filter((one) => !isZero(one.final));
  const atFinalTime = (adjoint: Expr): Notation => {
    const { text, latex } = document.math(adjoint);
    return notation(`${text}(t_f)`, `${latex}(t_f)`);
  };
  if (ending.length === 0)
    document.paragraph("The transversality conditions: every adjoint is 0 at the end.");
  else {
    const others = ending.length < adjoints.length ? ", with every other adjoint 0 at the end" : "";
    document.paragraph(`The transversality conditions${others}:`);
    document.formulas(ending.map((one) => [atFinalTime(one.adjoint), one.final]));
  }
  document.heading("Characterisation", 2);
  const best = isMaximum ? "greatest" : "least";
  document.paragraph(prose`At each time, an optimal control makes ${H} ${best} within its bounds.`);
  for (const own of controls) describeLaw(document, own, best);
}

/** The chapter of a longer document. Tells whether the model has a problem that is covered. */
export function describeControlIfAny(document: Document, analysis: Analysis): boolean {
  if (!analysis.model.objective) return false;
  const problem = orError(analysis.control);
  if (problem instanceof KermackError) {
    document.heading("Optimal control");
    document.paragraph(`Not derived: ${problem.diagnostics[0]!.message}.`);
  } else describeConditions(document, analysis);
  return !(problem instanceof KermackError);
}
