import { div } from "../../algebra/arithmetic.js";
import { asPower, type Expr, factorsOf, isNegated, ONE, same } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { isSameAmount, type Monomial, monomialsOf } from "../transfers.js";

/** Two terms of different equations that look meant to cancel, and do not. */
export interface Imbalance {
  readonly first: Monomial;
  readonly second: Monomial;
}

const isMultipleOf = (a: Expr, b: Expr): boolean =>
  factorsOf(div(a, b)).every((factor) => !isNegated(asPower(factor)[1]));

/** What leaves one equation should enter another. Deaths, births and shedding need not, so only near misses count. */
export function imbalancesOf(context: Context): Imbalance[] {
  const { system, infected, holdsState } = context;
  const all = (monomialsOf(context) ?? []).filter(
    ({ kernel, rate }) => holdsState(kernel) && !same(rate, ONE),
  );
  const open = all.filter(
    (one) =>
      system.states[one.state]!.equation &&
      !all.some((other) => other.isLoss !== one.isLoss && isSameAmount(one, other)),
  );
  const isOwn = ({ kernel, state }: Monomial): boolean =>
    kernel.kind === "symbol" && kernel.name === context.states[state];
  const isCommonDeath = (loss: Monomial): boolean =>
    isOwn(loss) &&
    all.some(
      (other) =>
        other.state !== loss.state && other.isLoss && isOwn(other) && same(other.rate, loss.rate),
    );
  const isInfected = ({ state }: Monomial): boolean => infected.includes(state);
  const isCounter = ({ state }: Monomial): boolean => !context.active.includes(state);
  const isShareOfLoss = (gain: Monomial): boolean =>
    all.some(
      (loss) => loss.isLoss && same(loss.kernel, gain.kernel) && isMultipleOf(gain.rate, loss.rate),
    );

  const isNearMiss = (loss: Monomial, gain: Monomial): boolean => {
    if (isCommonDeath(loss) || isOwn(gain)) return false;
    if (same(loss.rate, gain.rate)) return true;
    if (!same(loss.kernel, gain.kernel) || infected.length === 0) return false;
    if (namesIn([loss.kernel]).size > 1) return !isInfected(loss) && isInfected(gain);
    return isInfected(loss) && !isInfected(gain) && !isShareOfLoss(gain);
  };
  const isSignSlip = (a: Monomial, b: Monomial): boolean =>
    isSameAmount(a, b) &&
    a.state < b.state &&
    (a.isLoss
      ? isOwn(a) ||
        isOwn(b) ||
        (infected.length > 0 &&
          !isInfected(a) &&
          isInfected(b) &&
          !all.some((c) => !c.isLoss && same(c.kernel, a.kernel)))
      : isOwn(a) || (!isCounter(b) && !isInfected(a) && isInfected(b)));
  const pairs = open.flatMap((first) =>
    open
      .filter(
        (second) =>
          second.state !== first.state &&
          (first.isLoss === second.isLoss
            ? isSignSlip(first, second)
            : first.isLoss && isNearMiss(first, second)),
      )
      .map((second) => ({ first, second })),
  );
  return pairs.filter(
    ({ second }, at) => pairs.findIndex((other) => other.second === second) === at,
  );
}
