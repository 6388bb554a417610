import { bisect } from "../../runtime/numerics/roots.js";
import { sub } from "../algebra/arithmetic.js";
import { numericFunction } from "../algebra/numeric-function.js";
import { type Expr, isNegated, ONE } from "../algebra/expression.js";
import { COMPARISONS } from "../algebra/functions.js";
import { range } from "../algebra/matrix.js";
import { finder, namesIn, nodesOf } from "../algebra/traverse.js";
import type { Context } from "../derive/context.js";
import { isInRange, type Point, rounded } from "./points.js";

/** From 1e-30 to 1e30, closest together near 1. */
const SIZES = range(101).map((k) => 10 ** (Math.sign(k - 50) * 30 * ((k - 50) / 50) ** 2));
/** How many lines are searched for new cases, and how many such cases are kept. */
const MAX_LINES = 120;
const MAX_CASES = 100;

export const moved = (point: Point, name: string, value: number): Point =>
  new Map(point).set(name, value);

/** The values of one name at which any of some formulas changes sign, ascending. */
export function crossingsAlong(exprs: readonly Expr[], point: Point, name: string): number[] {
  const at = numericFunction(exprs, [name], (other) => point.get(other));
  const grid = point.get(name)! < 0 ? SIZES.map((size) => -size).reverse() : SIZES;
  const rows = grid.map((value) => at([value]));
  const roots = exprs.flatMap((_, which) =>
    grid.slice(1).flatMap((high, k) => {
      const before = rows[k]![which]!;
      const after = rows[k + 1]![which]!;
      if (after === 0 && before !== 0) return [high];
      return before * after < 0 ? [bisect((value) => at([value])[which]!, grid[k]!, high)] : [];
    }),
  );
  return [...new Set(roots.map((root) => rounded(root, 14)))].sort((a, b) => a - b);
}

/** What changes sign where one node changes its case. */
function switchesOf(expr: Expr): Expr[] {
  const [first, second] = expr.args as [Expr, Expr];
  // A root of a square is an absolute value.
  if (expr.kind === "power" && !(second.kind === "number" && second.value.isInteger))
    return nodesOf([first]).filter(({ kind, args }) => kind === "sum" && args.some(isNegated));
  if (expr.kind !== "call") return [];
  if (["abs", "if"].includes(expr.name)) return [first];
  if (["floor", "ceil"].includes(expr.name)) return [sub(first, ONE)];
  if (![...COMPARISONS, "min", "max", "mod"].includes(expr.name)) return [];
  return expr.args.flatMap((a, at) => expr.args.slice(at + 1).map((b) => sub(a, b)));
}

export const hasCases = finder(
  (expr) =>
    expr.kind === "call" &&
    [...COMPARISONS, "if", "min", "max", "abs", "floor", "ceil", "mod"].includes(expr.name),
);

/** The shortest decimal found between two numbers. */
function decimalBetween(low: number, high: number): number {
  const decimals = range(16).map((digits) => rounded((low + high) / 2, digits + 1));
  return decimals.find((value) => value > low && value < high) ?? low;
}

/** A value in each stretch that some roots leave. */
function aroundRoots(roots: readonly number[]): number[] {
  const inner = roots.slice(1).map((high, at) => decimalBetween(roots[at]!, high));
  // A range may end soon after a root, so there is a near value too.
  const beyond = (root: number, direction: number): number[] =>
    [0.5, 0.001].map((share) => rounded(root + direction * share * Math.abs(root), 6));
  return roots.length ? [...beyond(roots[0]!, -1), ...inner, ...beyond(roots.at(-1)!, 1)] : [];
}

/**
 * Points on both sides of every test in some formulas, however far off or narrow a case is. Each
 * new case is searched from in turn, which reaches those that need several names to move.
 */
export function pointsInCases(
  context: Context,
  exprs: readonly Expr[],
  starts: readonly Point[],
): Point[] {
  const nodes = nodesOf(exprs);
  const switches = nodes.flatMap(switchesOf);
  const names = [...namesIn(switches)];
  const testsEquality = nodes.some((expr) => expr.kind === "call" && /^[=!]=$/.test(expr.name));
  const signsAt = numericFunction(switches, names, () => undefined);
  const caseOf = (point: Point): string =>
    signsAt(names.map((name) => point.get(name)!))
      .map(Math.sign)
      .join();
  const seen = new Set(starts.map(caseOf));
  const points = [...starts];
  for (let line = 0; line < Math.min(MAX_LINES, points.length * names.length); line++) {
    const from = points[Math.floor(line / names.length)]!;
    const name = names[line % names.length]!;
    const roots = crossingsAlong(switches, from, name);
    for (const value of [...aroundRoots(roots), ...(testsEquality ? roots : [])]) {
      const point = moved(from, name, value);
      if (seen.has(caseOf(point)) || !isInRange(context, point, name)) continue;
      seen.add(caseOf(point));
      points.push(point);
    }
  }
  return points.slice(starts.length, starts.length + MAX_CASES);
}
