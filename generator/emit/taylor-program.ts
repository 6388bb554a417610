import { div, mul, pow, sumOf, total } from "../algebra/arithmetic.js";
import {
  type Expr,
  integerOf,
  isCall,
  isZero,
  num,
  ONE,
  same,
  ZERO,
} from "../algebra/expression.js";
import { call, FUNCTIONS } from "../algebra/functions.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { isVariable, memoisedFold } from "../algebra/traverse.js";
import { recurrenceOf } from "../derive/series/recurrence.js";
import type { Target } from "../model/model.js";
import type { ModuleContext } from "./module-context.js";
import { referenceTo } from "./shapes.js";

/** A constant plus multiples of series. */
export interface Linear {
  readonly constant: Expr;
  readonly terms: readonly { readonly coefficient: Expr; readonly series: Target }[];
}

/** How the coefficients of one series follow from those of others. */
export type Operation = { readonly target: Target; readonly variables: readonly Index[] } & (
  | { readonly rule: "linear"; readonly value: Linear; readonly over?: Index }
  | { readonly rule: "choice"; readonly test: Expr; readonly yes: Linear; readonly no: Linear }
  | { readonly rule: "product" | "quotient"; readonly a: Target; readonly b: Target }
  /** A function g(u), with `first` as its value in terms of u, and the series of g′(u) as `slope`. */
  | { readonly rule: "function"; readonly u: Target; readonly first: Expr; slope: Target }
);

type Rule = Operation extends infer O
  ? O extends Operation
    ? Omit<O, "target" | "variables">
    : never
  : never;

const single = (series: Target, coefficient = ONE): Linear => ({
  constant: ZERO,
  terms: [{ coefficient, series }],
});
const scaled = ({ constant, terms }: Linear, by: Expr): Linear => ({
  constant: mul(by, constant),
  terms: terms.map(({ coefficient, series }) => ({ coefficient: mul(by, coefficient), series })),
});
export const asExpr = ({ constant, terms }: Linear): Expr =>
  sumOf([constant, ...terms.map(({ coefficient, series }) => mul(coefficient, series))]);

function added(parts: readonly Linear[]): Linear {
  const like = new Map<string, { series: Target; coefficients: Expr[] }>();
  for (const { coefficient, series } of parts.flatMap(({ terms }) => terms)) {
    (
      like.get(series.key) ?? like.set(series.key, { series, coefficients: [] }).get(series.key)!
    ).coefficients.push(coefficient);
  }
  const terms = [...like.values()].map(({ series, coefficients }) => ({
    series,
    coefficient: sumOf(coefficients),
  }));
  return {
    constant: sumOf(parts.map(({ constant }) => constant)),
    terms: terms.filter(({ coefficient }) => !isZero(coefficient)),
  };
}

/** Breaks smooth right sides into sums, products, quotients and functions of series, each worked out once. */
export class TaylorProgram {
  readonly operations: Operation[] = [];
  /** Whether there is a root, whose series runs on through zero as if nothing happened. */
  hasRoots = false;
  readonly lower: (expr: Expr) => Linear;
  private readonly known = new Map<string, Target>();
  private readonly freeIn = freeIndexFinder();

  constructor(private readonly unit: ModuleContext) {
    this.lower = memoisedFold(
      (expr, operands) => this.lowered(expr, operands),
      (expr) => this.operandsOf(expr),
    );
  }

  private operandsOf(expr: Expr): readonly Expr[] {
    if (!this.unit.varies(expr) || isVariable(expr)) return [];
    if (expr.kind === "named") return [expr.args[0]!];
    return expr.kind === "total" || isCall(expr, "if")
      ? expr.args.slice(1)
      : recurrenceOf(expr, this.unit.varies).operands;
  }

