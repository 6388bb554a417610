import { productOf, sumOf } from "./arithmetic.js";
import { type Expr, termsOf } from "./expression.js";
import { memoisedFold } from "./traverse.js";

const MAX_EXPANDED_TERMS = 20_000;

/** Every way to take one term from each list. */
const choicesFrom = (lists: readonly (readonly Expr[])[]): Expr[][] =>
  lists.reduce<Expr[][]>(
    (heads, terms) => heads.flatMap((head) => terms.map((term) => [...head, term])),
    [[]],
  );

/**
 * Makes a function that multiplies out the sums which pass a test. It gives undefined for too many
 * terms.
 */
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
      if (expr.kind === "named") return parts[0];
      if (expr.kind === "sum") return termsOf(sumOf(parts.flat()));
      const count = parts.reduce((product, terms) => product * terms.length, 1);
      return count > MAX_EXPANDED_TERMS ? undefined : choicesFrom(parts).map(productOf);
    },
    (expr) => (opens(expr) ? expr.args : []),
  );
}
