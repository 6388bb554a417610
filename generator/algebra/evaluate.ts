import { asQuotient } from "./arithmetic.js";
import type { Expr } from "./expression.js";
import { FUNCTIONS, STEPS } from "./functions.js";
import { memoisedFold, nodesOf } from "./traverse.js";

function operation(expr: Expr): (args: number[]) => number {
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

const isStep = (expr: Expr): boolean => expr.kind === "call" && STEPS.includes(expr.name);
const quotientOf = (expr: Expr): Quotient => asQuotient(expr) ?? [[expr], []];

/** A step's argument takes a true division: 49 times 1/49 is under 1, and its floor would be 0. */
function divided([over, under]: Quotient, valueOf: (expr: Expr) => number): number {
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

/** The commonest operations, straight on the results so far: searches spend their time here. */
function arithmeticOn(
  results: Float64Array,
  { kind }: Expr,
  inputs: readonly number[],
): (() => number) | undefined {
  const [first = 0, second = 0] = inputs;
  if (kind === "power") return () => results[first]! ** results[second]!;
  if (kind === "sum")
    return () => {
      let sum = results[first]!;
      for (let at = 1; at < inputs.length; at++) sum += results[inputs[at]!]!;
      return sum;
    };
  if (kind !== "product") return undefined;
  return () => {
    let product = results[first]!;
    for (let at = 1; at < inputs.length; at++) product *= results[inputs[at]!]!;
    return product;
  };
}

/** Prepares expressions for evaluation at many points. */
export function numericFunction(
  roots: readonly Expr[],
  variables: readonly string[],
  values: Values,
): (point: ArrayLike<number>) => number[] {
  const parts = nodesOf(roots);
  const factors = parts.filter(isStep).flatMap(({ args }) => args.flatMap(quotientOf).flat());
  const nodes = factors.length ? nodesOf([...factors, ...roots]) : parts;
  const slots = new Map(nodes.map((expr, slot) => [expr.key, slot]));
  const positions = new Map(variables.map((name, at) => [name, at]));
  const results = new Float64Array(nodes.length);
  const resultOf = ({ key }: Expr): number => results[slots.get(key)!]!;
  const steps = nodes.map((expr): ((point: ArrayLike<number>) => number) => {
    if (expr.kind === "symbol") {
      const at = positions.get(expr.name);
      const fixed = values(expr.name) ?? NaN;
      return at === undefined ? () => fixed : (point) => point[at]!;
    }
    const apply = operation(expr);
    if (isStep(expr)) {
      const quotients = expr.args.map(quotientOf);
      return () => apply(quotients.map((quotient) => divided(quotient, resultOf)));
    }
    const inputs = expr.args.map((arg) => slots.get(arg.key)!);
    return arithmeticOn(results, expr, inputs) ?? (() => apply(inputs.map((at) => results[at]!)));
  });
  const outputs = roots.map((root) => slots.get(root.key)!);
  return (point) => {
    for (let slot = 0; slot < steps.length; slot++) results[slot] = steps[slot]!(point);
    return outputs.map((slot) => results[slot]!);
  };
}
