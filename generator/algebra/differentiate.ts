import { add, div, mul, pow, productOf, sub, sumOf, total } from "./arithmetic.js";
import { type Expr, isZero, MINUS_ONE, type Node, ONE, ZERO } from "./expression.js";
import { call, DELAY, FUNCTIONS } from "./functions.js";
import { isVariable, memoisedFold } from "./traverse.js";

function callDerivative(expr: Node<"call">, slopes: readonly Expr[]): Expr {
  const [x, y] = expr.args as [Expr, Expr];
  const smooth = FUNCTIONS.get(expr.name)!.slope;
  if (smooth) return mul(smooth(x), slopes[0]!);
  switch (expr.name) {
    case "abs":
      return mul(call("if", call("<", x, ZERO), MINUS_ONE, ONE), slopes[0]!);
    case DELAY:
      return slopes[0]!;
    case "if":
      return call("if", x, slopes[1]!, slopes[2]!);
    case "mod":
      return sub(slopes[0]!, mul(call("floor", div(x, y)), slopes[1]!));
    case "min":
    case "max":
      return slopes.reduceRight((otherwise, slope, at) => {
        const rival = call(expr.name, ...expr.args.slice(at + 1));
        const wins = call(expr.name === "min" ? "<=" : ">=", expr.args[at]!, rival);
        return call("if", wins, slope, otherwise);
      });
    default:
      return ZERO;
  }
}

function chainRule(expr: Expr, slopes: readonly Expr[]): Expr {
  if (slopes.every(isZero)) return ZERO;
  switch (expr.kind) {
    case "sum":
      return sumOf(slopes);
    case "product":
      return sumOf(
        slopes.map((slope, at) => (isZero(slope) ? ZERO : productOf(expr.args.with(at, slope)))),
      );
    case "power": {
      const [base, exponent] = expr.args as [Expr, Expr];
      const [ofBase, ofExponent] = slopes as [Expr, Expr];
      return add(
        isZero(ofBase) ? ZERO : mul(exponent, pow(base, sub(exponent, ONE)), ofBase),
        isZero(ofExponent) ? ZERO : mul(expr, call("log", base), ofExponent),
      );
    }
    case "call":
      return callDerivative(expr, slopes);
    case "total":
      return total(expr.args[0] as Node<"index">, slopes[1]!);
    case "named":
      return slopes[0]!;
    default:
      return ZERO;
  }
}

/** The derivative along a direction, which says how fast each symbol or element moves. */
export function directional(
  rate: (variable: Node<"symbol" | "element">) => Expr,
): (expr: Expr) => Expr {
  return memoisedFold((expr, slopes) => (isVariable(expr) ? rate(expr) : chainRule(expr, slopes)));
}

export const differentiator = (name: string): ((expr: Expr) => Expr) =>
  directional((variable) => (variable.name === name ? ONE : ZERO));

export const differentiate = (expr: Expr, name: string): Expr => differentiator(name)(expr);

export function jacobianOf(functions: readonly Expr[], variables: readonly string[]): Expr[][] {
  const byVariable = variables.map(differentiator);
  return functions.map((expr) => byVariable.map((derivative) => derivative(expr)));
}

export interface Slope {
  readonly by: Expr;
  readonly slope: Expr;
}

/**
 * The non-zero partial derivatives by those nodes that count as variables, in time linear in a long
 * sum's length.
 */
export function gradienter(counts: (expr: Expr) => boolean): (expr: Expr) => readonly Slope[] {
  return memoisedFold<readonly Slope[]>(
    (expr, inner) => {
      if (counts(expr)) return [{ by: expr, slope: ONE }];
      const uses = new Map<string, { by: Expr; slopes: Expr[] }>();
      inner.forEach((gradient, at) => {
        for (const { by, slope } of gradient) {
          if (!uses.has(by.key))
            uses.set(by.key, { by, slopes: expr.kind === "sum" ? [] : expr.args.map(() => ZERO) });
          const { slopes } = uses.get(by.key)!;
          slopes[expr.kind === "sum" ? slopes.length : at] = slope;
        }
      });
      return [...uses.values()]
        .map(({ by, slopes }) => ({ by, slope: chainRule(expr, slopes) }))
        .filter(({ slope }) => !isZero(slope));
    },
    (expr) => (counts(expr) ? [] : expr.args),
  );
}
