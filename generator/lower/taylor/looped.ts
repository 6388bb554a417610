import { TAYLOR_DEGREE } from "../../../runtime/core/kernel.js";
import { type Axis, type Expr, isZero } from "../../algebra/expression.js";
import { axesOf, type Target, TIME } from "../../model/model.js";
import {
  addedCheaply,
  assign,
  declare,
  entry,
  integer,
  invoke,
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
import type { RightSide } from "../right-sides.js";
import type { Entry, Position, Statement, Subscript, Value } from "../routine.js";
import { Layout } from "../storage.js";
import { factorValues, valueAtStart } from "./constants.js";
import { COEFFICIENTS, type Expansion, SERIES_LENGTH, TIME_SCALE } from "./expansion.js";
import { asExpr, type Linear } from "./linear.js";
import type { InnerSeries, TaylorProgram } from "./program.js";

/** The degree that the loop is at. */
const K = local("k");
const N = local("n");
/** timeScale/(k + 1), which turns coefficient k of a rate into coefficient k + 1 of its state. */
const SCALE = local("scale");

const DEGREES: Axis = { name: "degree", first: 0, size: SERIES_LENGTH };
const ZEROTH: Subscript = { counter: undefined, offset: 0 };
const FIRST: Subscript = { counter: undefined, offset: 1 };
const CURRENT: Subscript = { counter: K, offset: 0 };
const NEXT: Subscript = { counter: K, offset: 1 };

const ifDegreeIsZero = (yes: Value, no: Value): Value =>
  operation("if", operation(">", K, integer(0)), no, yes);

/** Taylor's recurrences as one loop over the degrees, with every series in the array. */
class Looped {
  readonly layout = new Layout();
  private readonly factor: (factor: Expr) => Value;

  constructor(
    private readonly context: ModuleContext,
    private readonly program: TaylorProgram,
  ) {
    this.factor = factorValues(context);
    for (const { name, axes } of context.model.states) this.layout.add(name, [...axes, DEGREES]);
    if (context.dependsOnTime) this.layout.add("t", [DEGREES], "time");
    for (const { target } of program.inner) {
      this.layout.add(target.name, [...axesOf(target), DEGREES]);
    }
  }

  statements(): Statement[] {
    const { context, program } = this;
    const drafts = [
      ...program.inner.map((series) => this.innerCoefficient(series)),
      ...context.heldSides.map((side, at) => this.nextCoefficient(side, program.rates[at]!)),
    ];
    return [
      ...this.startingValues(),
      loop({ counter: K, from: 0, to: integer(TAYLOR_DEGREE) }, [
        declare(SCALE, over(TIME_SCALE, plus(K, integer(1)))),
        ...finishedStatements(context, drafts),
      ]),
    ];
  }

  private startingValues(): Statement[] {
    const { storage, dependsOnTime } = this.context;
    const states = loop({ counter: N, from: 0, to: integer(storage.y.length) }, [
      assign(entry(COEFFICIENTS, times(integer(SERIES_LENGTH), N)), entry(Y, N)),
    ]);
    if (!dependsOnTime) return [states];
    const time = TIME as Target;
    return [
      states,
      assign(this.coefficient(time, ZEROTH), T),
      assign(this.coefficient(time, FIRST), TIME_SCALE),
    ];
  }

  private position(series: Target, degree: Subscript = ZEROTH): Position {
    const place = this.layout.find(series.name)!;
    const { subscripts } = this.context.references.positionIn(place, series.args);
    return { kind: "position", place, subscripts: [...subscripts, degree] };
  }

  private coefficient(series: Target, degree: Subscript): Entry {
    return entry(COEFFICIENTS, this.position(series, degree));
  }

  private innerCoefficient(series: InnerSeries): Draft {
    const { target, variables, meaning, rule } = series;
    const own = this.coefficient(target, CURRENT);
    const value = this.recurrence(series);
    const summed = rule.kind === "linear" ? rule.over : undefined;
    const range = summed && this.context.references.rangeOf(summed);
    const body = range ? summation(own, range, value) : [assign(own, value)];
    return { variables, body, defines: target, reads: [meaning] };
  }

  private nextCoefficient({ target, variables, adds }: RightSide, rate: Linear): Draft {
    const statement = assign(this.coefficient(target, NEXT), times(SCALE, this.linear(rate)), adds);
    return { variables, body: [statement], result: target, reads: [asExpr(rate)] };
  }

  private recurrence({ target, meaning, rule }: InnerSeries): Value {
    switch (rule.kind) {
      case "linear":
        return this.linear(rule.value);
      case "choice":
        return operation(
          "if",
          this.atStart(rule.test),
          this.linear(rule.yes),
          this.linear(rule.no),
        );
      case "product":
        return this.convolution(rule.a, rule.b, 0);
      case "quotient": {
        const rest = minus(this.coefficient(rule.a, CURRENT), this.convolution(rule.b, target, 1));
        return over(rest, this.coefficient(rule.b, ZEROTH));
      }
      case "function": {
        const later = invoke("chained", this.position(rule.u), this.position(rule.slope), K);
        return ifDegreeIsZero(this.atStart(meaning), later);
      }
    }
  }

  private atStart(formula: Expr): Value {
    return valueAtStart(this.context, formula, (series) => this.coefficient(series, ZEROTH));
  }

  private linear({ constant, terms }: Linear): Value {
    const start = isZero(constant) ? [] : [ifDegreeIsZero(this.factor(constant), integer(0))];
    const multiples = terms.map(({ factor, series }) =>
      scaled(this.factor(factor), this.coefficient(series, CURRENT)),
    );
    return addedCheaply([...start, ...multiples]);
  }

  private convolution(a: Target, b: Target, first: number): Value {
    return invoke("convolved", this.position(a), this.position(b), K, integer(first));
  }
}

export function loopedExpansion(context: ModuleContext, program: TaylorProgram): Expansion {
  const looped = new Looped(context, program);
  return {
    body: looped.statements(),
    length: looped.layout.length,
    note: `Each series takes ${SERIES_LENGTH} entries of c, and k is the degree.`,
  };
}
