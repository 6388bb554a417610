import { mul, productOf, sumOf, total } from "../algebra/arithmetic.js";
import { type Expr, factorsOf, num, termsOf } from "../algebra/expression.js";
import { freeIndexFinder, type Index, sizeOfAxes } from "../algebra/indices.js";
import { memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import { type Target, targetOf } from "../model/model.js";

/** A value with more elements than this is worked out where it is used, never stored. */
const MAX_STORED = 1_000_000;

export const isStorable = (variables: readonly Index[]): boolean =>
  sizeOfAxes(variables.map(({ axis }) => axis)) <= MAX_STORED;
export const isLeaf = ({ kind }: Expr): boolean =>
  ["number", "symbol", "element", "index"].includes(kind);

export const referenceTo = (name: string, variables: readonly Index[]): Target =>
  targetOf(
    name,
    variables.map(({ axis }) => axis),
    variables,
  );

/** Makes a function that moves out of each sum over an index whatever does not depend on that index. */
export function separator(): (expr: Expr) => Expr {
  const freeIn = freeIndexFinder();
  return memoisedFold((expr, args) => {
    if (expr.kind !== "total") return withEqualArgs(expr, args);
    const variable = expr.args[0] as Index;
    const isInside = (factor: Expr): boolean =>
      freeIn(factor).some(({ key }) => key === variable.key);
    return sumOf(
      termsOf(args[1]!).map((term) => {
        const inside = factorsOf(term).filter(isInside);
        const outside = productOf(factorsOf(term).filter((factor) => !isInside(factor)));
        return mul(
          outside,
          inside.length ? total(variable, productOf(inside)) : num(variable.axis.size),
        );
      }),
    );
  });
}
