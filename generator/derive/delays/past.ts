// How rates depend on the past, for formulas and for generated code alike.
import { add, mul, sumOf } from "../../algebra/arithmetic.js";
import { delaysIn, isDelay, undelayer } from "../../algebra/delays.js";
import { differentiator } from "../../algebra/differentiate.js";
import { distributor } from "../../algebra/distribute.js";
import { distinct, type Expr, symbol, UNDEFINED, ZERO } from "../../algebra/expression.js";
import { bindingsOf, freeIndexFinder, instantiator } from "../../algebra/indices.js";
import {
  finder,
  isVariable,
  memoisedFold,
  nodesOf,
  substituter,
  withArgs,
} from "../../algebra/traverse.js";
import { delayPusher } from "../../model/delays.js";
import {
  axesOf,
  type Model,
  ratesOf,
  stemOfElement,
  type Target,
  targetOf,
  timeHolder,
} from "../../model/model.js";
import { unmarker } from "../../model/system.js";

const CHANGE = "#past ";
const SMALL = "#small";

/** 1 for the lag that is asked about, and 0 for the others. */
export type Choice = (lag: Expr) => Expr;

/** The variable that stands for a small change of a state in the past. */
export const changeName = (state: string): string => CHANGE + state;

export const stateOfChange = (expr: Expr): Target | undefined =>
  isVariable(expr) && expr.name.startsWith(CHANGE)
    ? targetOf(expr.name.slice(CHANGE.length), axesOf(expr), expr.args)
    : undefined;

export class Past {
  /** A rate with time held, in which only single states are delayed. */
  readonly pushed: (rate: Expr) => Expr;
  private readonly isState: (expr: Expr) => boolean;
  private readonly freeIn = freeIndexFinder();

  constructor(private readonly model: Model) {
    const { scope } = model;
    this.isState = (expr) => isVariable(expr) && scope.roleOf(stemOfElement(expr.name)) === "state";
    const steps = [unmarker(), timeHolder(model), delayPusher({ moves: this.isState })];
    this.pushed = (rate) => steps.reduce((expr, step) => step(expr), rate);
  }

  /** The lags in some pushed rates, each written out for all its strata. */
  lagsIn(rates: readonly Expr[] = ratesOf(this.model).map(this.pushed)): Expr[] {
    const instantiate = instantiator();
    const written = distinct(delaysIn(rates).map(({ args }) => args[1]!));
    return distinct(
      written.flatMap((lag) => bindingsOf(this.freeIn(lag)).map((at) => instantiate(lag, at))),
    );
  }

  /** Makes a function that gives the part of a pushed rate that is linear in the past changes. */
  linearPart(choice: Choice): (rate: Expr) => Expr {
    const nudged = memoisedFold<Expr>((expr, args) => {
      if (!isDelay(expr)) return withArgs(expr, args);
      const [state, lag] = expr.args as [Target, Expr];
      const change = targetOf(changeName(state.name), axesOf(state), state.args);
      return add(state, mul(symbol(SMALL), choice(lag), change));
    });
    const derivative = differentiator(SMALL);
    const unnudged = substituter(new Map([[SMALL, ZERO]]));
    return (rate) => unnudged(derivative(nudged(rate)));
  }

  /** The same for its delayed terms, at rest. They are undefined if one mixes several times. */
  delayedTerms(choice: Choice): (rate: Expr) => Expr {
    const holdsDelay = finder(isDelay);
    const distribute = distributor(holdsDelay);
    const now = undelayer();
    const chosen = (term: Expr): Expr => {
      const parts = nodesOf([term], (expr) => (isDelay(expr) ? [] : expr.args));
      const [lag, ...others] = distinct(parts.filter(isDelay).map(({ args }) => args[1]!));
      const free = new Set(this.freeIn(term).map(({ key }) => key));
      const isSummed = this.freeIn(lag!).some(({ key }) => !free.has(key));
      const isMixed = others.length > 0 || isSummed || parts.some(this.isState);
      return isMixed ? UNDEFINED : mul(choice(lag!), now(term));
    };
    return (rate) => sumOf(distribute(rate)?.filter(holdsDelay).map(chosen) ?? [UNDEFINED]);
  }
}
