import { rounded } from "../../runtime/core/errors.js";
import { dot } from "../../runtime/numerics/dense.js";
import { range } from "../algebra/matrix.js";
import { dependence } from "../algebra/traverse.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/model.js";
import { doubtful, isWhole } from "./loss-checks.js";
import type { Trial } from "./descent.js";
import type { Loss } from "./losses.js";
import type { Observations, Observed } from "./observations.js";
import { meanOver, membersOf } from "./pools.js";

/** What is left of exact data is the solver's own smooth error, as a share of the largest value. */
const EXACT = 1e-6;
/** Poisson's variance may be exceeded by chance, but never without harm by more than the most. */
const OVERDISPERSED = { least: 1.2, most: 2 };
/** A weaker correlation of neighbouring residuals hardly narrows an interval. */
const NOTABLE_CORRELATION = 0.2;
/** Fewer points show a trend by chance too often. */
const SHORTEST_TREND = 5;
/** A published total falls when it is revised, in all by up to this share of its rise. */
const REVISED_SHARE = 0.05;
/**
 * A notable gain in twice the log-likelihood. Chance gives the most about twice in a hundred. A
 * short series can rarely show as much, so less counts there, at the price of more false alarms.
 */
const NOTABLE_DEVIANCE = { perPoint: 0.15, most: 4 };

/** One series, in the order of time. */
interface Sample {
  readonly observed: Observed;
  readonly values: readonly number[];
  readonly expected: readonly number[];
  readonly residuals: readonly number[];
  readonly leverages: readonly number[];
}

export function isExact({ points }: Observations, { expected }: Trial, series: number): boolean {
  const members = membersOf(points, series);
  const largest = members.reduce((most, at) => Math.max(most, Math.abs(points[at]!.value)), 0);
  return members.every((at) => Math.abs(points[at]!.value - expected[at]!) <= EXACT * largest);
}

const stepsOf = (values: readonly number[]): number[] =>
  values.slice(1).map((value, at) => value - values[at]!);

const correlationOf = ({ residuals }: Sample): number =>
  dot(residuals.slice(1), residuals) / dot(residuals, residuals);

/** Tells whether an expression has only states that nothing leaves, such as deaths so far. */
function onlyAccumulates({ flows, equations }: Model, { expr }: Observed): boolean {
  const drained = [
    ...flows.flatMap(({ from }) => (from ? [from.name] : [])),
    ...equations
      .filter(({ target, value }) => dependence([target.name])(value))
      .map(({ target }) => target.name),
  ];
  return !dependence(drained)(expr);
}

/**
 * A growing prevalence rises throughout too, so it takes a further sign: the column's name, counts
 * of something that accumulates in the model, or residuals that wander.
 */
function isRunningTotal(model: Model, sample: Sample): boolean {
  const { observed, values, expected } = sample;
  if (observed.isChange || values.length < SHORTEST_TREND) return false;
  const falls = stepsOf(values).reduce((sum, step) => sum + Math.max(0, -step), 0);
  const rise = expected.at(-1)! - expected[0]!;
  const isCurveRising = rise > 0 && stepsOf(expected).every((step) => step >= -EXACT * rise);
  if (!isCurveRising || falls > REVISED_SHARE * rise) return false;
  return (
    /^cum|[^a-z]cum|total/i.test(observed.column) ||
    (values.every(isWhole) && onlyAccumulates(model, observed)) ||
    correlationOf(sample) > NOTABLE_CORRELATION
  );
}

function dependenceWarnings(model: Model, sample: Sample): Diagnostic[] {
  const { column, formula } = sample.observed;
  if (isRunningTotal(model, sample)) {
    const finding = `\`${column}\` looks like a running total, whose errors are correlated`;
    const help = `Fit its increases: --observe "diff(${column})=change(${formula})".`;
    return [doubtful(`${finding}, so the intervals are too narrow`, help)];
  }
  const correlation = correlationOf(sample);
  const byChance = 2 / Math.sqrt(sample.values.length);
  if (!(correlation > Math.max(NOTABLE_CORRELATION, byChance))) return [];
  const finding = `neighbouring residuals are correlated (${rounded(correlation, 2)})`;
  const help = "Look at the residuals with --plot: the model may miss a feature of the data.";
  return [doubtful(`${finding} in \`${column}\`, so the intervals are too narrow`, help)];
}

