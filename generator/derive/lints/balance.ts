import { div } from "../../algebra/arithmetic.js";
import { asPower, type Expr, factorsOf, isNegated, ONE, same } from "../../algebra/expression.js";
import { namesIn } from "../../algebra/traverse.js";
import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.js";
import { type Model, stemOfElement } from "../../model/model.js";
import { printerFor } from "../../print/spec-printer.js";
import { Context } from "../context.js";
import { canWriteOut } from "../size.js";
import { isSameTerm, type Monomial, monomialsOf } from "../transfers.js";

/** Two terms of different equations that look meant to cancel, and do not. */
interface Imbalance {
  readonly first: Monomial;
  readonly second: Monomial;
}

const isMultipleOf = (a: Expr, b: Expr): boolean =>
  factorsOf(div(a, b)).every((factor) => !isNegated(asPower(factor)[1]));

/** What leaves one equation should enter another. Deaths, births and shedding need not. */
class Balance {
  private readonly losses: readonly Monomial[];
  private readonly gains: readonly Monomial[];

  constructor(
    private readonly context: Context,
    private readonly terms: readonly Monomial[],
  ) {
    this.losses = terms.filter(({ isLoss }) => isLoss);
    this.gains = terms.filter(({ isLoss }) => !isLoss);
  }

  /** Whether a term is proportional to the state in whose equation it stands. */
  private isOwn({ amount, state }: Monomial): boolean {
    return amount.kind === "symbol" && amount.name === this.context.states[state];
  }

  private isInfected({ state }: Monomial): boolean {
    return this.context.infected.includes(state);
  }

  private isCommonDeath(loss: Monomial): boolean {
    const isAlike = (other: Monomial): boolean =>
      other.state !== loss.state && same(other.rate, loss.rate) && this.isOwn(other);
    return this.isOwn(loss) && this.losses.some(isAlike);
  }

  private isShareOfLoss({ amount, rate }: Monomial): boolean {
    return this.losses.some((loss) => same(loss.amount, amount) && isMultipleOf(rate, loss.rate));
  }

  /** A loss and a gain that agree in their rate or in their states, but not in both. */
  private isNearMiss(loss: Monomial, gain: Monomial): boolean {
    const hasSameRate = same(loss.rate, gain.rate);
    if (!hasSameRate && !same(loss.amount, gain.amount)) return false;
    if (this.isOwn(gain) || this.isCommonDeath(loss)) return false;
    if (hasSameRate) return true;
    const isIncidence = namesIn([loss.amount]).size > 1;
    if (isIncidence) return !this.isInfected(loss) && this.isInfected(gain);
    return this.isInfected(loss) && !this.isInfected(gain) && !this.isShareOfLoss(gain);
  }

  /** The same term with the same sign in two equations. */
  private isSignSlip(a: Monomial, b: Monomial): boolean {
    if (a.state > b.state || !isSameTerm(a, b)) return false;
    const entersInfection = !this.isInfected(a) && this.isInfected(b);
    if (!a.isLoss) return this.isOwn(a) || entersInfection;
    const isGainedSomewhere = this.gains.some(({ amount }) => same(amount, a.amount));
    return this.isOwn(a) || this.isOwn(b) || (entersInfection && !isGainedSomewhere);
  }

  private isImbalance(first: Monomial, second: Monomial): boolean {
    if (first.state === second.state) return false;
    if (first.isLoss === second.isLoss) return this.isSignSlip(first, second);
    return first.isLoss && this.isNearMiss(first, second);
  }

  imbalances(): Imbalance[] {
    const isCancelled = (term: Monomial): boolean =>
      (term.isLoss ? this.gains : this.losses).some((other) => isSameTerm(term, other));
    const { states } = this.context.system;
    const open = this.terms.filter((term) => states[term.state]!.equation && !isCancelled(term));
    return open.flatMap((second) => {
      const first = open.find((term) => this.isImbalance(term, second));
      return first ? [{ first, second }] : [];
    });
  }
}

/** Warns of terms in equations that nearly cancel. The strata of one slip share one warning. */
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
  const shapeOf = ({ term, isLoss }: Monomial): string =>
    `${isLoss} ${[...namesIn([term])].map(stemOfElement).sort().join()}`;
  const found = new Map<string, Diagnostic>();
  for (const { first, second } of new Balance(context, terms).imbalances()) {
    const { span } = context.system.states[second.state]!.equation!;
    const message = `${place(second)} does not cancel ${place(first)}, which looks like a typo`;
    const key = `${span.start} ${shapeOf(first)} ${shapeOf(second)}`;
    if (!found.has(key)) found.set(key, diagnostic("unbalanced", span, message));
  }
  return [...found.values()];
}
