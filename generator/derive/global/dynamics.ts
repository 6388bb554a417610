import { listed } from "../../../runtime/core/suggest.js";
import { div, mul, neg, sub, sumOf } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { distributor } from "../../algebra/distribute.js";
import { type Expr, isZero, symbol, termsOf, ZERO } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import type { Matrix } from "../../algebra/matrix.js";
import {
  dependence,
  memoisedFold,
  namesIn,
  nodesOf,
  substituter,
  withArgs,
} from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { weighted } from "../equilibria/conservation.js";
import type { NextGeneration } from "../reproduction/derivation.js";
import { starOf } from "./stars.js";

const IMPLIED = "#implied ";

/** For a message, in which an implied state has no name of its own. */
export const listedStates = (names: readonly string[]): string =>
  listed(names.map((name) => name.replace(IMPLIED, "the difference that holds ")));

/** A state that the spec leaves out and writes as a difference, such as `1 - I - R`. */
export interface Implied {
  readonly name: string;
  readonly formula: Expr;
  readonly total: Expr;
  readonly others: readonly string[];
}

/** The differences that take some states, an infected one among them, from a constant. */
export function impliedStatesOf(context: Context): Implied[] {
  const { holdsState, states, system } = context;
  const byLoss = new Map(states.map((name) => [neg(symbol(name)).key, name]));
  const taken = new Set<string>();
  return nodesOf(context.active.map((state) => context.rhs[state]!))
    .filter((expr) => expr.kind === "sum" && holdsState(expr))
    .sort((a, b) => b.args.length - a.args.length)
    .flatMap((formula) => {
      const others = formula.args.filter(holdsState).map(({ key }) => byLoss.get(key) ?? "");
      const total = sumOf(formula.args.filter((term) => !holdsState(term)));
      const isFree = others.every((name) => name && !taken.has(name));
      if (!isFree || isZero(total) || !others.some((name) => system.infected.includes(name)))
        return [];
      for (const name of others) taken.add(name);
      return [{ name: IMPLIED + others[0]!, formula, total, others }];
    });
}

/** Puts a value in the place of each sum that equals a form, however its terms are ordered. */
export const formReplacer = (
  pairs: readonly (readonly [form: Expr, value: Expr])[],
): ((expr: Expr) => Expr) =>
  memoisedFold<Expr>((expr, args) => {
    const pair = expr.kind === "sum" && pairs.find(([form]) => vanishes(sub(expr, form)));
    return pair ? pair[1] : withArgs(expr, args);
  });

/** The system that a theorem is about: no counters, and any implied states written out. */
export class Dynamics {
  readonly states: readonly string[];
  readonly infected: readonly string[];
  readonly uninfected: readonly string[];
  readonly rates: ReadonlyMap<string, Expr>;
  /** Sums of states that never change. */
  readonly conserved: readonly Expr[];
  readonly diseaseFree: ReadonlyMap<string, Expr>;
  readonly F: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  readonly holdsState: (expr: Expr) => boolean;
  /** Stars every state. */
  readonly atStar: (expr: Expr) => Expr;
  /** The same for the disease-free state, whose zeros are written as such. */
  readonly atRest: (expr: Expr) => Expr;
  /** Puts the disease-free state's formulas in the place of the stars. */
  readonly withRestFormulas: (expr: Expr) => Expr;
  /** Writes implied states as the spec does. */
  readonly inSpecTerms: (expr: Expr) => Expr;

  constructor(
    readonly context: Context,
    steps: NextGeneration,
    readonly implied: readonly Implied[],
  ) {
    const own = context.active.map((state) => [context.states[state]!, state] as const);
    this.states = [...implied.map(({ name }) => name), ...own.map(([name]) => name)];
    this.infected = context.system.infected;
    this.uninfected = this.states.filter((name) => !this.infected.includes(name));
    this.holdsState = dependence(this.states);
    this.rates = this.withImplied(new Map(own.map(([name, state]) => [name, context.rhs[state]!])));
    this.conserved = [
      ...steps.system.laws.map((law) => weighted(law, (state) => symbol(context.states[state]!))),
      ...implied.map(({ name, others }) => sumOf([name, ...others].map(symbol))),
    ];
    this.F = steps.F;
    this.V = steps.V;

    const stars = new Map(own.map(([name, state]) => [name, starOf(context, state)]));
    const rest = new Map(own.map(([name, state]) => [name, steps.diseaseFree.formulas![state]!]));
    const meanings = new Map<string, Expr>();
    for (const { name, formula } of implied) {
      meanings.set(name, formula).set(`${name}*`, substituter(stars)(formula));
      rest.set(name, context.simplify(substituter(rest)(formula)));
      stars.set(name, symbol(`${name}*`));
    }
    this.diseaseFree = rest;
    this.atStar = substituter(stars);
    const starAtRest = (name: string): Expr => (isZero(rest.get(name)!) ? ZERO : stars.get(name)!);
    this.atRest = substituter(new Map(this.states.map((name) => [name, starAtRest(name)])));
    const starName = (name: string): string => [...namesIn([stars.get(name)!])][0]!;
    this.withRestFormulas = substituter(
      new Map([...rest].map(([name, one]) => [starName(name), one])),
    );
    this.inSpecTerms = substituter(meanings);
  }

  private withImplied(written: ReadonlyMap<string, Expr>): Map<string, Expr> {
    const replace = formReplacer(this.implied.map(({ name, formula }) => [formula, symbol(name)]));
    const rates = new Map([...written].map(([name, rate]) => [name, replace(rate)]));
    const distribute = distributor(this.holdsState);
    for (const { name, total, others } of this.implied) {
      // Births are shared out over the states, so that the total is conserved on its face.
      const whole = div(sumOf([name, ...others].map(symbol)), total);
      for (const other of others) {
        const terms = distribute(rates.get(other)!) ?? termsOf(rates.get(other)!);
        rates.set(other, sumOf(terms.map((one) => (this.holdsState(one) ? one : mul(one, whole)))));
      }
      rates.set(name, neg(sumOf(others.map((other) => rates.get(other)!))));
    }
    return rates;
  }

  rateOf(name: string): Expr {
    return this.rates.get(name)!;
  }

  /** The rate of change of a function of the states. */
  along(expr: Expr): Expr {
    return sumOf(
      this.statesIn(expr).map((name) => mul(differentiate(expr, name), this.rateOf(name))),
    );
  }

  statesIn(expr: Expr): string[] {
    const names = namesIn([expr]);
    return this.states.filter((name) => names.has(name));
  }

  /** The infected states that cause new infections. */
  sources(): string[] {
    return this.infected.filter((_, j) => this.F.some((row) => !isZero(row[j]!)));
  }
}

export const withZeros = (expr: Expr, names: readonly string[]): Expr =>
  substituter(new Map(names.map((name) => [name, ZERO])))(expr);
