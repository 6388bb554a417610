import { pow, productOf, sumOf, total } from "./arithmetic.js";
import { element, type Expr, named, type Node, same } from "./expression.js";
import { call } from "./functions.js";

type Children = (expr: Expr) => readonly Expr[];

/**
 * Makes a function that computes a result for an expression from the results for its arguments,
 * each distinct node once over all its calls. It keeps its own stack, so a graph may be any number
 * of levels deep.
 */
export function memoisedFold<T>(
  combine: (expr: Expr, results: T[]) => T,
  children: Children = (expr) => expr.args,
): (expr: Expr) => T {
  const done = new Map<string, T>();
  return (root) => {
    const known = done.get(root.key);
    if (known !== undefined) return known;
    const stack = [root];
    while (stack.length > 0) {
      const expr = stack[stack.length - 1]!;
      if (done.has(expr.key)) {
        stack.pop();
        continue;
      }
      const args = children(expr);
      const height = stack.length;
      const results = new Array<T>(args.length);
      for (let at = args.length - 1; at >= 0; at--) {
        const { key } = args[at]!;
        const result = done.get(key);
        if (result === undefined && !done.has(key)) stack.push(args[at]!);
        else results[at] = result as T;
      }
      if (stack.length > height) continue;
      done.set(expr.key, combine(expr, results));
      stack.pop();
    }
    return done.get(root.key) as T;
  };
}

/** Every distinct node, arguments first. */
export function nodesOf(roots: readonly Expr[], children?: Children): Expr[] {
  const nodes: Expr[] = [];
  const visit = memoisedFold((expr) => nodes.push(expr), children);
  for (const root of roots) visit(root);
  return nodes;
}

/** The same operation on other arguments. An abbreviation whose meaning changes loses its name. */
export function withArgs(expr: Expr, args: readonly Expr[]): Expr {
  if (args.every((arg, at) => same(arg, expr.args[at]!))) return expr;
  switch (expr.kind) {
    case "sum":
      return sumOf(args);
    case "product":
      return productOf(args);
    case "power":
      return pow(args[0]!, args[1]!);
    case "call":
      return call(expr.name, ...args);
    case "element":
      return element(expr.name, expr.axes, args);
    case "total":
      return total(args[0] as Node<"index">, args[1]!);
    default:
      return args[0]!;
  }
}

/** Like `withArgs`, for arguments that mean the same as before. */
export function withEqualArgs(expr: Expr, args: readonly Expr[]): Expr {
  if (expr.kind !== "named") return withArgs(expr, args);
  // A formula may have been written as the very name that it defines.
  const isItself = args[0]!.kind === "named" && args[0]!.name === expr.name;
  return isItself ? args[0]! : named(expr.name, args[0]!, expr.axes, args.slice(1));
}

export function substituter(values: ReadonlyMap<string, Expr>): (expr: Expr) => Expr {
  return memoisedFold((expr, args) =>
    expr.kind === "symbol" ? (values.get(expr.name) ?? expr) : withArgs(expr, args),
  );
}

export const substitute = (expr: Expr, values: Iterable<readonly [string, Expr]>): Expr =>
  substituter(new Map(values))(expr);

/** Tells whether an expression holds a node that passes the test. */
export function finder(test: (expr: Expr) => boolean): (expr: Expr) => boolean {
  return memoisedFold<boolean>((expr, found) => test(expr) || found.includes(true));
}

export const isVariable = (expr: Expr): expr is Node<"symbol" | "element"> =>
  expr.kind === "symbol" || expr.kind === "element";

export function dependence(names: Iterable<string>): (expr: Expr) => boolean {
  const wanted = new Set(names);
  return finder((expr) => isVariable(expr) && wanted.has(expr.name));
}

export function namesIn(roots: readonly Expr[]): Set<string> {
  return new Set(nodesOf(roots).flatMap((expr) => (isVariable(expr) ? [expr.name] : [])));
}

/** The abbreviations that some expressions use, each after those it needs. */
export const definitionsIn = (roots: readonly Expr[]): Node<"named">[] =>
  nodesOf(roots).filter((expr) => expr.kind === "named");