/** Each squared residual as large as it would be had the curve not been drawn towards it. */
const squaresOf = ({ residuals, leverages }: Sample): number[] =>
  residuals.map((own, at) => own ** 2 / Math.max(1 - leverages[at]!, 0.05));

function overdispersionWarnings(sample: Sample): Diagnostic[] {
  const { leverages, observed } = sample;
  const squares = squaresOf(sample);
  const excessBy = (shares: readonly number[]): number | undefined => {
    const total = shares.reduce((sum, share) => sum + share, 0);
    const spread = dot(shares, squares) / total;
    const byChance = 1 + (2 * Math.sqrt(2 * dot(shares, shares))) / total;
    const limit = Math.min(OVERDISPERSED.most, Math.max(OVERDISPERSED.least, byChance));
    return spread > limit ? spread : undefined;
  };
  // Many small counts can hide the scatter of the few large ones that settle the unknowns.
  const spread = excessBy(squares.map(() => 1)) ?? excessBy(leverages);
  if (spread === undefined) return [];
  const finding = `the data in \`${observed.column}\` scatter ${rounded(spread, 2)} times as much`;
  const message = `${finding} as Poisson counts, so the intervals are too narrow`;
  return [doubtful(message, "Use --loss negbin.")];
}

/** Tells whether variances in proportion to one of these powers of the level fit notably better. */
function followsLevel(sample: Sample, powers: readonly number[], least: number): boolean {
  const squares = squaresOf(sample);
  const all = range(squares.length);
  const levels = sample.expected.map((mean) => Math.abs(mean) + least);
  const devianceAt = (power: number): number =>
    all.length *
    (Math.log(meanOver(all, (at) => squares[at]! / levels[at]! ** power)) +
      power * meanOver(all, (at) => Math.log(levels[at]!)));
  const notable = Math.min(NOTABLE_DEVIANCE.most, NOTABLE_DEVIANCE.perPoint * all.length);
  return powers.some((power) => devianceAt(0) - devianceAt(power) > notable);
}

function scatterWarnings(loss: Loss, sample: Sample): Diagnostic[] {
  if (loss === "poisson") return overdispersionWarnings(sample);
  if (sample.values.length < SHORTEST_TREND) return [];
  const { column } = sample.observed;
  // Without some least level, a point that is 0 by construction would decide the test alone.
  const least = 0.02 * sample.expected.reduce((most, mean) => Math.max(most, Math.abs(mean)), 0);
  if (loss === "squares" && followsLevel(sample, [1, 2], least)) {
    const finding = `the scatter of \`${column}\` seems to grow with its level`;
    const help = "Use --loss lognormal, or --loss negbin for counts, and compare the AIC.";
    return [doubtful(`${finding}, which makes the intervals unreliable`, help)];
  }
  if (loss === "lognormal" && followsLevel(sample, [-0.5, -1, -2], 0)) {
    const finding = `the relative scatter of \`${column}\` seems larger where it is small`;
    const help = "Use --loss negbin for counts, or --loss squares, and compare the AIC.";
    return [doubtful(`${finding}, which makes the intervals unreliable`, help)];
  }
  return [];
}

/** Where the residuals belie the loss. */
export function residualWarnings(
  model: Model,
  data: Observations,
  loss: Loss,
  best: Trial,
  leverages: readonly number[],
): Diagnostic[] {
  const { series, points } = data;
  return series.flatMap((observed, own) => {
    if (isExact(data, best, own)) return [];
    const members = membersOf(points, own).sort((a, b) => points[a]!.at - points[b]!.at);
    const sample = {
      observed,
      values: members.map((at) => points[at]!.value),
      expected: members.map((at) => best.expected[at]!),
      residuals: members.map((at) => best.residuals[at]!),
      leverages: members.map((at) => leverages[at]!),
    };
    return [...scatterWarnings(loss, sample), ...dependenceWarnings(model, sample)];
  });
}
