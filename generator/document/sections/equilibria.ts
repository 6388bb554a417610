import type { Complex } from "../../../runtime/numerics/complex.js";
import { mul, pow, productOf, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, num, ONE, symbol, ZERO } from "../../algebra/expression.js";
import { Rational } from "../../algebra/rational.js";
import type { Analysis, Study } from "../../derive/analysis.js";
import type { Context } from "../../derive/context.js";
import type { Solution } from "../../derive/equilibria/solutions.js";
import type { CharacteristicFactor, Linearisation } from "../../derive/stability/routh-hurwitz.js";
import {
  type Document,
  type Inline,
  joined,
  namesOf,
  notation,
  numeral,
  prose,
  type Prose,
  R0,
} from "../document.js";
import { plainText } from "../writers/terminal.js";
import { provedProse } from "./proofs.js";

export const polynomialIn = (variable: Expr, coefficients: readonly Expr[]): Expr =>
  sumOf(coefficients.map((coefficient, k) => mul(coefficient, pow(variable, num(k)))).reverse());

export const eigenvalueSymbol = ({ system }: Context): Expr =>
  symbol(
    ["lambda", "z", "s", "xi"].find((name) => !system.model.scope.declarations.has(name)) ??
      "eigenvalue",
  );

export function characteristicPolynomial(
  context: Context,
  { factors }: Linearisation,
): Expr | undefined {
  if (factors.some(({ coefficients }) => !coefficients)) return undefined;
  return productOf(
    factors.map(({ coefficients }) =>
      polynomialIn(eigenvalueSymbol(context), [...coefficients!.toReversed(), ONE]),
    ),
  );
}

function complexNumeral({ re, im }: Complex): Inline {
  const real = numeral(re);
  const imaginary = numeral(im);
  return im === 0
    ? real
    : notation(
        `${real.text} ± ${imaginary.text}i`,
        `${real.latex} \\pm ${imaginary.latex}\\,\\mathrm{i}`,
      );
}

function describePolynomials(document: Document, analysis: Analysis, solution: Solution): void {
  const { context } = analysis;
  const nameOf = (state: number): Expr => symbol(context.states[state]!);
  for (const { state, coefficients } of solution.roots) {
    const shown = coefficients.map((coefficient) => {
      const value = context.valueOf(coefficient);
      if (coefficient.kind === "number" && coefficient.value.bits > 40)
        return num(Rational.fromNumber(Number(value.toPrecision(12))));
      return coefficient.size > 8 ? context.abbreviator.name(coefficient, "b") : coefficient;
    });
    document.paragraph(prose`${nameOf(state)} is a root of`);
    document.condition(polynomialIn(nameOf(state), shown), document.relation("=", ZERO));
  }
  const others = context.active.filter(
    (state) => !solution.roots.some((root) => root.state === state),
  );
  if (analysis.equilibria().obstacle || others.length === 0) return;
  document.paragraph("The other coordinates follow from it:");
  const formulas = context.abbreviator.shorten(others.map((state) => solution.point[state]!));
  document.formulas(others.map((state, at) => [nameOf(state), formulas[at]!]));
  const exists = provedProse(
    document,
    analysis.existence(solution),
    "feasible at exactly one root",
    "feasible at no root",
  );
  if (exists) document.paragraph(prose`Proved: this branch is ${exists}.`);
}

function describeConditions(document: Document, factors: readonly CharacteristicFactor[]): void {
  const conditions = [
    ...new Map(
      factors
        .flatMap((factor) => factor.conditions)
        .map((condition) => [condition.expr.key, condition]),
    ).values(),
  ];
  if (conditions.length === 0) return;
  document.paragraph(
    "By Routh-Hurwitz, all eigenvalues have negative real parts exactly when each of these is positive:",
  );
  const rows = conditions.map(({ expr, proved, value }) => [
    expr,
    provedProse(document, proved, "positive", "not positive") ?? "nothing",
    numeral(value),
  ]);
  document.table(["Condition", "Proved", "At these values"], rows);
}

function describeLinearisation(
  document: Document,
  context: Context,
  linearisation: Linearisation,
): void {
  const { states, jacobian, factors, isImplicit } = linearisation;
  const names = (members: readonly number[]): Prose =>
    namesOf(members.map((state) => context.states[state]!));
  if (states.length === 0) return;
  document.paragraph(
    prose`The Jacobian in ${names(states)}${isImplicit ? ", with each state standing for its coordinate here," : ""} is`,
  );
  document.matrix(notation("J"), jacobian);
  const polynomial = characteristicPolynomial(context, linearisation);
  const large = factors.find(({ coefficients }) => !coefficients);
  if (large)
    document.paragraph(
      prose`The characteristic polynomial of the block of ${names(large.states)} outgrows the size budget.`,
    );
  else {
    document.paragraph("Its characteristic equation is");
    document.condition(polynomial!, document.relation("=", ZERO));
  }
  if (!large) describeConditions(document, factors);
}

function verdictProse({ system, valueOf, active }: Context, { found }: Study): Prose {
  if (!found) return [];
  if (!found.stability)
    return prose`The rates have no derivative here, so linearisation cannot tell whether it is stable.`;
  const orders = [...new Set(active.map((state) => valueOf(system.states[state]!.order)))];
  const test =
    orders.length > 1
      ? ", by the determinant criterion for different orders"
      : orders[0]! < 1
        ? `, by Matignon's test at order ${orders[0]}`
        : "";
  const verdict =
    found.stability === "marginal" ? "marginal: linearisation cannot decide" : found.stability;
  const critical =
    found.criticalOrder! > 0 && found.criticalOrder! <= 1
      ? prose` It is stable at any common order below ${found.criticalOrder!}.`
      : [];
  const spectrum = joined(found.eigenvalues.filter(({ im }) => im >= 0).map(complexNumeral));
  return prose`At these values it is ${verdict}${test}. ${spectrum.length ? prose`The eigenvalues are ${spectrum}.` : ""}${critical}`;
}

