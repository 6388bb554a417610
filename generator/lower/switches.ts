import { div, mul, neg, sub } from "../algebra/arithmetic.js";
import { type Expr, MINUS_ONE, ONE, ZERO } from "../algebra/expression.js";
import { call, COMPARISONS } from "../algebra/functions.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import type { Storage } from "./storage.js";

/** The sign or floor of something that varies. It is stored, and holds until the next stop. */
export interface Switch {
  readonly kind: "sign" | "floor";
  readonly argument: Expr;
  readonly target: Target;
  readonly variables: readonly Index[];
}

/** Replaces jumps and kinks by switches, so that rates are smooth between stops. */
export class Switches {
  /** Each follows those that its argument uses. */
  readonly all: Map<string, Switch> = new Map();
  readonly apply: (expr: Expr) => Expr;
  private readonly freeIn = freeIndexFinder();

  constructor(
    private readonly storage: Storage,
    isOwn: (args: readonly Expr[]) => boolean,
  ) {
    this.apply = memoisedFold((expr, args) => {
      const smoothed =
        expr.kind === "call" && isOwn(args) ? this.smoothed(expr.name, args) : undefined;
      return smoothed ?? withEqualArgs(expr, args);
    });
  }

  private smoothed(name: string, args: readonly Expr[]): Expr | undefined {
    const [x, y] = args as [Expr, Expr];
    const test = (operator: string, a: Expr, b: Expr): Expr =>
      call(operator, this.stored("sign", sub(a, b)), ZERO);
    if (COMPARISONS.includes(name)) return test(name, x, y);
    switch (name) {
      case "floor":
        return this.stored("floor", x);
      case "ceil":
        return neg(this.stored("floor", neg(x)));
      case "mod":
        return sub(x, mul(y, this.stored("floor", div(x, y))));
      case "abs":
        return mul(call("if", test("<", x, ZERO), MINUS_ONE, ONE), x);
      case "min":
        return args.reduce((a, b) => call("if", test("<", a, b), a, b));
      case "max":
        return args.reduce((a, b) => call("if", test(">", a, b), a, b));
      default:
        return undefined;
    }
  }

  private stored(kind: Switch["kind"], argument: Expr): Expr {
    if (argument.kind === "number") return kind === "sign" ? argument : call("floor", argument);
    const variables = this.freeIn(argument);
    const name = this.storage.nameFor(
      `${kind} ${argument.key}`,
      kind === "sign" ? "side" : "period",
    );
    const target = this.storage.store(name, variables);
    this.all.set(name, { kind, argument, target, variables });
    return target;
  }
}
