// In E' = b*S*I - b*S(t - tau)*I(t - tau), the delayed term is a cohort of new infections that
// moves
// on. So it counts as new infections: with its minus sign where it leaves, and where it arrives.
// Taken for a transition, it would make R0 wrong, since it is not in proportion to E.
import { neg } from "../../algebra/arithmetic.js";
import { type Expr, isNegated } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";

/** A flow, or a part of an equation, at rest. */
export interface Passage {
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly rate: Expr;
  readonly isDelayed: boolean;
  /** What counts as new infections by the usual rules. */
  readonly counted: readonly Expr[];
}

/** Whether a term has all the parameters and states of a new infection. */
function repeats(term: Expr, infection: Expr): boolean {
  const own = namesIn([term]);
  const wanted = [...namesIn([infection])];
  return wanted.length > 1 && wanted.every((name) => own.has(name));
}

export function cohortsAmong<P extends Passage>(
  passages: readonly P[],
  isInfected: (state: string | undefined) => boolean,
): Set<P> {
  const cohorts = new Set<P>();
  const open = passages.filter(({ isDelayed, counted }) => isDelayed && counted.length === 0);
  if (open.length === 0) return cohorts;
  const entering = passages.flatMap(({ to, counted }) => counted.map((term) => ({ to, term })));
  const leaving: Expr[] = [];
  const joins = ({ from, to, rate }: P): boolean => {
    const isLoss = from !== undefined || isNegated(rate);
    const isRepeat = isLoss
      ? entering.some((one) => one.to === (from ?? to) && repeats(rate, one.term))
      : isInfected(to) && leaving.some((term) => repeats(rate, term));
    if (isRepeat && isLoss) leaving.push(from ? rate : neg(rate));
    if (isRepeat && !isNegated(rate) && isInfected(to)) entering.push({ to, term: rate });
    return isRepeat;
  };
  for (let known = -1; known < cohorts.size;) {
    known = cohorts.size;
    for (const passage of open) if (!cohorts.has(passage) && joins(passage)) cohorts.add(passage);
  }
  return cohorts;
}
