import type { Decimal } from "decimal.js";
import { type Expr, termsOf } from "../algebra/expression.js";
import { Precise } from "../algebra/precise.js";
import type { Rational } from "../algebra/rational.js";
import { namesIn } from "../algebra/traverse.js";
import type { Context } from "../derive/context.js";
import type { Verdict } from "./identity.js";
import { type Point, samplePoints } from "./points.js";

export type Tolerance = { readonly relative: number } | { readonly absolute: Rational };

export const DIGITS = 50;
/** The relative error of a formula's value at those digits. */
export const ROUNDING = 1e-40;
/** Less noise than this comes from rounding alone, so a claim within it is right on the edge. */
const NEGLIGIBLE_NOISE = 1e-30;

export interface Closeness {
  readonly verdict: Verdict;
  /** The values of the symbols that stay free. */
  readonly free: Point;
  readonly claimed: number;
  readonly derived: number;
}

/** Evaluates with the spec's exact values, except where a point gives others. */
export function atSpecValues(
  { system }: Context,
  precise: Precise,
  free: Point,
): (expr: Expr) => Decimal {
  const exact = precise.evaluator(() => undefined);
  return precise.evaluator((name) => {
    if (free.has(name)) return new precise.Number(free.get(name)!);
    const value = system.exact.get(name);
    return value && exact(value);
  });
}

/**
 * `noise` is the relative error of the derived value. A claim that lies within it of the edge is
 * undecided.
 */
export function judgeCloseness(
  precise: Precise,
  claimed: Decimal,
  derived: Decimal,
  tolerance: Tolerance,
  noise: number,
  scale = derived.abs(),
): Verdict {
  if (!claimed.isFinite() || !derived.isFinite()) return "undecided";
  const allowed =
    "absolute" in tolerance ? precise.of(tolerance.absolute) : scale.times(tolerance.relative);
  const excess = claimed.minus(derived).abs().minus(allowed);
  if (excess.abs().lt(scale.times(noise))) return noise > NEGLIGIBLE_NOISE ? "undecided" : "holds";
  return excess.lte(0) ? "holds" : "fails";
}

/**
 * For a series term: t from tiny to huge, so that each power leads somewhere. An order or ħ that
 * has no value takes another each time.
 */
function seriesPoints(context: Context, exprs: readonly Expr[]): Point[] {
  const { states, exact } = context.system;
  const open = [...namesIn(states.map(({ order }) => order)), "hbar"];
  const free = new Set(open.filter((name) => !exact.has(name)));
  const start = context.valueOf(context.system.start);
  const times = [1, 0.3, 3, 0.1, 10, 0.01, 100, 1e-3, 1e3, 1e-5, 1e5, 1e-9, 1e9, 1e20];
  const points = samplePoints(context, exprs, times.length, () => false);
  return points.map(
    (point, at) =>
      new Map([
        ...[...point].filter(([name]) => free.has(name)),
        ["t", Number((start + times[at]!).toPrecision(15))],
      ]),
  );
}

export function compareAtValues(
  context: Context,
  claimed: Expr,
  derived: Expr,
  tolerance: Tolerance,
  isSeries: boolean,
): Closeness {
  const precise = Precise.to(DIGITS);
  const points = isSeries ? seriesPoints(context, [claimed, derived]) : [new Map<string, number>()];
  const results = points.map((free) => {
    const valueOf = atSpecValues(context, precise, free);
    // Terms of a series may cancel at some t, where no relative error can hold.
    const scale = (isSeries ? termsOf(derived) : [derived]).reduce(
      (sum, term) => sum.plus(valueOf(term).abs()),
      new precise.Number(0),
    );
    const own = valueOf(claimed);
    const right = valueOf(derived);
    const verdict = judgeCloseness(precise, own, right, tolerance, ROUNDING, scale);
    return { verdict, free, claimed: own.toNumber(), derived: right.toNumber() };
  });
  return (
    results.find(({ verdict }) => verdict === "fails") ??
    results.find(({ verdict }) => verdict === "undecided") ??
    results[0]!
  );
}
