import { div, mul, neg, sub } from "../algebra/arithmetic.js";
import { type Expr, MINUS_ONE, ONE, ZERO } from "../algebra/expression.js";
import { call, COMPARISONS } from "../algebra/functions.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { dependence, memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import type { Facts } from "./facts.js";
import type { Storage } from "./storage.js";

/** The sign or floor of a function of time. It is stored, and holds until the next forced stop. */
export interface TimeSwitch {
  readonly kind: "sign" | "floor";
  readonly argument: Expr;
  readonly target: Target;
  readonly variables: readonly Index[];
}

/** Replaces every jump and kink in time by a switch, so that rates are smooth between stops. */
export class TimeSwitches {
  /** Each follows those that its argument uses. */
  readonly all: Map<string, TimeSwitch> = new Map();
  readonly apply: (expr: Expr) => Expr;
  private readonly freeIn = freeIndexFinder();

  constructor(
    private readonly storage: Storage,
    { holdsState }: Facts,
  ) {
    const holdsTime = dependence(["t"]);
    this.apply = memoisedFold((expr, args) => {
      const isOfTime = expr.kind === "call" && args.some(holdsTime) && !args.some(holdsState);
      const smoothed = isOfTime ? this.smoothed(expr.name, args) : undefined;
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

  private stored(kind: TimeSwitch["kind"], argument: Expr): Expr {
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
