import type { SeriesMethod } from "../../../runtime/core/methods.js";
import { type Expander, NoClosedForm } from "../../../runtime/series/expansion.js";
import { MODIFIED, type SeriesProblem, seriesTerms } from "../../../runtime/series/homotopy.js";
import { mul, sub, sumOf } from "../../algebra/arithmetic.js";
import { Budget, withinBudget } from "../../algebra/budget.js";
import {
  type Expr,
  integerOf,
  isCall,
  isUndefined,
  isZero,
  named,
  type Node,
  ONE,
  symbol,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, finder, memoisedFold, substituter } from "../../algebra/traverse.js";
import { type Diagnostic, diagnostic, fail } from "../../diagnostics/diagnostic.js";
import { requireSupport, type Support } from "../../model/kinds.js";
import { fileSpan, type Model, TIME } from "../../model/model.js";
import type { Context } from "../context.js";
import { forcingFinder } from "./forcing.js";
import { recurrenceOf, roughnessFinder } from "./recurrence.js";
import { type SymbolicTerm, SymbolicTerms } from "./symbolic-terms.js";

const WORK = 250_000;

const SUPPORT: Support = {
  name: "a series",
  kinds: ["orders", "strata"],
  code: "no-series",
  remedy: "Use `simulate` for numbers.",
};

export interface SeriesRequest {
  readonly method: SeriesMethod;
  readonly order: number;
  /** ħ for each state. */
  readonly hbar: readonly Expr[];
  /** The coefficients of H(t), from t^0 up. */
  readonly auxiliary?: readonly Expr[] | undefined;
}

export interface SymbolicSeries {
  /** For each state, its terms from 0 on. */
  readonly terms: readonly (readonly Expr[])[];
  /** M1, M2, …: the right sides at the initial values. */
  readonly rates: readonly Node<"named">[];
  readonly isModified: boolean;
  readonly warnings: readonly Diagnostic[];
}

function expansionOf(
  context: Context,
  exprs: readonly Expr[],
): SeriesProblem<SymbolicTerm, Expr>["rates"] {
  const varies = dependence([...context.states, "t"]);
  const positions = new Map(context.states.map((name, at) => [name, at]));
  const operandsOf = (expr: Expr): readonly Expr[] => {
    if (!varies(expr) || expr.kind === "symbol") return [];
    return expr.kind === "named" ? expr.args : recurrenceOf(expr, varies).operands;
  };
  return (s: Expander<SymbolicTerm, Expr>, states) =>
    exprs.map(
      memoisedFold<SymbolicTerm[]>((expr, operands) => {
        if (!varies(expr)) return s.constant(expr);
        if (expr.kind === "symbol")
          return expr.name === "t" ? s.time : states[positions.get(expr.name)!]!;
        if (expr.kind === "named") return operands[0]!;
        const step = recurrenceOf(expr, varies);
        if (step.rule === "apply") return s.apply(step.name, operands[0]!);
        if (step.rule === "quotient") return s.quotient(operands[0]!, operands[1]!);
        if (step.rule !== "power")
          return step.rule === "sum" ? s.sum(...operands) : s.product(...operands);
        const whole = integerOf(step.exponent);
        return whole === undefined
          ? s.power(operands[0]!, step.exponent)
          : s.wholePower(operands[0]!, whole);
      }, operandsOf),
    );
}

/** The right sides at the initial values, named M1, M2, … unless the spec uses those names. */
export function initialRates(context: Context): Node<"named">[] {
  const { states, system } = context;
  const atStart = substituter(new Map(states.map((name) => [name, symbol(initialName(name))])));
  let stem = "M";
  while (states.some((_, at) => system.model.scope.declarations.has(`${stem}${at + 1}`)))
    stem += "M";
  // Held at a start of 0, t^a is 0^a, which the value of a decides.
  const decided = context.at([]);
  return context.rhs.map((rate, at) =>
    named(`${stem}${at + 1}`, context.simplify(decided(atStart(rate)))),
  );
}

function requireSmooth({ system, states }: Context): void {
  const { model } = system;
  const varies = dependence([...states, "t"]);
  const isRough = roughnessFinder(varies);
  const branches = finder((expr) => isCall(expr, "if") && varies(expr));
  if (!system.states.some(({ rhs }) => isRough(rhs) || branches(rhs))) return;
  const message = "a series needs a smooth right side, without `if`, `abs`, `min` or `max`";
  fail("no-series", fileSpan(model), message, SUPPORT.remedy);
}

