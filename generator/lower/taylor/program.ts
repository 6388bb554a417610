import { div, mul, pow, total } from "../../algebra/arithmetic.js";
import { type Expr, integerOf, isCall, num, ONE, same } from "../../algebra/expression.js";
import { call, FUNCTIONS } from "../../algebra/functions.js";
import { freeIndexFinder, type Index } from "../../algebra/indices.js";
import { isVariable, memoisedFold } from "../../algebra/traverse.js";
import { recurrenceOf } from "../../derive/series/recurrence.js";
import type { Target } from "../../model/model.js";
import type { ModuleContext } from "../module-context.js";
import { referenceTo } from "../shapes.js";
import { labelOf } from "../storage.js";
import {
  asExpr,
  asMultiple,
  type Linear,
  linearSum,
  type Multiple,
  multipleOf,
  partsOf,
  timesConstant,
} from "./linear.js";

/** How the coefficients of a series follow from those of others. */
export type Rule =
  /** With `over`, the value is summed over that index. */
  | { readonly kind: "linear"; readonly value: Linear; readonly over?: Index }
  | { readonly kind: "choice"; readonly test: Expr; readonly yes: Linear; readonly no: Linear }
  | { readonly kind: "product" | "quotient"; readonly a: Target; readonly b: Target }
  /** A function g(u), with the series of g′(u) as `slope`. */
  | { readonly kind: "function"; readonly u: Target; slope: Target };

/** A series that is neither a state nor time. */
export interface InnerSeries {
  readonly target: Target;
  readonly variables: readonly Index[];
  /** Its formula in terms of other series. */
  readonly meaning: Expr;
  readonly rule: Rule;
}

const MAX_LABEL_LENGTH = 24;
const MAX_PLAIN_POWER = 3;

const labelOfSeries = ({ name }: Target): string => (name === "t" ? "time" : labelOf(name));

/** Smooth right sides as sums, products, quotients and functions of series, each made once. */
export class TaylorProgram {
  /** Coefficient k of each needs that of earlier ones only. */
  readonly inner: InnerSeries[] = [];
  /** One for each right side. */
  readonly rates: readonly Linear[];
  /**
   * Whether a series may hide what comes. That of a root runs on through zero, and that of a
   * sigmoid or a high power is next to nothing until shortly before it rises.
   */
  mayMislead = false;
  private readonly known = new Map<string, Target>();
  private readonly freeIn = freeIndexFinder();
  private readonly linearOf = memoisedFold<Linear>(
    (expr, operands) => this.combined(expr, operands),
    (expr) => this.operandsOf(expr),
  );

  constructor(private readonly context: ModuleContext) {
    this.rates = context.heldSides.map(({ value }) => this.linearOf(value));
  }

  private operandsOf(expr: Expr): readonly Expr[] {
    const { varies } = this.context.facts;
    if (!varies(expr) || isVariable(expr)) return [];
    if (expr.kind === "named") return [expr.args[0]!];
    if (expr.kind === "total" || isCall(expr, "if")) return expr.args.slice(1);
    return recurrenceOf(expr, varies).operands;
  }

  private combined(expr: Expr, operands: readonly Linear[]): Linear {
    const { varies } = this.context.facts;
    const [first, second] = operands as [Linear, Linear];
    if (!varies(expr)) return { constant: expr, terms: [] };
    if (isVariable(expr)) return multipleOf(expr);
    if (expr.kind === "named") {
      return first.terms.length > 1 ? multipleOf(this.seriesOf(first, expr.name)) : first;
    }
    if (expr.kind === "total") return this.total(expr.args[0] as Index, first);
    if (isCall(expr, "if")) return this.choice(expr.args[0]!, first, second);
    const step = recurrenceOf(expr, varies);
    switch (step.rule) {
      case "sum":
        return linearSum(operands);
      case "product":
        return operands.reduce((a, b) => this.product(a, b));
      case "quotient":
        return this.quotient(first, second);
      case "power":
        return this.power(first, step.exponent);
      case "apply":
        return this.applied(step.name, this.seriesOf(first));
    }
  }

  private define(meaning: Expr, label: string, rule: Rule): Target {
    if (!this.known.has(meaning.key)) {
      const wanted = label.length > MAX_LABEL_LENGTH ? rule.kind : label;
      const name = this.context.storage.nameFor(`series ${meaning.key}`, wanted);
      const variables = this.freeIn(meaning);
      const target = referenceTo(name, variables);
      this.context.facts.define(name, meaning);
      this.known.set(meaning.key, target);
      this.inner.push({ target, variables, meaning, rule });
    }
    return this.known.get(meaning.key)!;
  }

