import type { Decimal } from "decimal.js";
import { type Expr, isCall, isZero, termsOf, unnamed } from "../algebra/expression.js";
import { COMPARISONS } from "../algebra/functions.js";
import { Precise } from "../algebra/precise.js";
import { namesIn } from "../algebra/traverse.js";
import type { Analysis } from "../derive/analysis.js";
import type { AuditedModel } from "./audited-model.js";
import type { Inequality } from "./claims.js";
import { atSpecValues, DIGITS, ROUNDING } from "./closeness.js";
import { atEndemicValues } from "./endemic/at-values.js";
import { doubtOfStates, filledIn } from "./filled-in.js";
import { type Judgement, undecided, withCaveats } from "./finding.js";
import { rounded } from "./points.js";

/** For each comparison, the signs of its left side less its right at which it is true. */
const TRUE_AT: Readonly<Record<string, readonly number[]>> = {
  "<": [-1],
  "<=": [-1, 0],
  ">": [1],
  ">=": [0, 1],
  "==": [0],
  "!=": [-1, 1],
};

export const isComparison = (expr: Expr): boolean =>
  expr.kind === "call" && COMPARISONS.includes(expr.name);

/** The comparisons that `and`, `or` and `not` join. */
function comparisonsIn(test: Expr): Expr[] {
  const plain = unnamed(test);
  if (isComparison(plain)) return [plain];
  return plain.kind === "call" ? plain.args.flatMap(comparisonsIn) : [];
}

/** Undefined where it depends on a comparison that is open. */
function truthOf(
  test: Expr,
  truths: ReadonlyMap<string, boolean | undefined>,
): boolean | undefined {
  const plain = unnamed(test);
  if (plain.kind === "number") return !isZero(plain);
  if (!["and", "or", "not"].some((name) => isCall(plain, name))) return truths.get(plain.key);
  const parts = plain.args.map((part) => truthOf(part, truths));
  if (isCall(plain, "not")) return parts[0] === undefined ? undefined : !parts[0];
  const settling = isCall(plain, "or");
  if (parts.includes(settling)) return settling;
  return parts.includes(undefined) ? undefined : !settling;
}

/** The sign of left less right. Undefined if a side is not real, or `noise` may hide it. */
function signOfGap(
  valueOf: (expr: Expr) => Decimal,
  [left, right]: readonly [Expr, Expr],
  noise: number | undefined,
): number | undefined {
  const gap = valueOf(left).minus(valueOf(right));
  if (!gap.isFinite()) return undefined;
  const sizes = [left, right].flatMap(termsOf).map((term) => valueOf(term).abs());
  const isWithinNoise = sizes.some((size) => gap.abs().lt(size.times(noise ?? ROUNDING)));
  if (isWithinNoise) return noise ? undefined : 0;
  return gap.comparedTo(0);
}

/** `sides` are the left and right side of each comparison in turn. */
function judgeAtValues(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Inequality,
  sides: readonly Expr[],
  noise: number | undefined,
): Judgement {
  const moving = doubtOfStates(analysis, sides);
  if (moving) return undecided(moving);
  const { context } = analysis;
  const valueOf = atSpecValues(context, Precise.to(DIGITS), new Map());
  const results = comparisonsIn(claim.test).map((comparison, at) => {
    const pair = [sides[2 * at]!, sides[2 * at + 1]!] as const;
    const { name } = comparison as Extract<Expr, { kind: "call" }>;
    const sign = signOfGap(valueOf, pair, noise);
    const truth = sign === undefined ? undefined : TRUE_AT[name]!.includes(sign);
    const [left, right] = pair.map((side) => rounded(valueOf(side).toNumber(), 10));
    return {
      key: comparison.key,
      pair,
      truth,
      isReal: Number.isFinite(left! + right!),
      text: `${left} ${name} ${right}`,
    };
  });
  const truth = truthOf(claim.test, new Map(results.map((one) => [one.key, one.truth])));
  if (truth === undefined)
    return undecided(
      results.every(({ isReal }) => isReal)
        ? "its sides lie within rounding of each other"
        : "one side has no real value at the spec's values",
    );
  const isConfirmed = results.every(({ pair }) =>
    audited.secondOpinion.confirm(claim.subjectText, pair, valueOf, DIGITS),
  );
  if (truth) return { verdict: "holds", method: "at the values", isConfirmed };
  const place = claim.scenario ? `the values of ${claim.scenario}` : "the spec's values";
  const given = [...namesIn(sides)].map((name) => [name, context.system.values(name)!] as const);
  const notes = results
    .filter((one) => one.truth !== undefined)
    .map((one) => `At ${place} it compares ${one.text}, which is ${one.truth}.`);
  const counterexample = new Map(given);
  return { verdict: "fails", method: "at the values", isConfirmed, counterexample, notes };
}

/** A test at the spec's values, and at each endemic equilibrium there if it has starred names. */
export function judgeInequality(
  audited: AuditedModel,
  analysis: Analysis,
  claim: Inequality,
): Judgement {
  const written = comparisonsIn(claim.test).flatMap(({ args }) => args);
  const filled = filledIn(audited, analysis, claim, written, false);
  const judge = (sides: readonly Expr[], noise: number | undefined): Judgement =>
    judgeAtValues(audited, analysis, claim, sides, noise);
  if (filled.doubt) return withCaveats(undecided(filled.doubt), filled);
  const judgement =
    filled.stars.size > 0
      ? atEndemicValues(analysis, filled, judge, "every")
      : judge(filled.formulas, filled.noise);
  return withCaveats(judgement, filled);
}
