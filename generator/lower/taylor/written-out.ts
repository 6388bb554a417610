import { LOWEST_DEGREE } from "../../../runtime/core/taylor-recurrences.js";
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
import type { Entry, Local, Statement, Value } from "../routine.js";
import { labelOf } from "../storage.js";
import { factorValues, valueAtStart } from "./constants.js";
import { COEFFICIENTS, DEGREE, type Expansion, UNIT, widthFor } from "./expansion.js";
import type { Linear } from "./linear.js";
import type { InnerSeries, TaylorProgram } from "./program.js";

/** Times 1/k, which the target's compiler works out, since dividing is slow. */
const dividedBy = (value: Value, k: number): Value => times(value, over(integer(1), integer(k)));

const product = (a: Value, b: Value): Value => (isLiteralZero(a) ? a : times(a, b));

/** A series ends at degree 1, where it gives the rates, or at the degree of a step. */
const mayEndAt = (k: number): boolean => k === 1 || (k >= LOWEST_DEGREE && k % 2 === 0);

/** Taylor's recurrences for a scalar model, with every coefficient in a local of its own. */
class WrittenOut {
  private readonly factor: (factor: Expr) => Value;
  /** Each series' coefficients so far. One that is known to be 0 has no local. */
  private readonly coefficients = new Map<string, Value[]>([["t", [T, UNIT]]]);
  private readonly reciprocals = new Map<string, Local>();
  private readonly statements: Statement[] = [];

  constructor(
    private readonly context: ModuleContext,
    private readonly width: number,
  ) {
    this.factor = factorValues(context);
  }

  statementsOf({ inner, rates }: TaylorProgram, highestDegree: number): Statement[] {
    const { statements } = this;
    const states = this.context.heldSides.map(({ target }) => target);
    const entryOf = (at: number, k: number): Entry =>
      entry(COEFFICIENTS, integer(this.width * k + at));
    const extendStates = (k: number, values: readonly Value[]): void => {
      const own = states.map((state, at) => this.extend(state, values[at]!));
      statements.push(...own.map((value, at) => assign(entryOf(at, k), value)));
    };

    const start = states.map((_, at) => entry(Y, integer(at)));
    extendStates(0, start);
    for (let k = 0; k < highestDegree; k++) {
      if (mayEndAt(k)) {
        const test = operation("<=", DEGREE, integer(k));
        statements.push({ kind: "if", test, body: [{ kind: "exit" }] });
      }
      statements.push(heading(`Degree ${k + 1}`));
      for (const series of inner) this.extend(series.target, this.recurrence(series, k));
      const scale = k === 0 ? UNIT : dividedBy(UNIT, k + 1);
      const next = rates.map((rate) => product(this.linear(rate, k), scale));
      extendStates(k + 1, next);
    }
    return statements;
  }

  /** Gives a series its next coefficient. */
  private extend({ name }: Target, value: Value): Value {
    const known = this.coefficients.get(name) ?? [];
    const own = local(`${labelOf(name)}_${known.length}`, `${name} degree ${known.length}`);
    if (!isLiteralZero(value)) this.statements.push(declare(own, value));
    const coefficient = isLiteralZero(value) ? value : own;
    this.coefficients.set(name, [...known, coefficient]);
    return coefficient;
  }

  private coefficient({ name }: Target, k: number): Value {
    return this.coefficients.get(name)![k] ?? integer(0);
  }

  /** One over the coefficient of degree 0, which saves a slow division at each later degree. */
  private reciprocalOf(series: Target): Local {
    if (!this.reciprocals.has(series.name)) {
      const own = local(`one_over_${labelOf(series.name)}`, `reciprocal of ${series.name}`);
      this.statements.push(declare(own, over(integer(1), this.coefficient(series, 0))));
      this.reciprocals.set(series.name, own);
    }
    return this.reciprocals.get(series.name)!;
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
        if (k === 0) return over(own, this.coefficient(rule.b, 0));
        const rest = minus(own, this.convolution(rule.b, target, k, 1));
        return times(rest, this.reciprocalOf(rule.b));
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

export function writtenOutExpansion(
  context: ModuleContext,
  program: TaylorProgram,
  highestDegree: number,
): Expansion {
  const width = widthFor(program.rates.length);
  return {
    body: new WrittenOut(context, width).statementsOf(program, highestDegree),
    highestDegree,
    width,
    note: "X_k is coefficient k of the series of X.",
  };
}