  private seriesOf(value: Linear, label = "part"): Target {
    const multiple = asMultiple(value);
    if (multiple && same(multiple.factor, ONE)) return multiple.series;
    return this.define(asExpr(value), label, { kind: "linear", value });
  }

  /** A constant factor is taken out, so that multiples of one product share it. */
  private factored(value: Linear): Multiple {
    if (value.terms.length === 0 && this.isWider(value.constant, []))
      return { factor: value.constant, series: this.seriesOf({ constant: ONE, terms: [] }, "one") };
    return asMultiple(value) ?? { factor: ONE, series: this.seriesOf(value) };
  }

  private total(over: Index, value: Linear): Linear {
    const meaning = total(over, asExpr(value));
    return multipleOf(this.define(meaning, "total", { kind: "linear", value, over }));
  }

  private choice(test: Expr, yes: Linear, no: Linear): Linear {
    const meaning = call("if", test, asExpr(yes), asExpr(no));
    return multipleOf(this.define(meaning, "chosen", { kind: "choice", test, yes, no }));
  }

  /** Whether a formula has an index that none of some others has. */
  private isWider(formula: Expr, others: readonly Expr[]): boolean {
    const known = new Set(others.flatMap((other) => this.freeIn(other)).map(({ key }) => key));
    return this.freeIn(formula).some(({ key }) => !known.has(key));
  }

  /**
   * A sum is kept whole before a constant with further indices, as a contact matrix has. Else each
   * later product or quotient would take a series for each entry of the matrix.
   */
  private scaled(value: Linear, by: Expr): Linear {
    const isKept = partsOf(value).length > 1 && this.isWider(by, [asExpr(value)]);
    return timesConstant(isKept ? multipleOf(this.seriesOf(value)) : value, by);
  }

  /** For the same reason, a sum that holds such constants is multiplied part by part. */
  private hasWideConstants(value: Linear, other: Linear): boolean {
    const series = [...value.terms, ...other.terms].map((term) => term.series);
    return partsOf(value).length > 1 && this.isWider(asExpr(value), series);
  }

  private product(left: Linear, right: Linear): Linear {
    if (left.terms.length === 0) return this.scaled(right, left.constant);
    if (right.terms.length === 0) return this.scaled(left, right.constant);
    if (this.hasWideConstants(left, right))
      return linearSum(partsOf(left).map((part) => this.product(part, right)));
    if (this.hasWideConstants(right, left))
      return linearSum(partsOf(right).map((part) => this.product(left, part)));
    const { factor: leftFactor, series: a } = this.factored(left);
    const { factor: rightFactor, series: b } = this.factored(right);
    const label = `${labelOfSeries(a)}_times_${labelOfSeries(b)}`;
    const series = this.define(mul(a, b), label, { kind: "product", a, b });
    return multipleOf(series, mul(leftFactor, rightFactor));
  }

  private quotient(numerator: Linear, denominator: Linear): Linear {
    if (this.hasWideConstants(numerator, denominator))
      return linearSum(partsOf(numerator).map((part) => this.quotient(part, denominator)));
    const { factor, series: a } = this.factored(numerator);
    const b = this.seriesOf(denominator);
    const label = `${labelOfSeries(a)}_over_${labelOfSeries(b)}`;
    return multipleOf(this.define(div(a, b), label, { kind: "quotient", a, b }), factor);
  }

  private power(base: Linear, exponent: Expr): Linear {
    const count = integerOf(exponent);
    if (count === 1) return base;
    if (count !== undefined && count > 1) {
      if (count > MAX_PLAIN_POWER) this.mayMislead = true;
      const half = this.power(base, num(Math.floor(count / 2)));
      const square = this.product(half, half);
      return count % 2 ? this.product(square, base) : square;
    }
    const u = this.seriesOf(base);
    // The slope of u^r is r·u^r/u.
    const slopeOf = (own: Target): Linear =>
      this.quotient(multipleOf(own, exponent), multipleOf(u));
    return this.functionOf(u, pow(u, exponent), "power", slopeOf);
  }

  private applied(name: string, u: Target): Linear {
    const slopeOf = (): Linear => this.linearOf(FUNCTIONS.get(name)!.slope!(u));
    return this.functionOf(u, call(name, u), `${name}_of_${labelOfSeries(u)}`, slopeOf);
  }

  /** The slope comes after the function and may use it, since it is needed one degree later. */
  private functionOf(
    u: Target,
    meaning: Expr,
    label: string,
    slopeOf: (own: Target) => Linear,
  ): Linear {
    this.mayMislead = true;
    if (!this.known.has(meaning.key)) {
      const rule: Rule = { kind: "function", u, slope: u };
      const own = this.define(meaning, label, rule);
      rule.slope = this.seriesOf(slopeOf(own));
    }
    return multipleOf(this.known.get(meaning.key)!);
  }
}
