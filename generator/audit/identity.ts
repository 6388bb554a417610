import type { Decimal } from "decimal.js";
import { sub } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";
import { Precise } from "../algebra/precise.js";
import { nodesOf } from "../algebra/traverse.js";
import type { Context } from "../derive/context.js";
import type { Canonical } from "./canonical.js";
import { hasCases, pointsInCases } from "./crossings.js";
import { atGivenValues, type Point, samplePoints } from "./points.js";

export type Verdict = "holds" | "fails" | "undecided";

export interface Decision {
  readonly verdict: Verdict;
  readonly method: "exact" | "sampled";
  /** Where the two differ, or else a point at which both are real. */
  readonly point: Point | undefined;
  /** Enough digits to see the difference. */
  readonly digits: number;
}

const ENOUGH_POINTS = 5;
const MAX_DIGITS = 400;
/** The digits beyond those of the longest number, and how many more the second evaluation has. */
const SPARE_DIGITS = 60;
const FINER_DIGITS = 30;
const BITS_PER_DIGIT = 3;

export function valueAt(precise: Precise, point: Point): (expr: Expr) => Decimal {
  return precise.evaluator((name) =>
    point.has(name) ? new precise.Number(point.get(name)!) : undefined,
  );
}

/** A formula with cases needs more points, far apart. */
const samplesFor = (context: Context, exprs: readonly Expr[]): Point[] =>
  exprs.some(hasCases)
    ? samplePoints(context, exprs, 200, (seed) => seed > 20)
    : samplePoints(context, exprs, 16, (seed) => seed > 7);

/** The samples, and then where they may not reach: the spec's values, and each case of a test. */
function* pointsFor(
  context: Context,
  exprs: readonly Expr[],
): Generator<[Point, isSample: boolean]> {
  const samples = samplesFor(context, exprs);
  for (const point of samples) yield [point, true];
  const given = atGivenValues(context, samples[0]!);
  yield [given, false];
  for (const point of pointsInCases(context, exprs, [given, samples[0]!])) yield [point, false];
}

/** Whether two formulas are the same function, all over the ranges of their symbols. */
export function decideIdentity(
  context: Context,
  canonical: Canonical,
  claimed: Expr,
  derived: Expr,
): Decision {
  const exact = canonical.of(sub(claimed, derived));
  const difference = exact ? canonical.field.write(exact) : sub(claimed, derived);
  // A tiny number in a formula must not vanish in rounding.
  const longest = nodesOf([claimed, derived]).reduce(
    (most, expr) => (expr.kind === "number" ? Math.max(most, expr.value.bits) : most),
    0,
  );
  const digits = Math.min(MAX_DIGITS, SPARE_DIGITS + Math.ceil(longest / BITS_PER_DIGIT));
  const coarse = Precise.to(digits);
  const fine = Precise.to(digits + FINER_DIGITS);
  const isExact = !!exact && (exact.isZero || canonical.isRational(exact));
  const decided = (verdict: Verdict, point: Point | undefined): Decision => ({
    verdict,
    method: isExact ? "exact" : "sampled",
    point,
    digits: fine.digits,
  });
  const agreeing: Point[] = [];
  let onlyDerivedIsReal: Point | undefined;
  for (const [point, isSample] of pointsFor(context, [claimed, derived])) {
    const roughly = valueAt(coarse, point);
    if (!roughly(derived).isFinite()) continue;
    if (!roughly(claimed).isFinite()) {
      // At a special value, a formula that is right may come to 0/0.
      if (isSample) onlyDerivedIsReal ??= point;
      continue;
    }
    if (exact?.isZero) return decided("holds", point);
    // Rounding noise changes with the precision, and a true difference does not.
    const rough = roughly(difference);
    const sharp = valueAt(fine, point)(difference);
    if (!sharp.isZero() && sharp.minus(rough).abs().lt(sharp.abs().times(1e-6)))
      return decided("fails", point);
    if (sharp.abs().lte(rough.abs().times(1e-15)) || rough.isZero()) agreeing.push(point);
  }
  if (isExact && !onlyDerivedIsReal) return decided(exact.isZero ? "holds" : "fails", undefined);
  if (isExact && !exact.isZero) return decided("fails", agreeing[0]);
  const hasEnoughDigits = longest / BITS_PER_DIGIT < MAX_DIGITS - SPARE_DIGITS;
  const isConvincing = agreeing.length >= ENOUGH_POINTS && !onlyDerivedIsReal && hasEnoughDigits;
  return decided(isConvincing ? "holds" : "undecided", agreeing[0]);
}
