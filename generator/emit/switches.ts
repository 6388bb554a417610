import { add, div, mul, neg, sub } from "../algebra/arithmetic.js";
import { type Expr, isCall, named, num, symbol, ZERO } from "../algebra/expression.js";
import { call, COMPARISONS } from "../algebra/functions.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { dependence, memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import { type Input, type Target, TIME } from "../model/model.js";
import { referenceTo } from "./shapes.js";
import type { Storage } from "./storage.js";

/** The sign or floor of a function of time. It is stored, and stays put until the next forced stop. */
export interface Switch {
  readonly kind: "sign" | "floor";
  readonly argument: Expr;
  readonly target: Target;
  readonly variables: readonly Index[];
}

const PIECE = ["since", "value", "slope", "square", "cube"];

/** The five entries of p that hold the piece of an input which is in force. */
export function pieceOf(storage: Storage, { name }: Input): string[] {
  const names = PIECE.map((part) =>
    storage.nameFor(`input ${name} ${part}`, part === "value" ? `${name}_now` : `${name}_${part}`),
  );
  for (const own of names) storage.allocate(own, []);
  return names;
}

/** Makes a function that drops `new(…)` and writes each input as the polynomial piece that is in force. */
export function inputWriter(storage: Storage): (expr: Expr) => Expr {
  const inputs = new Map(
    storage.model.inputs.map((input) => {
      const [from, ...coefficients] = pieceOf(storage, input).map(symbol);
      const used: Expr[] = coefficients.slice(
        0,
        { step: 1, linear: 2, spline: 4 }[input.interpolation],
      );
      const value = used.reduceRight((tail, coefficient) =>
        add(coefficient, mul(sub(TIME, from!), tail)),
      );
      return [input.name, used.length > 1 ? named(input.name, value) : value];
    }),
  );
  return memoisedFold((expr, args) => {
    if (expr.kind === "symbol") return inputs.get(expr.name) ?? expr;
    return isCall(expr, "new") ? args[0]! : withEqualArgs(expr, args);
  });
}

/** Replaces every jump and kink in time by a stored switch, which leaves the rates smooth between forced stops. */
export class Switches {
  /** Each follows those that its argument uses. */
  readonly all: Map<string, Switch> = new Map();
  readonly apply: (expr: Expr) => Expr;
  private readonly freeIn = freeIndexFinder();

  constructor(
    private readonly storage: Storage,
    holdsState: (expr: Expr) => boolean,
  ) {
    const holdsTime = dependence(["t"]);
    this.apply = memoisedFold((expr, args) => {
      const isOfTime = expr.kind === "call" && args.some(holdsTime) && !args.some(holdsState);
      return (isOfTime ? this.smoothed(expr.name, args) : undefined) ?? withEqualArgs(expr, args);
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
        return mul(call("if", test("<", x, ZERO), num(-1), num(1)), x);
      case "min":
      case "max":
        return args.reduce((a, b) => call("if", test(name === "min" ? "<" : ">", a, b), a, b));
      default:
        return undefined;
    }
  }

  private stored(kind: Switch["kind"], argument: Expr): Expr {
    const variables = this.freeIn(argument);
    const target = referenceTo(
      this.storage.nameFor(`${kind} ${argument.key}`, kind === "sign" ? "side" : "period"),
      variables,
    );
    this.storage.allocate(
      target.name,
      variables.map(({ axis }) => axis),
    );
    this.all.set(target.name, { kind, argument, target, variables });
    return target;
  }
}