  private lowered(expr: Expr, operands: readonly Linear[]): Linear {
    const [first, second] = operands as [Linear, Linear];
    if (!this.unit.varies(expr)) return { constant: expr, terms: [] };
    if (isVariable(expr)) return single(expr);
    if (expr.kind === "named")
      return first.terms.length > 1 ? single(this.seriesOf(first, expr.name)) : first;
    if (expr.kind === "total") {
      const over = expr.args[0] as Index;
      return single(
        this.define(total(over, asExpr(first)), "total", { rule: "linear", value: first, over }),
      );
    }
    if (isCall(expr, "if")) {
      const test = expr.args[0]!;
      return single(
        this.define(call("if", test, asExpr(first), asExpr(second)), "chosen", {
          rule: "choice",
          test,
          yes: first,
          no: second,
        }),
      );
    }
    const step = recurrenceOf(expr, this.unit.varies);
    switch (step.rule) {
      case "sum":
        return added(operands);
      case "product":
        return operands.reduce((a, b) => this.product(a, b));
      case "quotient":
        return this.quotient(first, second);
      case "power":
        return this.power(first, step.exponent);
      default:
        return single(this.applied(step.name, this.seriesOf(first)));
    }
  }

  private nameOf({ name }: Target): string {
    return name === "t" ? "time" : this.unit.storage.identifier(name);
  }

  private define(meaning: Expr, wanted: string, rule: Rule): Target {
    if (!this.known.has(meaning.key)) {
      const variables = this.freeIn(meaning);
      const name = this.unit.storage.nameFor(
        `series ${meaning.key}`,
        wanted.length > 24 ? rule.rule : wanted.replace("#", ""),
      );
      this.unit.meanings.set(name, meaning);
      this.known.set(meaning.key, referenceTo(name, variables));
      this.operations.push({ ...rule, target: this.known.get(meaning.key)!, variables });
    }
    return this.known.get(meaning.key)!;
  }

  private seriesOf(value: Linear, wanted = "part"): Target {
    const [only, ...others] = value.terms;
    const isPlain =
      only && others.length === 0 && isZero(value.constant) && same(only.coefficient, ONE);
    return isPlain ? only.series : this.define(asExpr(value), wanted, { rule: "linear", value });
  }

  /** A constant factor is taken out, so that multiples of one product share it. */
  private split(value: Linear): [coefficient: Expr, series: Target] {
    const [only, ...others] = value.terms;
    return only && others.length === 0 && isZero(value.constant)
      ? [only.coefficient, only.series]
      : [ONE, this.seriesOf(value)];
  }

  private product(left: Linear, right: Linear): Linear {
    if (left.terms.length === 0 || right.terms.length === 0)
      return left.terms.length ? scaled(left, right.constant) : scaled(right, left.constant);
    const [u, a] = this.split(left);
    const [v, b] = this.split(right);
    return single(
      this.define(mul(a, b), `${this.nameOf(a)}_times_${this.nameOf(b)}`, {
        rule: "product",
        a,
        b,
      }),
      mul(u, v),
    );
  }

  private quotient(over: Linear, under: Linear): Linear {
    const [u, a] = this.split(over);
    const b = this.seriesOf(under);
    return single(
      this.define(div(a, b), `${this.nameOf(a)}_over_${this.nameOf(b)}`, {
        rule: "quotient",
        a,
        b,
      }),
      u,
    );
  }

  private power(base: Linear, exponent: Expr): Linear {
    const whole = integerOf(exponent);
    if (whole !== undefined && whole > 0) {
      const half = whole > 1 ? this.power(base, num(Math.floor(whole / 2))) : undefined;
      return !half
        ? base
        : whole % 2
          ? this.product(this.product(half, half), base)
          : this.product(half, half);
    }
    this.hasRoots = true;
    const u = this.seriesOf(base);
    return single(
      this.chain(pow(u, exponent), "power", u, (own) =>
        this.quotient(single(own, exponent), single(u)),
      ),
    );
  }

  private applied(name: string, u: Target): Target {
    return this.chain(call(name, u), `${name}_of_${this.nameOf(u)}`, u, () =>
      this.lower(FUNCTIONS.get(name)!.slope!(u)),
    );
  }

  /** The slope may need the function itself, since only its earlier coefficients are used. */
  private chain(first: Expr, wanted: string, u: Target, slopeOf: (own: Target) => Linear): Target {
    if (this.known.has(first.key)) return this.known.get(first.key)!;
    const own = this.define(first, wanted, { rule: "function", u, first, slope: u });
    Object.assign(this.operations.at(-1)!, { slope: this.seriesOf(slopeOf(own)) });
    return own;
  }
}
