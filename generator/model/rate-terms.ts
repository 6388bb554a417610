import { neg } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";

/** What a flow adds to the rates of the states at its ends, which may be names or targets. */
export function termsOfFlow<End>(
  { from, to }: { readonly from: End | undefined; readonly to: End | undefined },
  rate: Expr,
): [state: End, term: Expr][] {
  const terms: [End, Expr][] = [];
  if (from !== undefined) terms.push([from, neg(rate)]);
  if (to !== undefined) terms.push([to, rate]);
  return terms;
}