/** Puts the name of a right side at the start in the place of a term's constant, if they agree. */
function withRateNamed(rate: Node<"named">, term: SymbolicTerm): SymbolicTerm {
  const constant = term.filter(({ power }) => isZero(power));
  const value = sumOf(constant.map(({ marker, cofactor }) => mul(marker, cofactor)));
  const formula = rate.args[0]!;
  if (
    formula.kind === "number" ||
    isUndefined(formula) ||
    !constant.length ||
    !vanishes(sub(value, rate))
  )
    return term;
  const rest = term.filter((part) => !constant.includes(part));
  return [{ ...constant[0]!, marker: rate, cofactor: ONE }, ...rest];
}

/** A coefficient that is longer gets a name. High orders need short ones to stay small. */
function longestCoefficient(order: number): number {
  if (order <= 4) return 120;
  return order <= 10 ? 16 : 6;
}

function termsUpTo(
  model: Model,
  problem: SeriesProblem<SymbolicTerm, Expr>,
  order: number,
): ReturnType<typeof seriesTerms<SymbolicTerm, Expr>> {
  try {
    const result = withinBudget(() => seriesTerms(problem, order));
    if (result) return result;
  } catch (error) {
    if (error instanceof NoClosedForm)
      fail("no-series", fileSpan(model), error.message, error.remedy);
    throw error;
  }
  const message = `the terms up to order ${order} outgrow the size budget`;
  const help = "Ask for fewer terms, or use `simulate` for their sum.";
  return fail("no-series", fileSpan(model), message, help);
}

function guessWarnings({ system, holdTime, valueOf }: Context): Diagnostic[] {
  return [...system.guesses].flatMap(([state, guess]) => {
    const initial = symbol(initialName(state));
    const miss = Math.abs(valueOf(sub(holdTime(guess), initial)));
    if (!(miss > 1e-12 * Math.abs(valueOf(initial)))) return [];
    const cause = `the guess for ${state} does not start at its initial value`;
    const message = `${cause}, so the series solves another problem`;
    const help = "Make the guess equal the initial value at the start.";
    return [diagnostic("accuracy", fileSpan(system.model), message, help)];
  });
}

/** The terms are general in the initial values, and a root or quotient may fail at the spec's. */
function poleWarnings({ system, valueOf }: Context, terms: readonly Expr[]): Diagnostic[] {
  const hasPole = finder(
    (expr) => expr.kind === "power" && valueOf(expr.args[1]!) < 0 && valueOf(expr.args[0]!) === 0,
  );
  if (!terms.some((term) => hasPole(term))) return [];
  const message = "the terms divide by 0 at the spec's values, so they do not hold there";
  const help = "Start at a later time or from other values.";
  return [diagnostic("accuracy", fileSpan(system.model), message, help)];
}

export function symbolicSeries(
  context: Context,
  { method, order, hbar, auxiliary = [ONE] }: SeriesRequest,
): SymbolicSeries {
  requireSupport(context.system.model, SUPPORT);
  requireSmooth(context);
  const { system, states } = context;
  const { model, start } = system;
  const rhs = system.states.map((state) => state.rhs);
  const algebra = new SymbolicTerms(context, new Budget(WORK), longestCoefficient(order));
  const initial = states.map((name) => symbol(initialName(name)));
  const guesses = states.map((name, at) => system.guesses.get(name) ?? initial[at]!);
  const rates = initialRates(context);
  const problem: SeriesProblem<SymbolicTerm, Expr> = {
    algebra,
    method,
    start,
    initial,
    hbar,
    auxiliary,
    nameRate: (state, term) => withRateNamed(rates[state]!, term),
    orders: system.states.map((state) => state.order),
    rates: expansionOf(context, rhs),
    forcing: expansionOf(context, rhs.map(forcingFinder(context.holdsState))),
    guesses: expansionOf(context, guesses),
  };
  const { terms, isModified } = termsUpTo(model, problem, order);
  const sums = terms.flat().map((term) => algebra.write(term, sub(TIME, start)));
  const written = context.abbreviator.shorten(sums, 40);
  return {
    terms: states.map((_, at) => written.slice(at * (order + 1), (at + 1) * (order + 1))),
    rates: rates.filter((rate) => !isUndefined(rate.args[0]!)),
    isModified,
    warnings: [
      ...(isModified ? [diagnostic("modified-series", fileSpan(model), MODIFIED)] : []),
      ...poleWarnings(context, sums),
      ...(method === "ham" ? guessWarnings(context) : []),
    ],
  };
}
