import { distributor } from "./distribute.js";
import { type Expr, termsOf } from "./expression.js";
import type { Field } from "./field.js";
import { type Factor, Fraction } from "./fraction.js";
import { exponentsOf, monomialFrom, quotient } from "./monomial.js";
import { Rational } from "./rational.js";

export interface LinearParts {
  /** Functions of the variables, the non-linear ones first. */
  readonly functions: Fraction[];
  readonly nonLinear: number;
  /** For each expression, its coefficient of each function. They are free of the variables. */
  readonly rows: Fraction[][];
}

interface Column {
  readonly basisFunction: Fraction;
  readonly isLinear: boolean;
  /** For each expression, the terms of its coefficient. */
  readonly parts: Fraction[][];
}

/** Writes expressions as combinations of the same functions of some variables. */
export function linearParts(
  field: Field,
  exprs: readonly Expr[],
  varies: (atom: Expr) => boolean,
): LinearParts {
  const isVariable = (variable: number): boolean => varies(field.atoms[variable]!);
  const holdsVariable = ({ polynomial }: Factor): boolean =>
    [...polynomial.degrees.keys()].some(isVariable);
  const isPlainVariable = ([variable, exponent]: [number, number]): boolean =>
    exponent === 1 && field.atoms[variable]!.kind === "symbol";
  const columns = new Map<string, Column>();

  const addTerm = (term: Fraction, row: number): void => {
    const below = term.part((factor, exponent) => exponent < 0 && holdsVariable(factor));
    const above = term.part((factor, exponent) => exponent > 0 && holdsVariable(factor));
    const constant = term.part((factor) => !holdsVariable(factor)).scaled(term.coefficient);
    const belowKey = [...below.powers]
      .map(([{ polynomial }, exponent]) => `${polynomial.key}^${exponent}`)
      .sort();
    for (const { monomial, coefficient } of field.expanded(above).terms) {
      const powers = exponentsOf(monomial).filter(([variable]) => isVariable(variable));
      const varying = monomialFrom(powers);
      const key = `${varying.join()} ${belowKey.join()}`;
      if (!columns.has(key))
        columns.set(key, {
          basisFunction: field.monomial(varying).times(below),
          isLinear: below.isNumber && powers.length <= 1 && powers.every(isPlainVariable),
          parts: exprs.map(() => []),
        });
      const fixed = field.monomial(quotient(monomial, varying)).times(constant);
      columns.get(key)!.parts[row]!.push(fixed.scaled(Rational.of(coefficient)));
    }
  };

  const distribute = distributor(varies);
  exprs.forEach((expr, row) => {
    for (const term of (distribute(expr) ?? termsOf(expr)).map(field.from)) addTerm(term, row);
  });
  const ordered = [...columns.values()].sort((a, b) => Number(a.isLinear) - Number(b.isLinear));
  return {
    functions: ordered.map(({ basisFunction }) => basisFunction),
    nonLinear: ordered.filter(({ isLinear }) => !isLinear).length,
    rows: exprs.map((_, row) => ordered.map(({ parts }) => field.sum(parts[row]!))),
  };
}
