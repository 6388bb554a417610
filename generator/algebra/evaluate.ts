import { asQuotient } from "./arithmetic.js";
import type { Expr } from "./expression.js";
import { FUNCTIONS, STEPS } from "./functions.js";
import { memoisedFold } from "./traverse.js";

export function operation(expr: Expr): (args: number[]) => number {
  switch (expr.kind) {
    case "number": {
      const value = expr.value.toNumber();
      return () => value;
    }
    case "sum":
      return (args) => args.reduce((a, b) => a + b);
    case "product":
      return (args) => args.reduce((a, b) => a * b);
    case "power":
      return (args) => args[0]! ** args[1]!;
    case "named":
      return (args) => args[0]!;
    case "call": {
      const { value } = FUNCTIONS.get(expr.name)!;
      // A test on an unknown value is unknown, not false.
      const needed = (args: number[]): number[] => (expr.name === "if" ? args.slice(0, 1) : args);
      return (args) => (needed(args).some(Number.isNaN) ? NaN : value(...args));
    }
    default:
      return () => NaN;
  }
}

type Quotient = readonly [over: readonly Expr[], under: readonly Expr[]];

export const isStep = (expr: Expr): boolean => expr.kind === "call" && STEPS.includes(expr.name);
export const quotientOf = (expr: Expr): Quotient => asQuotient(expr) ?? [[expr], []];

/** A step's argument takes a true division: 49 times 1/49 is under 1, and its floor would be 0. */
export function divided([over, under]: Quotient, valueOf: (expr: Expr) => number): number {
  const times = (product: number, factor: Expr): number => product * valueOf(factor);
  return over.reduce(times, 1) / under.reduce(times, 1);
}

export type Values = (name: string) => number | undefined;

/** Evaluates in floating point. A symbol without a value gives NaN. */
export function evaluator(values: Values): (expr: Expr) => number {
  const evaluate: (expr: Expr) => number = memoisedFold((expr, args) => {
    if (expr.kind === "symbol") return values(expr.name) ?? NaN;
    if (!isStep(expr)) return operation(expr)(args);
    return operation(expr)(expr.args.map((arg) => divided(quotientOf(arg), evaluate)));
  });
  return evaluate;
}

export const constantValue = (expr: Expr): number => evaluator(() => undefined)(expr);