/** What is proved about an equilibrium, for all positive parameters. */
function provedSentences(document: Document, study: Study): Prose[] {
  const exists = provedProse(
    document,
    study.exists,
    study.solution?.roots.length ? "feasible at exactly one root" : "feasible",
    "not feasible",
  );
  const stable = provedProse(document, study.stable, "stable", "unstable");
  const isWherePositive =
    study.linearisation?.isImplicit && study.stable.below === study.stable.above && stable;
  return [
    ...(exists ? [prose`${study.solution?.roots.length ? "Its branch" : "It"} is ${exists}.`] : []),
    ...(isWherePositive
      ? [prose`It is ${study.stable.below ? "stable" : "unstable"} wherever it is feasible.`]
      : stable
        ? [prose`It is ${stable}.`]
        : []),
  ];
}

export const provedTexts = (document: Document, study: Study): string[] =>
  provedSentences(document, study).map((sentence) => plainText(document, sentence));

function describeStudy(
  document: Document,
  context: Context,
  study: Study,
  isRepeat: boolean,
): void {
  const { formulas, found, withR0, linearisation } = study;
  const nameOf = (state: number): Expr => symbol(context.states[state]!);
  const { active } = context;
  const shortened = formulas && context.abbreviator.shorten(formulas);
  if (shortened)
    document.formulas(
      active.map((state) => [nameOf(state), shortened[state]!, found?.point[state]]),
    );
  else
    document.table(
      ["State", "Value"],
      active.map((state) => [nameOf(state), numeral(found?.point[state])]),
    );
  const rewritten = active.filter((state) => withR0[state] && !isZero(withR0[state]));
  if (rewritten.length > 0) document.paragraph(prose`In terms of ${R0}:`);
  document.formulas(rewritten.map((state) => [nameOf(state), withR0[state]!]));
  if (context.hasValues && !found?.feasible)
    document.paragraph(
      `At these values it is not ${found ? "feasible: a coordinate is negative" : "real"}.`,
    );
  const isNeverPositive = study.exists.below === false && study.exists.above === false;
  if (linearisation && !isRepeat && !isNeverPositive)
    describeLinearisation(document, context, linearisation);
  const proved = isRepeat ? [] : provedSentences(document, study);
  if (proved.length > 0) document.paragraph("Proved for all positive parameters:");
  document.list(proved);
  if (found?.feasible) document.paragraph(verdictProse(context, study));
}

export function describeEquilibria(document: Document, analysis: Analysis): void {
  const { context } = analysis;
  const { implicit, free, complete, obstacle } = analysis.equilibria();
  const names = (states: readonly number[]): Prose =>
    namesOf(states.map((state) => context.states[state]!));
  const counters = context.states
    .map((_, state) => state)
    .filter((state) => !context.active.includes(state));
  const shares = analysis.prover().shares.map(sumOf);
  const { laws } = analysis.ground();
  document.list([
    ...(counters.length
      ? [
          prose`No rate depends on ${names(counters)}, which ${counters.length > 1 ? "are" : "is"} left out.`,
        ]
      : []),
    ...(laws.length
      ? [prose`The conserved totals replace ${names(laws.map(({ pivot }) => pivot))}.`]
      : []),
    ...(free.length
      ? [
          prose`There is a continuum of equilibria, along which ${names(free)} can vary. Its points are not listed one by one.`,
        ]
      : []),
    ...(obstacle ? [prose`There are no general formulas, because ${obstacle}.`] : []),
    complete
      ? prose`The list is complete${context.infected.length ? " for non-negative states" : ""}.`
      : prose`The list may be incomplete${context.hasValues ? ": it comes from a numerical search" : ""}.`,
    ...(context.hasValues ? [prose`Every point has been checked by substitution.`] : []),
    ...(shares.length ? [prose`Proofs take ${joined(shares)} to be below 1.`] : []),
    ...(context.system.states.some(({ order }) => order.key !== ONE.key)
      ? [prose`What is proved stable is so at order 1 and at any common lower order.`]
      : []),
  ]);
  for (const solution of implicit) {
    document.heading("Defining polynomial", 2);
    describePolynomials(document, analysis, solution);
  }
  const studies = analysis.studies();
  const shown = studies.filter(({ found, formulas }) => found?.feasible || formulas);
  // Of a branch with several points, the feasible one gets the derivation.
  const leading = shown.toSorted((a, b) => Number(!a.found?.feasible) - Number(!b.found?.feasible));
  for (const study of shown) {
    const like = shown.filter(({ kind }) => kind === study.kind);
    const title = {
      "disease-free": "Disease-free equilibrium",
      endemic: "Endemic equilibrium",
      other: "Equilibrium",
    }[study.kind];
    document.heading(like.length > 1 ? `${title} ${like.indexOf(study) + 1}` : title, 2);
    describeStudy(
      document,
      context,
      study,
      !!study.solution && leading.find(({ solution }) => solution === study.solution) !== study,
    );
  }
}
