import { TAYLOR_DEGREE } from "../../../runtime/core/kernel.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import type { Target } from "../../model/model.js";
import {
  added,
  addedCheaply,
  assign,
  declare,
  entry,
  heading,
  integer,
  isLiteralZero,
  local,
  minus,
  operation,
  over,
  scaled,
  times,
} from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { T, Y } from "../parameters.js";
import type { Local, Statement, Value } from "../routine.js";
import { labelOf } from "../storage.js";
import { factorValues, valueAtStart } from "./constants.js";
import { COEFFICIENTS, type Expansion, SERIES_LENGTH, TIME_SCALE } from "./expansion.js";
import type { Linear } from "./linear.js";
import type { InnerSeries, TaylorProgram } from "./program.js";

/** Times 1/k, which the target's compiler works out, since dividing is slow. */
const dividedBy = (value: Value, k: number): Value => times(value, over(integer(1), integer(k)));

/** Taylor's recurrences for a scalar model, with every coefficient in a local of its own. */
class WrittenOut {
  private readonly factor: (factor: Expr) => Value;
  private readonly locals = new Map<string, Local[]>();

  constructor(private readonly context: ModuleContext) {
    this.factor = factorValues(context);
  }

  statementsOf({ inner, rates }: TaylorProgram): Statement[] {
    const states = this.context.heldSides.map(({ target }) => target);
    const statements: Statement[] = [];
    const setStates = (k: number, valueOf: (at: number) => Value): void => {
      const locals = states.map((state) => this.localFor(state, k));
      const entries = states.map((_, at) => entry(COEFFICIENTS, integer(SERIES_LENGTH * at + k)));
      statements.push(...locals.map((own, at) => declare(own, valueOf(at))));
      statements.push(...locals.map((own, at) => assign(entries[at]!, own)));
    };

    setStates(0, (at) => entry(Y, integer(at)));
    for (let k = 0; k < TAYLOR_DEGREE; k++) {
      statements.push(heading(`Degree ${k + 1}`));
      for (const series of inner) {
        statements.push(declare(this.localFor(series.target, k), this.recurrence(series, k)));
      }
      const scale = k === 0 ? TIME_SCALE : dividedBy(TIME_SCALE, k + 1);
      setStates(k + 1, (at) => times(this.linear(rates[at]!, k), scale));
    }
    return statements;
  }

  private localFor({ name }: Target, k: number): Local {
    if (!this.locals.has(name)) {
      const label = labelOf(name);
      const create = (_: unknown, j: number): Local =>
        local(`${label}_${j}`, `${name} degree ${j}`);
      this.locals.set(name, Array.from({ length: SERIES_LENGTH }, create));
    }
    return this.locals.get(name)![k]!;
  }

  private coefficient(series: Target, k: number): Value {
    if (series.name === "t") return [T, TIME_SCALE][k] ?? integer(0);
    return this.localFor(series, k);
  }

  private recurrence({ target, meaning, rule }: InnerSeries, k: number): Value {
    switch (rule.kind) {
      case "linear":
        return this.linear(rule.value, k);
      case "choice": {
        const test = this.atStart(rule.test);
        return operation("if", test, this.linear(rule.yes, k), this.linear(rule.no, k));
      }
      case "product":
        return this.convolution(rule.a, rule.b, k, 0);
      case "quotient": {
        // q = a/b has q_k = (a_k − Σ b_j q_(k−j))/b_0, from j = 1.
        const own = this.coefficient(rule.a, k);
        const rest = k === 0 ? own : minus(own, this.convolution(rule.b, target, k, 1));
        return over(rest, this.coefficient(rule.b, 0));
      }
      case "function":
        // g(u) has g_k = Σ j u_j g′_(k−j)/k, from j = 1.
        if (k === 0) return this.atStart(meaning);
        return dividedBy(this.convolution(rule.u, rule.slope, k, 1, integer), k);
    }
  }

  private atStart(formula: Expr): Value {
    return valueAtStart(this.context, formula, (series) => this.coefficient(series, 0));
  }

  private linear({ constant, terms }: Linear, k: number): Value {
    const values = k === 0 && !isZero(constant) ? [this.factor(constant)] : [];
    for (const { factor, series } of terms) {
      const coefficient = this.coefficient(series, k);
      if (!isLiteralZero(coefficient)) values.push(scaled(this.factor(factor), coefficient));
    }
    return addedCheaply(values);
  }

  /** Σ a_j b_(k−j) from j = `first`, each term times its weight if there is one. */
  private convolution(
    a: Target,
    b: Target,
    k: number,
    first: number,
    weightOf?: (j: number) => Value,
  ): Value {
    // From the middle outwards, so that the sum is nearly done when the newest coefficients are.
    const degrees = Array.from({ length: k + 1 - first }, (_, at) => first + at);
    degrees.sort((i, j) => Math.abs(2 * i - k) - Math.abs(2 * j - k));
    const terms = degrees.flatMap((j) => {
      const left = this.coefficient(a, j);
      const right = this.coefficient(b, k - j);
      if (isLiteralZero(left) || isLiteralZero(right)) return [];
      return [times(weightOf ? scaled(weightOf(j), left) : left, right)];
    });
    return added(terms);
  }
}

export function writtenOutExpansion(context: ModuleContext, program: TaylorProgram): Expansion {
  return {
    body: new WrittenOut(context).statementsOf(program),
    length: SERIES_LENGTH * program.rates.length,
    note: "X_k is coefficient k of the series of X.",
  };
}
