// Formulas over a stretch of time, for the runtime's `Bounding`.
import { add, div, mul, neg, sub } from "../../algebra/arithmetic.js";
import { type Expr, ONE, node, unnamed, ZERO } from "../../algebra/expression.js";
import { call, isTest } from "../../algebra/functions.js";
import { memoisedFold, withEqualArgs } from "../../algebra/traverse.js";
import type { ModuleContext } from "../module-context.js";
import type { Draft } from "../passes/draft.js";
import type { Routine } from "../routine.js";
import { overTimeRoutine } from "../routines/series.js";
import { mapFormulas } from "../walk.js";

type Own = "isPositive" | "isZero" | "positivePart";

const applied = (name: Own, x: Expr): Expr => node({ kind: "call", name }, [x]);
const not = (truth: Expr): Expr => sub(ONE, truth);
const truthOf = (test: Expr): Expr => (isTest(unnamed(test)) ? call("if", test, ONE, ZERO) : test);

/** A jump or kink in time, in terms of functions of one number. A test becomes 0 or 1. */
function asArithmetic(name: string, args: readonly Expr[]): Expr | undefined {
  const [x, y, z] = args as [Expr, Expr, Expr];
  switch (name) {
    case ">":
      return applied("isPositive", sub(x, y));
    case "<":
      return applied("isPositive", sub(y, x));
    case ">=":
      return not(applied("isPositive", sub(y, x)));
    case "<=":
      return not(applied("isPositive", sub(x, y)));
    case "==":
      return applied("isZero", sub(x, y));
    case "!=":
      return not(applied("isZero", sub(x, y)));
    case "not":
      return not(x);
    case "and":
      return mul(truthOf(x), truthOf(y));
    case "or":
      return not(mul(not(truthOf(x)), not(truthOf(y))));
    case "if":
      return isTest(unnamed(x)) ? undefined : add(mul(x, y), mul(not(x), z));
    case "max":
      return args.reduce((a, b) => add(a, applied("positivePart", sub(b, a))));
    case "min":
      return args.reduce((a, b) => sub(a, applied("positivePart", sub(a, b))));
    case "ceil":
      return neg(call("floor", neg(x)));
    case "mod":
      return sub(x, mul(y, call("floor", div(x, y))));
    default:
      return undefined;
  }
}

export function boundsRoutine(context: ModuleContext, drafts: readonly Draft[]): Routine {
  const { holdsTime } = context.facts;
  const rewritten = memoisedFold<Expr>((expr, args) => {
    if (expr.kind !== "call" || !holdsTime(expr)) return withEqualArgs(expr, args);
    // max(0, x) has tight bounds if it starts from the 0.
    const isExtreme = expr.name === "min" || expr.name === "max";
    if (isExtreme) args.sort((a, b) => Number(holdsTime(a)) - Number(holdsTime(b)));
    return asArithmetic(expr.name, args) ?? withEqualArgs(expr, args);
  });
  const plain = drafts.map((one) => ({ ...one, body: mapFormulas(one.body, rewritten) }));
  return overTimeRoutine(context, plain);
}
