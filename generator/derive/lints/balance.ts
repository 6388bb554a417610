import { div } from "../../algebra/arithmetic.js";
import { type Expr, ONE, same } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { type Model, stemOfElement } from "../../model/model.js";
import { printerFor } from "../../print/spec-printer.js";
import { Context } from "../context.js";
import { canWriteOut } from "../size.js";
import { isSameTerm, type Monomial, monomialsOf } from "../transfers.js";
import { isMultipleOf, Meant } from "./meant.js";

/** Two terms of different equations that look meant to cancel, and do not. */
interface Imbalance {
  readonly first: Monomial;
  readonly second: Monomial;
}

/** What leaves one equation should enter another. Deaths, births and shedding need not. */
class Balance {
  private readonly losses: readonly Monomial[];
  private readonly gains: readonly Monomial[];
  private readonly open: readonly Monomial[];
  private readonly meant: Meant;

  constructor(
    private readonly context: Context,
    terms: readonly Monomial[],
  ) {
    this.losses = terms.filter(({ isLoss }) => isLoss);
    this.gains = terms.filter(({ isLoss }) => !isLoss);
    const isCancelled = (term: Monomial): boolean =>
      (term.isLoss ? this.gains : this.losses).some((other) => isSameTerm(term, other));
    const { states } = context.system;
    this.open = terms.filter((term) => states[term.state]!.equation && !isCancelled(term));
    this.meant = new Meant(context, terms, this.open);
  }

  private isInfected({ state }: Monomial): boolean {
    return this.context.infected.includes(state);
  }

  private isShareOfLoss({ amount, rate }: Monomial): boolean {
    return this.losses.some((loss) => same(loss.amount, amount) && isMultipleOf(rate, loss.rate));
  }

  /** A loss and a gain that agree in their rate or in their states, but not in both. */
  private isNearMiss(loss: Monomial, gain: Monomial): boolean {
    const hasSameRate = same(loss.rate, gain.rate);
    if (!hasSameRate && !same(loss.amount, gain.amount)) return false;
    const { meant } = this;
    if (meant.isOwn(gain) || meant.isCommonDeath(loss) || meant.isBirth(gain)) return false;
    if (hasSameRate) return !meant.isRescaling(loss, gain);
    if (namesIn([loss.amount]).size > 1) {
      const isIncidence = !this.isInfected(loss) && this.isInfected(gain);
      return isIncidence && !meant.isSurvival(loss, gain) && !meant.isSharedOut(loss);
    }
    const isRecovery = this.isInfected(loss) && !this.isInfected(gain);
    return isRecovery && !this.isShareOfLoss(gain) && !meant.isDriven(gain.state);
  }

  /** The same term with the same sign in two equations. */
  private isSignSlip(a: Monomial, b: Monomial): boolean {
    if (a.state > b.state || !isSameTerm(a, b)) return false;
    const entersInfection = !this.isInfected(a) && this.isInfected(b);
    if (!a.isLoss) return this.meant.isOwn(a) || entersInfection;
    const isGainedSomewhere = this.gains.some(({ amount }) => same(amount, a.amount));
    return this.meant.isOwn(a) || this.meant.isOwn(b) || (entersInfection && !isGainedSomewhere);
  }

  private isImbalance(first: Monomial, second: Monomial): boolean {
    if (first.state === second.state) return false;
    if (first.isLoss === second.isLoss)
      return (
        this.isSignSlip(first, second) &&
        ![first, second].some(({ state }) => this.meant.isTotal(state))
      );
    return first.isLoss && this.isNearMiss(first, second);
  }

  imbalances(): Imbalance[] {
    const open = this.open.filter((term) => !this.meant.isCrowding(term));
    return open.flatMap((second) => {
      const first = open.find((term) => this.isImbalance(term, second));
      return first ? [{ first, second }] : [];
    });
  }
}

/** Warns of terms in equations that nearly cancel. One slip gets one warning. */
export function checkBalance(model: Model, writtenOut: () => Context): Diagnostic[] {
  const [equation] = model.equations;
  if (!equation) return [];
  const monomials = canWriteOut(model) ? monomialsOf(writtenOut()) : undefined;
  if (!monomials) {
    const message = "the equations have too many terms to be checked for ones that fail to cancel";
    return [diagnostic("skipped-check", equation.span, message)];
  }
  const context = writtenOut();
  const printer = printerFor(model);
  const place = ({ term, state }: Monomial): string =>
    `\`${printer.print(term)}\` in the equation of ${context.states[state]}`;
  const terms = monomials.filter(
    ({ amount, rate }) => context.holdsState(amount) && !same(rate, ONE),
  );
  const shapeOf = (expr: Expr): string => [...namesIn([expr])].map(stemOfElement).sort().join();
  const spanOf = ({ state }: Monomial): Span => context.system.states[state]!.equation!.span;
  const seen = new Set<string>();
  return new Balance(context, terms).imbalances().flatMap(({ first, second }) => {
    // A slip shows in each stratum, in each term of a force of infection, and in each equation
    // that the term reaches.
    const slip = `${shapeOf(div(first.term, second.term))} ${first.isLoss} ${second.isLoss}`;
    const marks = [first, second].flatMap((one) => [
      `${spanOf(one).start} term ${shapeOf(one.term)}`,
      `${spanOf(one).start} slip ${slip}`,
    ]);
    const isRepeat = marks.some((mark) => seen.has(mark));
    for (const mark of marks) seen.add(mark);
    const message = `${place(second)} does not cancel ${place(first)}, which looks like a typo`;
    return isRepeat ? [] : [diagnostic("unbalanced", spanOf(second), message)];
  });
}
