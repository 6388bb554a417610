import type { Expr } from "../algebra/expression.js";
import { finder, namesIn } from "../algebra/traverse.js";
import { type Context, sampleValues } from "../derive/context.js";

/** A value for each symbol. Each is a short decimal, which stands for itself exactly. */
export type Point = ReadonlyMap<string, number>;

const isPiecewise = finder(
  (expr) =>
    expr.kind === "call" && ["if", "min", "max", "abs", "floor", "ceil", "mod"].includes(expr.name),
);

/** Seeded points with positive parameters, orders below 1, a negative ħ, and t after the start. */
export function samplePoints(
  { system, valueOf }: Context,
  exprs: readonly Expr[],
  count: number,
  isWide: (seed: number) => boolean,
): Point[] {
  const orders = namesIn(system.states.map(({ order }) => order));
  const names = [...namesIn([...exprs, system.start])].sort();
  return Array.from({ length: count }, (_, seed) => {
    // The first points are those that a reader is shown, so they have few digits.
    const short = (value: number): number => Number(value.toPrecision(seed < 2 ? 2 : 6));
    // A wide point spreads its values over several powers of ten.
    const spread = (name: string): number =>
      isWide(seed) && !orders.has(name) ? 10 ** (8 * sampleValues(-1 - seed)(name) - 3.6) : 1;
    const signOf = (name: string): number => (name === "hbar" || system.values(name)! < 0 ? -1 : 1);
    const point = new Map(
      names.map((name) => [name, short(signOf(name) * sampleValues(seed)(name) * spread(name))]),
    );
    const start =
      system.start.kind === "number" ? valueOf(system.start) : Math.max(...point.values());
    return point.has("t")
      ? point.set("t", Number((start + point.get("t")!).toPrecision(12)))
      : point;
  });
}

/** A formula with cases needs more points, far apart, to reach them all. */
export const pointsFor = (context: Context, exprs: readonly Expr[]): Point[] =>
  exprs.some(isPiecewise)
    ? samplePoints(context, exprs, 200, (seed) => seed > 20)
    : samplePoints(context, exprs, 16, (seed) => seed > 7);
