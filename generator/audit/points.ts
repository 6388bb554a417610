import { evaluator } from "../algebra/evaluate.js";
import type { Expr } from "../algebra/expression.js";
import { namesIn } from "../algebra/traverse.js";
import { type Context, sampleValues } from "../derive/context.js";
import { basesOf } from "../derive/ranges.js";

/** A value for each symbol. Each is a short decimal, which stands for itself exactly. */
export type Point = ReadonlyMap<string, number>;

export const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

const MAX_SHRINKINGS = 100;

/** Shrinks the shares of a point until each group adds up to less than 1. */
function keepShares(
  context: Context,
  point: Map<string, number>,
  seed: number,
  digits: number,
): void {
  for (const group of context.ranges().groups) {
    const names = group.flatMap(basesOf).filter((name) => point.has(name));
    for (let round = 0; round < MAX_SHRINKINGS; round++) {
      const terms = group.map(evaluator((name) => point.get(name)));
      const total = terms.reduce((sum, term) => sum + (term || 0), 0);
      if (total < 1) break;
      const factor = sampleValues(seed)(`#${round}`) / total;
      for (const name of names) point.set(name, rounded(factor * point.get(name)!, digits));
    }
  }
}

/** Seeded points with each parameter in its range, a negative ħ, and t after the start. */
export function samplePoints(
  context: Context,
  exprs: readonly Expr[],
  count: number,
  isWide: (seed: number) => boolean,
): Point[] {
  const { system, valueOf } = context;
  const ranges = context.ranges();
  const names = [...namesIn([...exprs, system.start])].sort();
  return Array.from({ length: count }, (_, seed) => {
    // The first points are those that a reader is shown, so they have few digits.
    const digits = seed < 2 ? 2 : 6;
    const sample = (name: string): number => {
      const range = name === "hbar" ? "negative" : ranges.of(name);
      const isNegative = range === "negative" || (range === "any" && name !== "t" && seed % 2 > 0);
      // A wide point spreads its values over several powers of ten.
      const power = isWide(seed) && range !== "order" ? 8 * sampleValues(-1 - seed)(name) - 3.6 : 0;
      return rounded((isNegative ? -1 : 1) * sampleValues(seed)(name) * 10 ** power, digits);
    };
    const point = new Map(names.map((name) => [name, sample(name)]));
    keepShares(context, point, seed, digits);
    const start =
      system.start.kind === "number" ? valueOf(system.start) : Math.max(...point.values());
    return point.has("t") ? point.set("t", rounded(start + point.get("t")!, 12)) : point;
  });
}

/** A point with the spec's values in the place of its own, where the spec has them. */
export function atGivenValues({ system }: Context, point: Point): Point {
  const given = (name: string, sample: number): number => {
    const value = system.values(name)!;
    return Number.isFinite(value) ? value : sample;
  };
  return new Map([...point].map(([name, sample]) => [name, given(name, sample)]));
}

/** Whether a point that has moved in one name is still within the ranges. */
export function isInRange(context: Context, point: Point, moved: string): boolean {
  const ranges = context.ranges();
  if (moved === "t") return !(point.get("t")! < context.valueOf(context.system.start));
  if (ranges.of(moved) === "order" && point.get(moved)! > 1) return false;
  return !ranges.exceeded((name) => point.get(name));
}
