import { mul, pow, productOf, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, num, ONE, symbol, ZERO } from "../../algebra/expression.js";
import type { Context } from "../../derive/context.js";
import type { CharacteristicFactor, Linearisation } from "../../derive/stability/routh-hurwitz.js";
import { type Document, namesOf, notation, numeral, prose, type Prose } from "../document.js";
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
    prose`By Routh-Hurwitz, all eigenvalues have negative real parts exactly when each of these is
      positive:`,
  );
  const rows = conditions.map(({ expr, proved, value }) => [
    expr,
    provedProse(document, proved, "positive", "not positive") ?? "nothing",
    numeral(value),
  ]);
  document.table(["Condition", "Proved", "At these values"], rows);
}

export function describeLinearisation(
  document: Document,
  context: Context,
  linearisation: Linearisation,
): void {
  const { states, jacobian, factors, isImplicit } = linearisation;
  const names = (members: readonly number[]): Prose =>
    namesOf(members.map((state) => context.states[state]!));
  if (states.length === 0) return;
  const aside = isImplicit ? ", with each state standing for its coordinate here," : "";
  document.paragraph(prose`The Jacobian in ${names(states)}${aside} is`);
  document.matrix(notation("J"), jacobian);
  const polynomial = characteristicPolynomial(context, linearisation);
  if (!polynomial) {
    const block = names(factors.find(({ coefficients }) => !coefficients)!.states);
    document.paragraph(
      prose`The characteristic polynomial of the block of ${block} outgrows the size budget.`,
    );
    return;
  }
  document.paragraph("Its characteristic equation is");
  document.condition(polynomial, document.relation("=", ZERO));
  describeConditions(document, factors);
}
