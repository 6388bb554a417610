import type { SeriesMethod } from "../../../runtime/core/methods.js";
import { type Expander, NoClosedForm } from "../../../runtime/series/expansion.js";
import {
  MODIFIED,
  NO_CLOSED_FORM,
  type SeriesProblem,
  seriesTerms,
} from "../../../runtime/series/homotopy.js";
import { mul, sub, sumOf } from "../../algebra/arithmetic.js";
import { Budget, withinBudget } from "../../algebra/budget.js";
import {
  type Expr,
  integerOf,
  isZero,
  named,
  type Node,
  ONE,
  symbol,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, finder, memoisedFold, substituter } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { fileSpan, TIME } from "../../model/model.js";
import type { Context } from "../context.js";
import { forcingFinder } from "./forcing.js";
import { recurrenceOf, roughnessFinder } from "./recurrence.js";
import { type SymbolicTerm, SymbolicTerms } from "./symbolic-terms.js";

const WORK = 250_000;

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
  return context.rhs.map((rate, at) => named(`${stem}${at + 1}`, context.simplify(atStart(rate))));
}

export function symbolicSeries(
  context: Context,
  { method, order, hbar, auxiliary = [ONE] }: SeriesRequest,
): SymbolicSeries {
  const { system, states, reporter } = context;
  const { model, start } = system;
  const span = fileSpan(model);
  const rhs = system.states.map((state) => state.rhs);
  const varies = dependence([...states, "t"]);
  const isRough = roughnessFinder(varies);
  const branches = finder((expr) => expr.kind === "call" && expr.name === "if" && varies(expr));
  if (
    model.changes.length ||
    rhs.some(
      (rate) =>
        isRough(rate) || branches(rate) || dependence(model.inputs.map(({ name }) => name))(rate),
    )
  ) {
    fail(
      "no-series",
      span,
      "a series needs a smooth right side, without inputs, scheduled changes, `if`, `abs`, `min` or `max`",
      "Use `simulate` for numbers.",
    );
  }
  const algebra = new SymbolicTerms(
    context,
    new Budget(WORK),
    order <= 4 ? 120 : order <= 10 ? 16 : 6,
  );
  const initial = states.map((name) => symbol(initialName(name)));
  const guesses = states.map((name, at) => system.guesses.get(name) ?? initial[at]!);
  const rates = initialRates(context);
  const nameRate = (state: number, term: SymbolicTerm): SymbolicTerm => {
    const rate = rates[state]!;
    const constant = term.filter(({ power }) => isZero(power));
    const value = sumOf(constant.map(({ marker, cofactor }) => mul(marker, cofactor)));
    if (rate.args[0]!.kind === "number" || !constant.length || !vanishes(sub(value, rate)))
      return term;
    return [
      { ...constant[0]!, marker: rate, cofactor: ONE },
      ...term.filter((part) => !constant.includes(part)),
    ];
  };
  const problem: SeriesProblem<SymbolicTerm, Expr> = {
    algebra,
    method,
    start,
    initial,
    hbar,
    auxiliary,
    nameRate,
    orders: system.states.map((state) => state.order),
    rates: expansionOf(context, rhs),
    forcing: expansionOf(context, rhs.map(forcingFinder(context.holdsState))),
    guesses: expansionOf(context, guesses),
  };
  try {
    const result =
      withinBudget(() => seriesTerms(problem, order)) ??
      fail(
        "no-series",
        span,
        `the terms up to order ${order} outgrow the size budget`,
        "Ask for fewer terms, or use `simulate` for their sum.",
      );
    if (result.isModified) reporter.report("modified-series", span, MODIFIED);
    guesses.forEach((guess, at) => {
      if (
        method !== "ham" ||
        !(
          Math.abs(context.valueOf(sub(context.holdTime(guess), initial[at]!))) >
          1e-12 * Math.abs(context.valueOf(initial[at]!))
        )
      )
        return;
      reporter.report(
        "accuracy",
        span,
        `the guess for ${states[at]} does not start at its initial value, so the series solves another problem`,
        "Make the guess equal the initial value at the start.",
      );
    });
    const written = context.abbreviator.shorten(
      result.terms.flat().map((term) => algebra.write(term, sub(TIME, start))),
      40,
    );
    return {
      terms: states.map((_, at) => written.slice(at * (order + 1), (at + 1) * (order + 1))),
      rates,
      isModified: result.isModified,
    };
  } catch (error) {
    if (error instanceof NoClosedForm) fail("no-series", span, NO_CLOSED_FORM);
    throw error;
  }
}
