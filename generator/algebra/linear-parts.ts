import { distributor } from "./distribute.js";
import { type Expr, termsOf } from "./expression.js";
import type { Field } from "./field.js";
import { type Factor, Fraction } from "./fraction.js";
import { exponentsOf, monomialOf, type Term } from "./polynomial.js";
import { Rational } from "./rational.js";

export interface LinearParts {
  /** Functions of the variables, the non-linear ones first. */
  readonly kernels: Fraction[];
  readonly nonLinear: number;
  /** For each expression, its coefficient of each kernel. They are free of the variables. */
  readonly rows: Fraction[][];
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
  const columns = new Map<string, { kernel: Fraction; isLinear: boolean; parts: Fraction[][] }>();
  const distribute = distributor(varies);
  exprs.forEach((expr, row) => {
    for (const term of (distribute(expr) ?? termsOf(expr)).map(field.from)) {
      const below = term.part((factor, exponent) => exponent < 0 && holdsVariable(factor));
      const above = term.part((factor, exponent) => exponent > 0 && holdsVariable(factor));
      const constant = term.part((factor) => !holdsVariable(factor)).scaled(term.coefficient);
      const belowKey = [...below.powers]
        .map(([{ polynomial }, exponent]) => `${polynomial.key}^${exponent}`)
        .sort();
      for (const [monomial, coefficient] of field.expanded(above).terms as Term[]) {
        const own = exponentsOf(monomial).filter(([variable]) => isVariable(variable));
        const moving = own.reduce(
          (sum, [variable, exponent]) => sum + monomialOf(variable, exponent),
          0n,
        );
        const key = `${moving} ${belowKey.join()}`;
        const isSimple =
          own.length <= 1 &&
          own.every(
            ([variable, exponent]) => exponent === 1 && field.atoms[variable]!.kind === "symbol",
          );
        const isLinear = isSimple && below.isNumber;
        if (!columns.has(key))
          columns.set(key, {
            kernel: field.monomial(moving).times(below),
            isLinear,
            parts: exprs.map(() => []),
          });
        columns.get(key)!.parts[row]!.push(
          field
            .monomial(monomial - moving)
            .times(constant)
            .scaled(Rational.of(coefficient)),
        );
      }
    }
  });
  const ordered = [...columns.values()].sort((a, b) => Number(a.isLinear) - Number(b.isLinear));
  return {
    kernels: ordered.map(({ kernel }) => kernel),
    nonLinear: ordered.filter(({ isLinear }) => !isLinear).length,
    rows: exprs.map((_, row) =>
      ordered.map(({ parts }) => field.sum(parts[row] ?? [Fraction.ZERO])),
    ),
  };
}
