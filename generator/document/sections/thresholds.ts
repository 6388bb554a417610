import { isZero, ONE, symbol } from "../../algebra/expression.js";
import { dependence } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import { whyNotCarriedOver } from "../../derive/proofs/scope.js";
import type { Elasticity, Sensitivity } from "../../derive/reproduction/sensitivity.js";
import type { Bifurcation } from "../../derive/bifurcation/details.js";
import {
  type Document,
  type Inline,
  notation,
  type Notation,
  numeral,
  prose,
  type Prose,
  R0,
} from "../document.js";
import { describeCoefficients } from "./centre-manifold.js";
import { describeFold, describePolynomial } from "./endemic-polynomial.js";

export const byInfluence = (all: readonly Elasticity[]): Elasticity[] =>
  all
    .filter(({ formula, value }) => (formula ? !isZero(formula) : !!value))
    .sort((a, b) => Math.round(1e9 * (Math.abs(b.value) - Math.abs(a.value))) || 0);

const MAX_SIZE_IN_TABLE = 14;
const ELASTICITY = notation("(dR0/dp)*(p/R0)", "\\frac{\\partial R_0}{\\partial p}\\frac{p}{R_0}");

export function describeSensitivity(
  document: Document,
  { elasticities, notes }: Sensitivity,
): void {
  document.paragraph(
    prose`The elasticity ${ELASTICITY} is the percentage by which ${R0} changes when one parameter`,
    " grows by 1%.",
    notes.map((note) => ` ${note}`),
    ` For ${notes.length > 0 ? "others" : "those"} not listed it is 0.`,
  );
  const shown = byInfluence(elasticities);
  const isLong = ({ formula }: Elasticity): boolean => (formula?.size ?? 0) > MAX_SIZE_IN_TABLE;
  const row = (one: Elasticity): Inline[] => {
    const cells = [symbol(one.name), numeral(one.value, 4)];
    return one.formula ? [...cells, isLong(one) ? "below" : one.formula] : cells;
  };
  const hasFormulas = shown.some(({ formula }) => formula);
  document.table(["Parameter", "Elasticity", ...(hasFormulas ? ["Formula"] : [])], shown.map(row));
  const left = ({ name }: Elasticity): Notation =>
    notation(`elasticity(${name})`, `\\Upsilon_{${document.math(symbol(name)).latex}}`);
  document.formulas(shown.filter(isLong).map((one) => [left(one), one.formula!]));
}

const MAX_TRIED = 4;

/** By a parameter of the incidence that R0 rises with, which is what a paper would vary. */
export function usualBifurcation(analysis: Analysis): Bifurcation | undefined {
  const terms = analysis.reproduction()?.steps?.newInfections.terms.flat();
  if (!terms) return undefined;
  const rising = byInfluence(analysis.sensitivity().elasticities).filter((e) => !(e.value <= 0));
  const ofIncidence = rising.filter(({ name }) => terms.some(dependence([name])));
  let first: Bifurcation | undefined;
  // One route of several may be too weak to bring R0 to 1.
  for (const { name } of [...new Set([...ofIncidence, ...rising])].slice(0, MAX_TRIED)) {
    const bifurcation = analysis.bifurcation(name);
    if (Number.isFinite(bifurcation.at) || bifurcation.formula) return bifurcation;
    first ??= bifurcation;
  }
  return first;
}

function directionProse(document: Document, { direction, doubt }: Bifurcation): Prose {
  if (!direction) return prose`Its direction is not decided, because ${doubt!}.`;
  const above = document.relation(R0, ">", ONE);
  if (direction === "forward")
    return prose`The bifurcation is forward: the endemic branch leaves it towards ${above}.`;
  return prose`The bifurcation is backward: endemic equilibria exist just below
    ${document.relation(R0, "=", ONE)}, so bringing ${R0} under 1 may not end the disease.`;
}

function describeCrossing(document: Document, bifurcation: Bifurcation): void {
  const { parameter, at, formula, rises } = bifurcation;
  const name = symbol(parameter);
  const isOne = document.relation(R0, "=", ONE);
  if (!formula && !Number.isFinite(at)) {
    document.paragraph(prose`No value of ${name} of the same sign was found at which ${isOne}.`);
    return;
  }
  document.paragraph(prose`${isOne} at`);
  if (formula) document.formulas([[name, formula, at]]);
  else document.condition(name, document.relation("=", numeral(at)));
  if (!Number.isFinite(at)) return;
  document.paragraph(
    prose`${R0} exceeds 1 just ${rises ? "above" : "below"} this value. `,
    directionProse(document, bifurcation),
  );
}

export function describeBifurcation(
  document: Document,
  analysis: Analysis,
  bifurcation: Bifurcation,
): void {
  describeCrossing(document, bifurcation);
  const { formulas } = bifurcation.details();
  if (analysis.hasDelays && typeof formulas === "string")
    document.paragraph(
      `That is about the equilibria alone. The centre manifold is left out, because ${formulas}.`,
    );
  const uncovered = whyNotCarriedOver(analysis.model);
  if (uncovered)
    document.paragraph(
      "That is about the equilibria alone, which do not depend on the derivative. Nothing " +
        `follows from the centre manifold about their stability, because ${uncovered}.`,
    );
  describeCoefficients(document, analysis, bifurcation);
  describePolynomial(document, analysis, bifurcation);
  const { fold } = bifurcation.details();
  if (fold) describeFold(document, bifurcation.parameter, fold);
}
