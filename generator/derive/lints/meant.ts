import { div, neg } from "../../algebra/arithmetic.js";
import {
  asPower,
  type Expr,
  factorsOf,
  integerOf,
  isNegated,
  same,
  symbol,
  termsOf,
} from "../../algebra/expression.js";
import { dependence, namesIn, nodesOf } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { lazy } from "../lazy.js";
import { isSameTerm, type Monomial, monomialsOf, populationsOf } from "../transfers.js";

/** Shares that are printed to two digits add up to 1 within this. */
const ROUNDED_SHARES = 0.02;

export const isMultipleOf = (a: Expr, b: Expr): boolean =>
  factorsOf(div(a, b)).every((factor) => !isNegated(asPower(factor)[1]));

/** Recognises the terms that are not meant to cancel, or that cancel only by their values. */
export class Meant {
  private readonly holdsInfected: (expr: Expr) => boolean;
  private readonly squares: readonly Monomial[];

  /** `open` are those of the terms that no other cancels. */
  constructor(
    private readonly context: Context,
    private readonly terms: readonly Monomial[],
    private readonly open: readonly Monomial[],
  ) {
    this.holdsInfected = dependence(context.system.infected);
    this.squares = terms.filter(({ amount, isLoss }) => {
      const [base, exponent] = asPower(amount);
      const isSquare = base.kind === "symbol" && integerOf(exponent) === 2;
      return isLoss && isSquare && !this.holdsInfected(base);
    });
  }

  /** Whether a term is proportional to the state in whose equation it stands. */
  isOwn({ amount, state }: Monomial): boolean {
    return amount.kind === "symbol" && amount.name === this.context.states[state];
  }

  isCommonDeath(loss: Monomial): boolean {
    const isAlike = (other: Monomial): boolean =>
      other.isLoss &&
      other.state !== loss.state &&
      same(other.rate, loss.rate) &&
      this.isOwn(other);
    return this.isOwn(loss) && this.terms.some(isAlike);
  }

  /** A part of a loss such as r*S*N/K, which is known by its term in S². */
  isCrowding({ amount, rate }: Monomial): boolean {
    const isSecondOrder = namesIn([amount]).size > 1 || amount.kind === "power";
    return isSecondOrder && this.squares.some((square) => isMultipleOf(rate, square.rate));
  }

  /** Parents stay where they are. Their young enter a state that the healthy give birth to too. */
  isBirth(gain: Monomial): boolean {
    // Where nothing says who is healthy, only a term of first order can be told from an incidence.
    if (this.context.infected.length === 0 && gain.amount.kind !== "symbol") return false;
    return this.open.some(
      (other) =>
        other !== gain &&
        other.state === gain.state &&
        !other.isLoss &&
        !this.holdsInfected(other.amount) &&
        (this.isOwn(other) || isMultipleOf(gain.rate, other.rate)),
    );
  }

  /** In a model of proportions, deaths d*i raise every share x by d*i*x. */
  isRescaling(loss: Monomial, gain: Monomial): boolean {
    const rescales = ({ term, state }: Monomial): boolean =>
      same(neg(div(term, loss.term)), symbol(this.context.states[state]!));
    return rescales(gain) && this.terms.filter(rescales).length > 1;
  }

  /** A loss that is shared out among several states, by shares such as f1 + f2 + f3 = 1. */
  isSharedOut(loss: Monomial): boolean {
    const alike = this.terms.filter(({ amount }) => same(amount, loss.amount));
    const parts = alike.filter(
      ({ state, rate }) => state !== loss.state && isMultipleOf(rate, loss.rate),
    );
    if (new Set(parts.map(({ state }) => state)).size < 2) return false;
    const total = parts.reduce(
      (sum, { term }) => sum - this.context.valueOf(div(term, loss.term)),
      0,
    );
    return !(Math.abs(total - 1) > ROUNDED_SHARES);
  }

  /** Some die on the way, as in exp(-mu*tau)*beta*S*I. */
  isSurvival(loss: Monomial, gain: Monomial): boolean {
    const ratio = div(gain.rate, loss.rate);
    return ratio.kind === "call" && ratio.name === "exp";
  }

  /** The states that stand in a sum such as S + I + R. */
  private readonly counted = lazy(() => {
    const { infected, states, rhs } = this.context;
    return nodesOf(rhs)
      .filter(({ kind }) => kind === "sum")
      .map(({ args }) => args.map((arg) => (arg.kind === "symbol" ? states.indexOf(arg.name) : -1)))
      .filter((members) => members.some((state) => infected.includes(state)))
      .flat();
  });

  private actsOnOthers(state: number): boolean {
    const holdsIt = dependence([this.context.states[state]!]);
    return this.context.rhs.some((rate, other) => other !== state && holdsIt(rate));
  }

  /** A population's size with its own equation, which repeats the others' births and deaths. */
  isTotal(state: number): boolean {
    const { infected, rhs } = this.context;
    if (infected.includes(state) || this.counted().includes(state)) return false;
    const all = monomialsOf(this.context, [rhs[state]!]) ?? [];
    const births = all.filter(({ isLoss }) => !isLoss);
    const isDeath = ({ amount, isLoss }: Monomial): boolean => isLoss && amount.kind === "symbol";
    const isTransfer = (gain: Monomial): boolean =>
      this.terms.some((loss) => loss.isLoss && isSameTerm(loss, gain));
    const isRepeated = ({ term }: Monomial): boolean =>
      rhs.some((rate, other) => other !== state && termsOf(rate).some((one) => same(one, term)));
    if (births.length === 0 || births.some(isTransfer)) return false;
    if (!all.filter(({ amount }) => this.holdsInfected(amount)).every(isDeath)) return false;
    return this.actsOnOthers(state) || births.some(isRepeated);
  }

  /** The states that exchange individuals with the infected, die as they do, or count with them. */
  private readonly hosts = lazy(() => {
    const { context } = this;
    const { infected } = context;
    const groups = populationsOf(context, this.terms);
    const linked = groups.filter((group) => group.some((one) => infected.includes(one))).flat();
    const ownLosses = this.terms.filter((term) => term.isLoss && this.isOwn(term));
    const deaths = ownLosses.filter(({ state }) => linked.includes(state));
    const dying = ownLosses.filter(({ rate }) => deaths.some((death) => same(death.rate, rate)));
    return new Set([...linked, ...dying.map(({ state }) => state), ...this.counted()]);
  });

  /** A state that the infected drive without entering it: awareness, a toxin or a case count. */
  isDriven(state: number): boolean {
    if (this.hosts().has(state)) return false;
    if (this.actsOnOthers(state)) return true;
    const holdsIt = dependence([this.context.states[state]!]);
    // Where all hosts die, a state that keeps what it gets is a counter.
    const hostsDie = this.terms.some((term) => term.isLoss && this.isCommonDeath(term));
    return hostsDie && !holdsIt(this.context.rhs[state]!);
  }
}
