import { operatorOf } from "../../../runtime/core/operators.js";
import type { Found } from "../../../runtime/equilibria/equilibria.js";
import { MAX_DENSE_STATES } from "../../../runtime/equilibria/numeric-system.js";
import { hasInstantPart } from "../../../runtime/equilibria/operator-stability.js";
import type { Complex } from "../../../runtime/numerics/complex.js";
import { type Expr, isZero, num, ONE, symbol, ZERO } from "../../algebra/expression.js";
import { Rational } from "../../algebra/rational.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Solution } from "../../derive/equilibria/solutions.js";
import { isCaputo } from "../../derive/operator.js";
import { type Study, SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { hasBoundedKernel, OPERATOR_NAMES } from "../../model/derivative.js";
import { stemOfElement } from "../../model/model.js";
import {
  type Document,
  joined,
  namesOf,
  notation,
  type Notation,
  numeral,
  prose,
  type Prose,
  R0,
} from "../document.js";
import { criticalDelayProse, describeCharacteristic, NO_ROOTS, remarksOnDelays } from "./delays.js";
import { describePoint } from "./disease-free.js";
import { describeLinearisation, polynomialIn } from "./linearisation.js";
import { provedProse, provedSentences, sharesProse } from "./proofs.js";

/** Of a longer spectrum only the leading eigenvalues are printed. */
const MAX_EIGENVALUES = 40;
const LEADING_EIGENVALUES = 6;

export const TITLES = {
  "disease-free": "Disease-free equilibrium",
  endemic: "Endemic equilibrium",
  other: "Equilibrium",
};

export function complexNumeral({ re, im }: Complex): Notation {
  const real = numeral(re);
  const imaginary = numeral(im);
  return im === 0
    ? real
    : notation(
        `${real.text} ± ${imaginary.text}i`,
        `${real.latex} \\pm ${imaginary.latex}\\,\\mathrm{i}`,
      );
}

function describePolynomials(
  document: Document,
  analysis: SymbolicAnalysis,
  solution: Solution,
): void {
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

function testProse(analysis: Analysis, { eigenvalues }: Found): Prose {
  const { active, states } = analysis.layout();
  if (eigenvalues.length === 0 && (states.length > MAX_DENSE_STATES || analysis.isPeriodic()))
    return prose`, by ${R0} and its conditions`;
  if (analysis.hasDelays) return [];
  const { orders: all, operator } = analysis.numbers().systemAt();
  const [order = 1, ...others] = new Set(active.map((state) => all[state]!));
  if (operator) {
    const test = operator.name === "fractal_fractional" ? "linear test" : "criterion";
    const at = others.length > 0 ? "for different orders" : `at order ${order}`;
    return [`, by the ${OPERATOR_NAMES[operator.name]} ${test} ${at}`];
  }
  if (others.length > 0) return [", by the determinant criterion for different orders"];
  return operatorOf(order) === "caputo" ? [`, by Matignon's test at order ${order}`] : [];
}

function spectrumProse(analysis: Analysis, found: Found): Prose {
  const { eigenvalues } = found;
  const upper = eigenvalues.filter(({ im }) => im >= 0).map(complexNumeral);
  if (upper.length === 0) return [];
  if (analysis.hasDelays) {
    const distinct = [...new Map(upper.map((root) => [root.text, root])).values()];
    const subject = eigenvalues.length > 1 ? "roots are" : "root is";
    return prose` The rightmost ${subject} ${joined(distinct.slice(0, LEADING_EIGENVALUES))}.`;
  }
  const list =
    eigenvalues.length > MAX_EIGENVALUES
      ? prose` The leading eigenvalues are ${joined(upper.slice(0, LEADING_EIGENVALUES))}.`
      : prose` The eigenvalues are ${joined(upper)}.`;
  const criticalOrder = analysis.criticalOrder(found);
  if (!(criticalOrder! > 0 && criticalOrder! <= 1)) return list;
  return prose`${list} It is stable at any common order below ${criticalOrder!}.`;
}

function verdictProse(analysis: Analysis, found: Found): Prose {
  const { stability } = found;
  const isByThreshold = analysis.layout().states.length > MAX_DENSE_STATES || analysis.isPeriodic();
  const system = analysis.numbers().systemAt();
  if (!stability && analysis.hasDelays && system.operator) return [NO_ROOTS];
  if (!stability && isByThreshold && hasInstantPart(system))
    return prose`Its stability is not judged: with a bounded kernel ${R0} proves only that it is
      stable, when it is below 1 and its conditions hold.`;
  if (!stability && isByThreshold && found.kind === "disease-free")
    return prose`Its stability is not judged, since a condition on ${R0} fails or is not known.`;
  if (!stability && analysis.hasDelays)
    return [
      "Its stability is undecided: a lag or a derivative has no value here, or the roots are too " +
        "many to count.",
    ];
  if (!stability)
    return [
      "The rates have no derivative here, so linearisation cannot tell whether it is stable.",
    ];
  const verdict = stability === "marginal" ? "marginal: linearisation cannot decide" : stability;
  const test = testProse(analysis, found);
  const caveat = found.caveat ? ` ${found.caveat}` : "";
  return prose`At these values it is ${verdict}${test}.${spectrumProse(analysis, found)}${caveat}`;
}

function describeCoordinates(document: Document, analysis: Analysis, study: Study): void {
  const { formulas, found, withR0 } = study;
  const { states, active } = analysis.layout();
  if (!formulas) return describePoint(document, states, active, found?.point);
  const nameOf = (state: number): Expr => symbol(states[state]!);
  const shortened = analysis.context.abbreviator.shorten(formulas);
  document.formulas(active.map((i) => [nameOf(i), shortened[i]!, found?.point[i]]));
  const rewritten = active.filter((state) => withR0[state] && !isZero(withR0[state]));
  if (rewritten.length > 0) document.paragraph(prose`In terms of ${R0}:`);
  document.formulas(rewritten.map((state) => [nameOf(state), withR0[state]!]));
}

/** `isRepeat` says that another point of the same branch has the derivation. */
function describeStudy(
  document: Document,
  analysis: Analysis,
  study: Study,
  isRepeat: boolean,
): void {
  const { found, linearisation, exists } = study;
  describeCoordinates(document, analysis, study);
  if (analysis.equilibria().hasNumbers && !found?.feasible) {
    const lack = found ? "feasible: a coordinate is negative" : "real";
    document.paragraph(`At these values it is not ${lack}.`);
  }
  const isNeverPositive = exists.below === false && exists.above === false;
  if (linearisation && !isRepeat && !isNeverPositive)
    describeLinearisation(document, analysis.context, linearisation);
  if (study.characteristic && !isRepeat && !isNeverPositive)
    describeCharacteristic(document, analysis.context, study.characteristic);
  const proved = isRepeat ? [] : provedSentences(document, study);
  if (proved.length > 0) document.paragraph("Proved for all positive parameters:");
  document.list(proved);
  if (found?.feasible) document.paragraph(verdictProse(analysis, found));
  const critical = found && analysis.criticalDelay(found);
  if (critical) document.paragraph(criticalDelayProse(critical));
}

/** Says that the list of equilibria may be incomplete, and why, if it may be. */
export function incompleteness(analysis: Analysis): string | undefined {
  const { complete, hasNumbers } = analysis.equilibria();
  if (complete) return undefined;
  if (analysis.layout().states.length > MAX_DENSE_STATES) {
    const limit = `up to ${MAX_DENSE_STATES} states`;
    return `Equilibria other than the disease-free one, and eigenvalues, are found for ${limit}.`;
  }
  const cause = hasNumbers ? ": it comes from a numerical search" : "";
  return `The list of equilibria may be incomplete${cause}.`;
}

function remarksOnList(analysis: Analysis): (Prose | false)[] {
  const { free, obstacle, hasNumbers } = analysis.equilibria();
  const { states, active, infected } = analysis.layout();
  const names = (some: readonly number[]): Prose => namesOf(some.map((state) => states[state]!));
  const isActive = new Set(active);
  const idle = states.filter((_, state) => !isActive.has(state));
  const counters = analysis.symbolic ? idle : [...new Set(idle.map(stemOfElement))];
  const areLeftOut = `which ${counters.length > 1 ? "are" : "is"} left out`;
  const pivots = analysis.symbolic?.withDiseaseFree().laws.map(({ pivot }) => pivot) ?? [];
  const isComplete = `The list is complete${infected.length ? " for non-negative states" : ""}.`;
  return [
    counters.length > 0 && prose`No rate depends on ${namesOf(counters)}, ${areLeftOut}.`,
    pivots.length > 0 && prose`The conserved totals replace ${names(pivots)}.`,
    free.length > 0 && [
      ...prose`There is a continuum of equilibria, along which ${names(free)} can vary.`,
      " Its points are not listed one by one.",
    ],
    !!obstacle && [`There are no general formulas, because ${obstacle}.`],
    [incompleteness(analysis) ?? isComplete],
    hasNumbers && ["Every point has been checked by substitution."],
  ];
}

function remarksOnProofs(symbolic: SymbolicAnalysis): (Prose | false)[] {
  const hasOrders = symbolic.context.system.states.some(({ order }) => order.key !== ONE.key);
  return [
    sharesProse(symbolic),
    hasOrders &&
      isCaputo(symbolic.context.system.model) &&
      !symbolic.context.hasDelays && [
        "What is proved stable is so at order 1 and at any common lower order.",
      ],
  ];
}

const MAPPED = notation(
  "|arg(z/(1 - a*z))| > q*pi/2",
  "\\left|\\arg\\frac{z}{1 - a z}\\right| \\gt \\frac{q\\pi}{2}",
);

/** How stability is judged under a derivative other than Caputo's. */
function criterionProse({ model, hasDelays }: Analysis): Prose[] {
  if (isCaputo(model) || hasDelays) return [];
  const unchanged = prose`The equilibria and ${R0} do not depend on the derivative.`;
  if (!hasBoundedKernel(model.derivative))
    return [unchanged, ["Stability is judged by Matignon's sector, and nothing is proved of it."]];
  const power = model.derivative.operator === "caputo_fabrizio" ? "1" : "the order";
  return [
    unchanged,
    prose`At a common order an equilibrium is stable if each eigenvalue z has ${MAPPED}, where
      a = (1 - order)/M and q is ${power}. Negative real parts are enough. But a real eigenvalue
      above 1/a counts as stable too, so neither Routh-Hurwitz nor ${R0} proves instability.`,
  ];
}

export function describeEquilibria(document: Document, analysis: Analysis): void {
  const { symbolic } = analysis;
  const remarks = [
    ...remarksOnList(analysis),
    ...remarksOnDelays(analysis),
    ...criterionProse(analysis),
    ...(symbolic ? remarksOnProofs(symbolic) : []),
  ];
  document.list(remarks.filter((remark) => remark !== false));
  for (const solution of analysis.equilibria().implicit) {
    document.heading("Defining polynomial", 2);
    describePolynomials(document, symbolic!, solution);
  }
  const shown = analysis.studies().filter(({ found, formulas }) => found?.feasible || formulas);
  // Of a branch with several points, the feasible one gets the derivation.
  const leading = shown.toSorted((a, b) => Number(!a.found?.feasible) - Number(!b.found?.feasible));
  for (const study of shown) {
    const like = shown.filter(({ kind }) => kind === study.kind);
    const title = TITLES[study.kind];
    document.heading(like.length > 1 ? `${title} ${like.indexOf(study) + 1}` : title, 2);
    const first = leading.find(({ solution }) => solution === study.solution);
    describeStudy(document, analysis, study, !!study.solution && first !== study);
  }
}
