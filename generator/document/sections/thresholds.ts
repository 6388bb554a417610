import { isZero, ONE, symbol } from "../../algebra/expression.js";
import type { Elasticity } from "../../derive/reproduction/sensitivity.js";
import type { Bifurcation } from "../../derive/stability/bifurcation.js";
import { type Document, notation, numeral, prose, R0 } from "../document.js";

export const byInfluence = (all: readonly Elasticity[]): Elasticity[] =>
  all
    .filter(({ formula, value }) => (formula ? !isZero(formula) : value !== 0))
    .sort((a, b) => Math.round(1e9 * (Math.abs(b.value) - Math.abs(a.value))) || 0);

export function describeSensitivity(document: Document, all: readonly Elasticity[]): void {
  const definition = notation(
    "(dR0/dp)*(p/R0)",
    "\\frac{\\partial R_0}{\\partial p}\\frac{p}{R_0}",
  );
  document.paragraph(
    prose`The elasticity ${definition} is the percentage by which ${R0} changes when one parameter grows by 1%. For those not listed it is 0.`,
  );
  const shown = byInfluence(all);
  const isShort = ({ formula }: Elasticity): boolean => !formula || formula.size <= 14;
  const hasFormulas = shown.some(({ formula }) => formula);
  const row = (one: Elasticity): Parameters<Document["table"]>[1][number] => [
    symbol(one.name),
    numeral(one.value, 4),
    ...(hasFormulas ? [isShort(one) ? one.formula! : "below"] : []),
  ];
  document.table(["Parameter", "Elasticity", ...(hasFormulas ? ["Formula"] : [])], shown.map(row));
  const left = ({ name }: Elasticity): ReturnType<typeof notation> =>
    notation(`elasticity(${name})`, `\\Upsilon_{${document.math(symbol(name)).latex}}`);
  document.formulas(shown.filter((one) => !isShort(one)).map((one) => [left(one), one.formula!]));
}

export function describeBifurcation(
  document: Document,
  { parameter, at, formula, direction, rises }: Bifurcation,
): void {
  const name = symbol(parameter);
  const isOne = document.relation(R0, "=", ONE);
  if (!formula && !Number.isFinite(at))
    return document.paragraph(
      prose`No value of ${name} of the same sign was found at which ${isOne}.`,
    );
  document.paragraph(prose`${isOne} at`);
  if (formula) document.formulas([[name, formula, at]]);
  else document.condition(name, document.relation("=", numeral(at)));
  if (!Number.isFinite(at)) return;
  const meaning = {
    forward: prose`The bifurcation is forward: the endemic branch leaves it towards ${document.relation(R0, ">", ONE)}.`,
    backward: prose`The bifurcation is backward: endemic equilibria exist just below ${isOne}, so bringing ${R0} under 1 may not end the disease.`,
    none: prose`The bifurcation is degenerate there, so its direction is not decided.`,
  };
  document.paragraph(
    prose`${R0} exceeds 1 just ${rises ? "above" : "below"} this value. `,
    meaning[direction ?? "none"],
  );
}
