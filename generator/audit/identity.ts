import type { Decimal } from "decimal.js";
import { sub } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";
import { Precise } from "../algebra/precise.js";
import { nodesOf } from "../algebra/traverse.js";
import type { Context } from "../derive/context.js";
import type { Canonical } from "./canonical.js";
import { type Point, pointsFor } from "./points.js";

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

/** Whether two formulas are the same function of positive symbols. */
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
  const coarse = new Precise(digits);
  const fine = new Precise(digits + FINER_DIGITS);
  const isExact = !!exact && (exact.isZero || canonical.isRational(exact));
  const decided = (verdict: Verdict, point: Point | undefined): Decision => ({
    verdict,
    method: isExact ? "exact" : "sampled",
    point,
    digits: fine.digits,
  });
  const agreeing: Point[] = [];
  let onlyDerivedIsReal: Point | undefined;
  for (const point of pointsFor(context, [claimed, derived])) {
    const roughly = valueAt(coarse, point);
    if (!roughly(derived).isFinite()) continue;
    if (!roughly(claimed).isFinite()) {
      onlyDerivedIsReal ??= point;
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
