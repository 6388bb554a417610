import { bestDispersion, countLoss, countVariance } from "./counts.js";
import type { Observations, Point } from "./observations.js";
import { meanOver, membersOf, type Pool, poolsOf, sumOver } from "./pools.js";

export const LOSSES = ["squares", "lognormal", "poisson", "negbin"] as const;
export type Loss = (typeof LOSSES)[number];

export const isForCounts = (loss: Loss): boolean => loss === "poisson" || loss === "negbin";

/** A count is never quite impossible, so that a search can leave a start where none is expected. */
const LEAST_MEAN = 1e-12;
/** The same for a logarithm, as a share of the observed value. */
const LEAST_RATIO = 1e-30;
/**
 * The least scatter, as shares of a series' variation and of its size. Beside other series, an
 * exact one must not weigh so much that they are lost in rounding.
 */
const LEAST_SCATTER = {
  alone: { ofVariation: 0, ofSize: 1e-12 },
  beside: { ofVariation: 1e-4, ofSize: 1e-7 },
};

export interface Score {
  /** The negative log-likelihood. */
  readonly loss: number;
  /** The change in each expected value that would move its residual by 1. */
  readonly deviations: readonly number[];
  /** Observed less expected, in standard deviations. */
  readonly residuals: readonly number[];
  /**
   * For each series: the standard deviation of a point of weight 1, or of its logarithm, or the k
   * of counts.
   */
  readonly scatters: readonly number[];
}

/** How likely the data are under a loss, with the best scatter for each series. */
export class Likelihood {
  readonly pools: readonly Pool[];
  private readonly points: readonly Point[];
  /** Each series' standard deviation over that of its pool. */
  private readonly ratios: number[];
  /** For each pool. */
  private readonly leastVariances: number[];

  constructor(
    readonly kind: Loss,
    data: Observations,
    unknowns: number,
  ) {
    this.points = data.points;
    this.pools = poolsOf(data, unknowns);
    this.ratios = data.series.map((_, own) => this.ratioOf(own));
    this.leastVariances = this.pools.map((pool) => this.leastVarianceOf(pool));
  }

  /** A series that borrows its scatter has it in proportion to its size, unless it has weights. */
  private ratioOf(series: number): number {
    const { points } = this;
    const isWeighted = points.some((point) => point.series === series && point.weight !== 1);
    if (this.kind !== "squares" || isWeighted) return 1;
    const lender = this.pools.find((pool) => pool.series.includes(series))!.series[0]!;
    const square = (at: number): number => points[at]!.weight * points[at]!.value ** 2;
    const sizeOf = (own: number): number =>
      Math.sqrt(meanOver(membersOf(points, own), square)) || 1;
    return sizeOf(series) / sizeOf(lender);
  }

  private leastVarianceOf({ series }: Pool): number {
    const { points } = this;
    const members = membersOf(points, series[0]!);
    const isLog = this.kind === "lognormal";
    const heightAt = (at: number): number =>
      isLog ? Math.log(points[at]!.value) : points[at]!.value;
    const middle = meanOver(members, heightAt);
    const variation = meanOver(members, (at) => (heightAt(at) - middle) ** 2);
    const size = isLog ? 1 : variation + middle ** 2 || 1;
    const { ofVariation, ofSize } = LEAST_SCATTER[this.pools.length > 1 ? "beside" : "alone"];
    const weight = meanOver(members, (at) => points[at]!.weight);
    return weight * (ofVariation ** 2 * variation + ofSize ** 2 * size);
  }

  /** Given each point's leverage, the scatters allow for what the unknowns have absorbed. */
  score(expected: readonly number[], leverages?: readonly number[]): Score {
    return isForCounts(this.kind)
      ? this.countScore(expected, leverages)
      : this.normalScore(expected, leverages);
  }

  /** The one k that would serve all series best. */
  commonDispersion(expected: readonly number[]): number {
    const everyPoint = this.pools.flatMap(({ members }) => members);
    return bestDispersion(this.points, everyPoint, meansOf(expected));
  }

  private normalScore(expected: readonly number[], leverages?: readonly number[]): Score {
    const { points, ratios } = this;
    const isLog = this.kind === "lognormal";
    const medians = isLog
      ? expected.map((own, at) => Math.max(own, LEAST_RATIO * points[at]!.value))
      : expected;
    const gaps = points.map(({ value }, at) =>
      isLog ? Math.log(value / medians[at]!) : value - medians[at]!,
    );
    const scatters = [...ratios];
    this.pools.forEach(({ series, members }, pool) => {
      const squares = sumOver(
        members,
        (at) => points[at]!.weight * (gaps[at]! / ratios[points[at]!.series]!) ** 2,
      );
      const freedom = members.length - sumOver(members, (at) => leverages?.[at] ?? 0);
      const variance = Math.max(squares / Math.max(freedom, 1), this.leastVariances[pool]!);
      for (const own of series) scatters[own]! *= Math.sqrt(variance);
    });
    const spreads = points.map(({ series, weight }) => scatters[series]! / Math.sqrt(weight));
    const residuals = gaps.map((gap, at) => gap / spreads[at]!);
    // The Jacobian makes this the density of the data, not of their logarithms.
    const loss = points.reduce((sum, { value }, at) => {
      const jacobian = isLog ? value : 1;
      const width = Math.sqrt(2 * Math.PI) * spreads[at]! * jacobian;
      return sum + Math.log(width) + residuals[at]! ** 2 / 2;
    }, 0);
    const deviations = isLog ? spreads.map((spread, at) => spread * medians[at]!) : spreads;
    return { loss, deviations, residuals, scatters };
  }

  private countScore(expected: readonly number[], leverages?: readonly number[]): Score {
    const { points } = this;
    const means = meansOf(expected);
    const scatters = this.ratios.map(() => Infinity);
    for (const { series, members } of this.kind === "negbin" ? this.pools : []) {
      const k = bestDispersion(points, members, means, leverages);
      for (const own of series) scatters[own] = k;
    }
    const deviations = points.map(({ series, weight }, at) =>
      Math.sqrt(countVariance(means[at]!, scatters[series]!) / weight),
    );
    const loss = points.reduce(
      (sum, { series, value, weight }, at) =>
        sum + weight * countLoss(value, means[at]!, scatters[series]!),
      0,
    );
    const residuals = points.map(({ value }, at) => (value - expected[at]!) / deviations[at]!);
    return { loss, deviations, residuals, scatters };
  }
}

const meansOf = (expected: readonly number[]): number[] =>
  expected.map((mean) => Math.max(mean, LEAST_MEAN));
