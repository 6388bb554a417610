import { HIGHEST_DEGREE } from "../../../runtime/core/taylor-recurrences.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import { axesOf, type Target, TIME } from "../../model/model.js";
import {
  addedCheaply,
  assign,
  declare,
  entry,
  integer,
  local,
  loop,
  minus,
  operation,
  over,
  plus,
  scaled,
  summation,
  times,
} from "../build.js";
import type { ModuleContext } from "../module-context.js";
import { T, Y } from "../parameters.js";
import type { Draft } from "../passes/draft.js";
import { finishedStatements } from "../passes/finish.js";
import { withIndependenceMarked } from "../passes/independence.js";
import type { RightSide } from "../right-sides.js";
import type { Entry, Statement, Value } from "../routine.js";
import { Layout } from "../storage.js";
import { factorValues, valueAtStart } from "./constants.js";
import { coefficientAt, DEGREE, type Expansion, UNIT, widthFor } from "./expansion.js";
import { asExpr, type Linear } from "./linear.js";
import type { InnerSeries, TaylorProgram } from "./program.js";

/** The degree that the loop is at, and that of a term in a convolution. */
const K = local("k");
const J = local("j");
const N = local("n");
const SUM = local("sum");
/** unit/(k + 1), which turns coefficient k of a rate into coefficient k + 1 of its state. */
const SCALE = local("scale");

const ZEROTH = integer(0);
const NEXT = plus(K, integer(1));
const IS_LATER = operation(">", K, ZEROTH);

/** Taylor's recurrences as one loop over the degrees, with every series in the array. */
class Looped {
  readonly width: number;
  private readonly row = new Layout();
  private readonly factor: (factor: Expr) => Value;

  constructor(
    private readonly context: ModuleContext,
    private readonly program: TaylorProgram,
  ) {
    this.factor = factorValues(context);
    for (const { name, axes } of context.model.states) this.row.add(name, axes);
    if (context.dependsOnTime) this.row.add("t", [], "time");
    for (const { target } of program.inner) this.row.add(target.name, axesOf(target));
    this.width = widthFor(this.row.length);
  }

  statements(): Statement[] {
    const { context, program } = this;
    const inner = program.inner.map((series) => this.innerCoefficient(series));
    const next = context.heldSides.map((side, at) =>
      this.nextCoefficient(side, program.rates[at]!),
    );
    // A sum's loop stands alone, so that a target can run as many of its turns at once as suits it.
    const loops = [...inner.map((draft) => [draft]), next].flatMap((drafts) =>
      withIndependenceMarked(finishedStatements(context, drafts)),
    );
    return [
      ...this.startingValues(),
      loop({ counter: K, from: 0, to: DEGREE }, [declare(SCALE, over(UNIT, NEXT)), ...loops]),
    ];
  }

  private startingValues(): Statement[] {
    const { storage, dependsOnTime } = this.context;
    const range = { counter: N, from: 0, to: integer(storage.y.length), isIndependent: true };
    const states = loop(range, [assign(coefficientAt(this.width, ZEROTH, N), entry(Y, N))]);
    if (!dependsOnTime) return [states];
    const time = TIME as Target;
    return [
      states,
      assign(this.coefficient(time, ZEROTH), T),
      assign(this.coefficient(time, integer(1)), UNIT),
    ];
  }

  private coefficient({ name, args }: Target, degree: Value): Entry {
    const position = this.context.references.positionIn(this.row.find(name)!, args);
    return coefficientAt(this.width, degree, position);
  }

  private innerCoefficient(series: InnerSeries): Draft {
    const { target, variables, meaning } = series;
    return { variables, body: this.recurrence(series), defines: target, reads: [meaning] };
  }

  private nextCoefficient({ target, variables, adds }: RightSide, rate: Linear): Draft {
    const statement = assign(this.coefficient(target, NEXT), times(SCALE, this.linear(rate)), adds);
    return { variables, body: [statement], result: target, reads: [asExpr(rate)] };
  }

  private recurrence({ target, meaning, rule }: InnerSeries): Statement[] {
    const own = this.coefficient(target, K);
    switch (rule.kind) {
      case "linear": {
        const value = this.linear(rule.value);
        if (!rule.over) return [assign(own, value)];
        return summation(own, this.context.references.rangeOf(rule.over), value);
      }
      case "choice": {
        const test = this.atStart(rule.test);
        return [assign(own, operation("if", test, this.linear(rule.yes), this.linear(rule.no)))];
      }
      case "product": {
        const body = [...this.convolution(rule.a, rule.b, 0), assign(own, SUM)];
        return [{ kind: "block", body }];
      }
      case "quotient": {
        const rest = minus(this.coefficient(rule.a, K), SUM);
        const result = assign(own, over(rest, this.coefficient(rule.b, ZEROTH)));
        return [{ kind: "block", body: [...this.convolution(rule.b, target, 1), result] }];
      }
      case "function": {
        const later = [...this.convolution(rule.u, rule.slope, 1, J), assign(own, over(SUM, K))];
        const first = [assign(own, this.atStart(meaning))];
        return [
          { kind: "if", test: operation("<", K, integer(1)), body: first },
          { kind: "if", test: IS_LATER, body: later },
        ];
      }
    }
  }

  private atStart(formula: Expr): Value {
    return valueAtStart(this.context, formula, (series) => this.coefficient(series, ZEROTH));
  }

  private linear({ constant, terms }: Linear): Value {
    const start = isZero(constant) ? [] : [this.factor(constant)];
    return addedCheaply([
      ...start.map((value) => operation("if", IS_LATER, integer(0), value)),
      ...terms.map(({ factor, series }) =>
        scaled(this.factor(factor), this.coefficient(series, K)),
      ),
    ]);
  }

  /** Leaves Σ weight·a_j·b_(k−j), from j = `first`, in `SUM`. */
  private convolution(
    a: Target,
    b: Target,
    first: number,
    weight: Value = integer(1),
  ): Statement[] {
    const term = times(scaled(weight, this.coefficient(a, J)), this.coefficient(b, minus(K, J)));
    return summation(SUM, { counter: J, from: first, to: NEXT }, term);
  }
}

export function loopedExpansion(context: ModuleContext, program: TaylorProgram): Expansion {
  const looped = new Looped(context, program);
  return {
    body: looped.statements(),
    highestDegree: HIGHEST_DEGREE,
    width: looped.width,
    note: `Row k of c starts at ${looped.width}·k.`,
  };
}
