import type { SeriesMethod } from "../../../runtime/core/methods.js";
import type { Build, SeriesProblem } from "../../../runtime/series/series-problem.js";
import { type Expr, integerOf, ONE, symbol } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import { dependence, memoisedFold } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { forcingFinder } from "./forcing.js";
import { recurrenceOf } from "./recurrence.js";

export interface SeriesRequest {
  readonly method: SeriesMethod;
  readonly order: number;
  /** ħ for each state. */
  readonly hbar: readonly Expr[];
  /** The coefficients of H(t), from t^0 up. */
  readonly auxiliary?: readonly Expr[] | undefined;
  /** Whether the terms will only be read at the spec's values. */
  readonly isAtValues?: boolean;
}

function expansionOf<T, C>(
  context: Context,
  exprs: readonly Expr[],
  read: (constant: Expr) => C,
): Build<T, C> {
  const varies = dependence([...context.states, "t"]);
  const positions = new Map(context.states.map((name, at) => [name, at]));
  const operandsOf = (expr: Expr): readonly Expr[] => {
    if (!varies(expr) || expr.kind === "symbol") return [];
    return expr.kind === "named" ? expr.args : recurrenceOf(expr, varies).operands;
  };
  return (s, states) =>
    exprs.map(
      memoisedFold<T[]>((expr, operands) => {
        if (!varies(expr)) return s.constant(read(expr));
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
          ? s.power(operands[0]!, read(step.exponent))
          : s.wholePower(operands[0]!, whole);
      }, operandsOf),
    );
}

/** What the recursion needs of a model. `read` makes a coefficient of a formula. */
export function equationsOf<T, C>(
  context: Context,
  { method, hbar, auxiliary = [ONE] }: SeriesRequest,
  read: (constant: Expr) => C,
): Omit<SeriesProblem<T, C>, "algebra" | "maxPowers"> {
  const { system, states } = context;
  const all = (exprs: readonly Expr[]): C[] => exprs.map((expr) => read(expr));
  const rhs = system.states.map((state) => state.rhs);
  const initial = states.map((name) => symbol(initialName(name)));
  const guesses = states.map((name, at) => system.guesses.get(name) ?? initial[at]!);
  return {
    method,
    start: read(system.start),
    initial: all(initial),
    hbar: all(hbar),
    auxiliary: all(auxiliary),
    orders: all(system.states.map((state) => state.order)),
    dependsOnTime: rhs.some(dependence(["t"])),
    rates: expansionOf(context, rhs, read),
    forcing: expansionOf(context, rhs.map(forcingFinder(context.holdsState)), read),
    guesses: expansionOf(context, guesses, read),
  };
}
