import { productOf, sumOf } from "./arithmetic.js";
import { type Expr, termsOf } from "./expression.js";
import { memoisedFold } from "./traverse.js";

const MAX_TERMS = 20_000;

/** Makes a function that multiplies out the sums which pass a test. It gives undefined for too many terms. */
export function distributor(
  isOpened: (expr: Expr) => boolean,
): (expr: Expr) => readonly Expr[] | undefined {
  const opens = (expr: Expr): boolean =>
    ["sum", "product", "named"].includes(expr.kind) && isOpened(expr);
  return memoisedFold<readonly Expr[] | undefined>(
    (expr, inner) => {
      if (!opens(expr)) return termsOf(expr).length ? [expr] : [];
      const parts = inner.filter((terms) => terms !== undefined);
      if (parts.length < inner.length) return undefined;
      if (expr.kind !== "product")
        return expr.kind === "sum" ? termsOf(sumOf(parts.flat())) : parts[0];
      if (parts.reduce((count, terms) => count * terms.length, 1) > MAX_TERMS) return undefined;
      return parts
        .reduce<Expr[][]>(
          (heads, terms) => heads.flatMap((head) => terms.map((term) => [...head, term])),
          [[]],
        )
        .map(productOf);
    },
    (expr) => (opens(expr) ? expr.args : []),
  );
}
