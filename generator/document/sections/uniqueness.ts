import { sumOf } from "../../algebra/arithmetic.js";
import { type Expr, ONE, same, symbol } from "../../algebra/expression.js";
import type { Context } from "../../derive/context.js";
import type { Gronwall, Uniqueness } from "../../derive/proofs/uniqueness.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { hasBoundedKernel } from "../../model/derivative.js";
import { type Document, joined, notation, numeral, prose } from "../document.js";

const CONSTANT = notation("C_UH", "C_{\\mathrm{UH}}");
const EPSILON = notation("epsilon", "\\varepsilon");

/** The set on which the Lipschitz constant holds, as a sum of states and a bound for each part. */
export const limitsOf = ({ states }: Context, { box }: Uniqueness): [total: Expr, bound: Expr][] =>
  box.map((part) => [sumOf(part.states.map((state) => symbol(states[state]!))), part.bound]);

/** Undefined unless the condition holds. */
export function ulamHyersValue({ valueOf }: Context, found: Uniqueness): number | undefined {
  return found.holds ? valueOf(found.ulamHyers) : undefined;
}

function describeConstant(document: Document, context: Context, found: Uniqueness): void {
  const { lipschitz, isInvariant } = found;
  const limits = limitsOf(context, found);
  const inequalities = limits.map(([total, bound]) => document.relation(total, "<=", bound));
  const where =
    limits.length > 0
      ? prose`Where no state is negative and ${joined(inequalities, " and ")}`
      : "On the set of all states";
  document.paragraph(
    "The norm is the sum over the states of the largest absolute value of each. ",
    prose`${where}, the whole right side has
      this Lipschitz constant, which bounds each column sum of the Jacobian:`,
  );
  document.formulas([[lipschitz, lipschitz, context.valueOf(lipschitz)]]);
  document.define(limits.map(([, bound]) => bound));
  if (!isInvariant)
    document.paragraph(
      "It is not proved that solutions stay in that set, " +
        "and what follows holds only while they do.",
    );
}

function describeCondition(document: Document, { valueOf }: Context, found: Uniqueness): void {
  const { time, contraction, holds, longestTime } = found;
  document.paragraph(
    prose`Over a run of length ${document.math(time)}, the integral equation is a contraction, and
      so has exactly one solution, if`,
  );
  document.condition(contraction, document.relation("<", ONE));
  const value = valueOf(contraction);
  const reach =
    longestTime === 0
      ? prose` It fails for a run of any length.`
      : prose` It holds for runs shorter than ${longestTime}.`;
  const limit = Number.isFinite(longestTime) ? reach : [];
  if (holds === undefined) document.paragraph("The spec lacks a value for this.", limit);
  else if (holds) document.paragraph(prose`At these values that is ${value}, so it holds.`);
  else
    document.paragraph(
      prose`At these values that is ${value}, so the condition fails.`,
      limit,
      " It is only sufficient: its failure does not show that there is no solution, or several.",
    );
}

function describeGronwall(document: Document, gronwall: Gronwall): void {
  const { power, argument, growth, constant, slack, value } = gronwall;
  document.paragraph(
    same(slack, ONE) ? [] : prose`As long as ${document.relation(slack, ">", numeral(0))}, `,
    "Gronwall's inequality gives one solution over a run of any length, with",
  );
  document.formulas([[CONSTANT, constant, value]]);
  if (same(power, ONE)) return;
  const q = document.math(power);
  const z = document.math(argument);
  const series = notation(`E_(${q.text})(${z.text})`, `E_{${q.latex}}(${z.latex})`);
  document.paragraph(
    prose`Here ${document.relation(growth, "=", series)} is Mittag-Leffler's function,`,
  );
  document.define([argument]);
}

function describeUlamHyers(document: Document, context: Context, found: Uniqueness): void {
  const { derivative } = context.system.model;
  const { holds, gronwall } = found;
  const isContinuous = hasBoundedKernel(derivative) && derivative.start === "continuous";
  document.paragraph(
    prose`Ulam-Hyers stability: if a function in that set has the same start, and meets the
      equations up to an error of norm ${EPSILON}${isContinuous ? " that is 0 at the start" : ""},
      then it is within ${CONSTANT} times ${EPSILON} of the solution. Where the condition holds,`,
  );
  document.formulas([[CONSTANT, found.ulamHyers, ulamHyersValue(context, found)]]);
  if (holds) return;
  if (!gronwall)
    return holds === false
      ? document.paragraph("At these values it gives no constant.")
      : undefined;
  describeGronwall(document, gronwall);
  if (holds === false && !Number.isFinite(gronwall.value))
    document.paragraph("At these values that is too large for a number.");
}

export const noUniquenessNote = (obstacle: string): string =>
  `The condition for one solution and the Ulam-Hyers ` +
  `constant are not derived, because ${obstacle}.`;

export function describeUniqueness(document: Document, analysis: SymbolicAnalysis): void {
  const found = analysis.uniqueness();
  if (typeof found === "string") return document.paragraph(noUniquenessNote(found));
  document.heading("Existence and uniqueness", 2);
  describeConstant(document, analysis.context, found);
  describeCondition(document, analysis.context, found);
  describeUlamHyers(document, analysis.context, found);
}
