import { realRoots } from "../../../runtime/numerics/roots.js";
import { mul, pow } from "../../algebra/arithmetic.js";
import { type Expr, num, ONE, symbol, ZERO } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Fold } from "../../derive/bifurcation/details.js";
import {
  type Coefficient,
  type EndemicPolynomial,
  rootCounts,
} from "../../derive/bifurcation/endemic-polynomial.js";
import type { Bifurcation } from "../../derive/bifurcation/details.js";
import { type Document, type Inline, numeral, prose, type Prose, R0 } from "../document.js";
import { polynomialIn } from "./linearisation.js";
import { provedProse } from "./proofs.js";

/** Past this degree, the unknown signs are too many to go through. */
const MAX_COUNTED_DEGREE = 10;

/** c0, c1 and so on, or another letter if the spec has taken one of those. */
function namesOfCoefficients({ context }: Analysis, { coefficients }: EndemicPolynomial): Expr[] {
  const isFree = (stem: string): boolean =>
    coefficients.every((_, power) => !context.names.has(`${stem}${power}`));
  const stem = ["c", "C", "q", "Q"].find(isFree) ?? "coefficient";
  return coefficients.map((_, power) => symbol(`${stem}${power}`));
}

function countProse(counts: readonly number[]): string {
  if (counts.length > 1)
    return `${counts.slice(0, -1).join(", ")} or ${counts.at(-1)} positive roots`;
  return counts[0] ? "exactly one positive root" : "no positive root";
}

/** What Descartes' rule says on each side of the threshold, for all positive parameters. */
export function descartesProse(
  document: Document,
  { coefficients, threshold }: EndemicPolynomial,
): Prose | undefined {
  const present = coefficients.filter(({ isZero }) => !isZero);
  const isSigned =
    present[0]!.positive.above !== undefined && present[0]!.positive.below !== undefined;
  if (!threshold || !isSigned || present.length > MAX_COUNTED_DEGREE) return undefined;
  const on = (side: "above" | "below"): Prose => {
    const counts = rootCounts(present.map(({ positive }) => positive[side]));
    const where = document.relation(threshold.symbol, side === "above" ? ">" : "<", ONE);
    return prose`${countProse(counts)} when ${where}`;
  };
  return prose`By Descartes' rule of signs it has ${on("above")}, and ${on("below")}.`;
}

export function signProse(
  document: Document,
  { positive, isZero }: Coefficient,
): Prose | undefined {
  return isZero ? ["always 0"] : provedProse(document, positive, "positive", "negative");
}

function rootsProse({ coefficients }: EndemicPolynomial): Prose {
  const values = coefficients.map(({ value }) => value);
  if (!values.every(Number.isFinite)) return [];
  const roots = realRoots(values).filter((root) => root > 0);
  if (roots.length === 0) return [" At these values it has no positive root."];
  const list = roots.flatMap((root, at): Inline[] =>
    at ? [" and ", numeral(root)] : [numeral(root)],
  );
  const subject = roots.length > 1 ? "roots are" : "root is";
  return prose` At these values its positive ${subject} ${list}.`;
}

export function describePolynomial(
  document: Document,
  analysis: Analysis,
  bifurcation: Bifurcation,
): void {
  const { polynomial } = bifurcation.details();
  if (!polynomial) return;
  document.heading("Endemic polynomial", 2);
  if (typeof polynomial === "string")
    return document.paragraph(`It is not derived, because ${polynomial}.`);
  const { unknown, coefficients, isFeasible } = polynomial;
  const names = namesOfCoefficients(analysis, polynomial);
  const what = unknown.kind === "named" ? "the force of infection " : "";
  document.paragraph(prose`On the endemic branch, ${what}${document.math(unknown)} is a root of`);
  document.condition(polynomialIn(unknown, names), document.relation("=", ZERO));
  const descartes = descartesProse(document, polynomial);
  const descending = [...coefficients.entries()].reverse();
  const isShown = coefficients.every(({ formula }) => formula);
  document.paragraph(
    isShown ? "Its coefficients are" : "The formulas of its coefficients outgrow the size budget.",
  );
  if (isShown)
    document.formulas(descending.map(([power, { formula }]) => [names[power]!, formula!]));
  document.table(
    ["Coefficient", "At these values", "Proved sign"],
    descending.map(([power, one]) => [
      names[power]!,
      numeral(one.value),
      signProse(document, one) ?? "none",
    ]),
  );
  document.paragraph(
    isFeasible
      ? "Each positive root gives an endemic equilibrium."
      : "A positive root gives an endemic equilibrium if no other coordinate is negative there.",
    descartes ? [" ", ...descartes] : [],
    twoRootsProse(document, polynomial, names),
    rootsProse(polynomial),
  );
}

function twoRootsProse(
  document: Document,
  { coefficients, threshold }: EndemicPolynomial,
  names: readonly Expr[],
): Prose {
  const [constant, middle, lead] = coefficients.map(({ positive }) => positive.below);
  if (
    !threshold ||
    coefficients.length !== 3 ||
    !constant ||
    middle ||
    !lead ||
    coefficients[1]!.isZero
  )
    return [];
  const [c0, c1, c2] = names as [Expr, Expr, Expr];
  const isReal = document.relation(pow(c1, num(2)), ">", mul(num(4), c2, c0));
  return prose` It has two exactly when ${document.relation(threshold.symbol, "<", ONE)},
    ${document.relation(c1, "<", ZERO)} and ${isReal}. They meet at a fold,
    where the last is an equality.`;
}

export function describeFold(document: Document, parameter: string, fold: Fold | string): void {
  document.heading("Fold", 2);
  if (typeof fold === "string") return document.paragraph(`None is given, because ${fold}.`);
  const name = symbol(parameter);
  document.paragraph(
    `The backward branch turns${fold.formula ? "" : ", as found by following it numerically,"} at`,
  );
  if (fold.formula) document.formulas([[name, fold.formula, fold.at]]);
  else document.condition(name, document.relation("=", numeral(fold.at)));
  document.paragraph(
    prose`There ${document.relation(R0, "=", numeral(fold.r0))}.
      Endemic equilibria exist between that value and 1.`,
  );
}
