import { neg, sumOf } from "../algebra/arithmetic.js";
import { type Expr, same, ZERO } from "../algebra/expression.js";
import type { Context } from "../derive/context.js";
import { monomialsOf } from "../derive/transfers.js";

export interface Arrow {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly rate: Expr;
}

/** A term that leaves one equation and enters another is one arrow. Any other has only one end. */
function arrowsOfEquations(context: Context): Arrow[] {
  const { written, states } = context;
  const rates = written.states.map(({ rhs, equation }) => (equation ? rhs : ZERO));
  const terms = monomialsOf(context, rates) ?? [];
  const gains = terms.filter(({ isLoss }) => !isLoss);
  const arrows: Arrow[] = [];
  for (const loss of terms.filter(({ isLoss }) => isLoss)) {
    const rate = neg(loss.term);
    const at = gains.findIndex(({ state, term }) => state !== loss.state && same(term, rate));
    const [gain] = at < 0 ? [] : gains.splice(at, 1);
    arrows.push({ from: states[loss.state], to: gain && states[gain.state], rate });
  }
  for (const { state, term } of gains)
    arrows.push({ from: undefined, to: states[state], rate: term });
  return arrows;
}

/** The arrows of a flow diagram, at most one for each pair of ends. */
export function arrowsOf(context: Context): Arrow[] {
  const byEnds = new Map<string, Arrow>();
  for (const arrow of [...context.written.flows, ...arrowsOfEquations(context)]) {
    const ends = `${arrow.from} ${arrow.to}`;
    const earlier = byEnds.get(ends);
    byEnds.set(ends, earlier ? { ...arrow, rate: sumOf([earlier.rate, arrow.rate]) } : arrow);
  }
  return [...byEnds.values()].map((arrow) => ({
    ...arrow,
    rate: arrow.rate.kind === "sum" ? context.simplify(arrow.rate) : arrow.rate,
  }));
}
