import { delaysIn } from "../../algebra/delays.js";
import {
  asPower,
  type Expr,
  factorsOf,
  isCall,
  isNegated,
  isUndefined,
  isZero,
  ZERO,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { memoisedFold, namesIn, withArgs } from "../../algebra/traverse.js";
import type { Reporter } from "../../diagnostics/diagnostic.js";
import type { Flow, Model, Target } from "../model.js";

function vanishesWith(rate: Expr, source: Expr): boolean {
  if (factorsOf(rate).some(({ key }) => key === source.key)) return true;
  const emptied = memoisedFold<Expr>((expr, args) => {
    const result = expr.key === source.key ? ZERO : withArgs(expr, args);
    const [base, exponent] = asPower(result);
    // Parameters count as positive here.
    const isPowerOfZero = isZero(base) && !isNegated(exponent);
    const isCappedAtZero = isCall(result, "min") && result.args.some(isZero);
    return isPowerOfZero || isCappedAtZero ? ZERO : result;
  })(rate);
  return isUndefined(emptied) || vanishes(emptied);
}

/** Whether a delayed flow lets out what came in earlier, as at the end of a fixed period. */
function followsInflow(rate: Expr, source: Target, flows: readonly Flow[]): boolean {
  const past = [...namesIn(delaysIn([rate]).map(({ args }) => args[0]!))];
  if (past.length === 0) return false;
  const inflows = flows.filter(({ to }) => to?.name === source.name);
  const coming = namesIn(inflows.map((inflow) => inflow.rate));
  return past.every((name) => coming.has(name));
}

/** A flow must stop when its source is empty. */
export function checkDrains({ flows }: Model, reporter: Reporter): void {
  for (const { from, rate, span } of flows) {
    if (from && !vanishesWith(rate, from) && !followsInflow(rate, from, flows))
      reporter.report(
        "drain",
        span,
        `this flow goes on when \`${from.name}\` is empty, so it can become negative`,
      );
  }
}
