import { pow, productOf, sumOf, total } from "../../algebra/arithmetic.js";
import { type Expr, integerOf, type Node, ZERO } from "../../algebra/expression.js";
import { memoisedFold } from "../../algebra/traverse.js";

/**
 * Makes a function that gives the terms of a right side that hold no state once it is multiplied
 * out.
 */
export function forcingFinder(holdsState: (expr: Expr) => boolean): (expr: Expr) => Expr {
  return memoisedFold((expr, parts) => {
    if (!holdsState(expr)) return expr;
    if (expr.kind === "sum") return sumOf(parts);
    if (expr.kind === "product") return productOf(parts);
    if (expr.kind === "named") return parts[0]!;
    if (expr.kind === "total") return total(expr.args[0] as Node<"index">, parts[1]!);
    return expr.kind === "power" && integerOf(expr.args[1]!)! > 0
      ? pow(parts[0]!, expr.args[1]!)
      : ZERO;
  });
}
