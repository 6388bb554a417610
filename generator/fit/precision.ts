import { dot, transposed } from "../../runtime/numerics/dense.js";
import { informationOf, type Trial } from "./descent.js";
import type { Likelihood, Score } from "./losses.js";
import { sumOver } from "./pools.js";
import { Covariance, NORMAL_QUANTILE, studentQuantile } from "./uncertainty.js";

/** What the quadratic model of the loss says about one function of the unknowns. */
export interface Spread {
  /** Half the width of Wald's 95% interval, or Infinity if the data do not settle it. */
  readonly margin: number;
  /** How far the loss may rise within a 95% interval. */
  readonly rise: number;
  /** How the unknowns best follow a change of 1 in the function. Zeros if that is unknown. */
  readonly path: readonly number[];
}

/** Each point's share in settling the unknowns. They add up to the number of unknowns. */
function leveragesOf(slopes: readonly number[][], score: Score): number[] {
  const covariance = new Covariance(informationOf(slopes, score));
  const shares = transposed(slopes)
    .map((gradient, at) => (covariance.errorOf(gradient) / score.deviations[at]!) ** 2)
    .map((share) => (share < Infinity ? share : 0));
  const total = shares.reduce((sum, share) => sum + share, 0);
  return shares.map((share) => slopes.length * (total ? share / total : 1 / shares.length));
}

/** Rounding must not cost a whole degree of freedom. */
const tidied = (freedom: number): number => Math.round(freedom * 1e6) / 1e6;

/** How well a minimum settles the unknowns, given that the scatters are estimates too. */
export class Precision {
  readonly leverages: readonly number[];
  /** The score with scatters that are corrected for the size of the sample. */
  readonly corrected: Score;
  readonly covariance: Covariance;
  /** For each pool. */
  private readonly freedoms: readonly number[];
  /** For each point. */
  private readonly gradients: readonly number[][];

  constructor(
    private readonly likelihood: Likelihood,
    private readonly best: Trial,
    slopes: readonly number[][],
  ) {
    this.gradients = transposed(slopes);
    this.leverages = leveragesOf(slopes, best);
    this.corrected = likelihood.score(best.expected, this.leverages);
    this.covariance = new Covariance(informationOf(slopes, this.corrected));
    this.freedoms = likelihood.pools.map(({ members }) =>
      likelihood.kind === "poisson"
        ? Infinity
        : tidied(members.length - sumOver(members, (at) => this.leverages[at]!)),
    );
  }

  /** The degrees of freedom of a series' scatter. */
  freedomOf(series: number): number {
    return this.freedoms[this.likelihood.pools.findIndex((pool) => pool.series.includes(series))]!;
  }

  /**
   * The degrees of freedom of a variance that several scatters share in, by Satterthwaite's rule,
   * and how much the correction of those scatters has raised it. `parts` are the points' shares.
   */
  private allowanceFor(parts: readonly number[]): { freedom: number; inflation: number } {
    const { corrected, best, freedoms } = this;
    const total = parts.reduce((sum, part) => sum + part, 0);
    const shares = parts.map((part) => (total > 0 ? part / total : 1 / parts.length));
    const ofPools = this.likelihood.pools.map(({ members }, pool) => {
      const share = sumOver(members, (at) => shares[at]!);
      return share && share ** 2 / freedoms[pool]!;
    });
    const raised = best.deviations.map((own, at) => (corrected.deviations[at]! / own) ** 2);
    return {
      freedom: tidied(1 / ofPools.reduce((sum, own) => sum + own, 0)),
      inflation: dot(shares, raised),
    };
  }

  spreadOf(gradient: readonly number[]): Spread {
    const error = this.covariance.errorOf(gradient);
    const isSettled = error > 0 && error < Infinity;
    const path = this.covariance.times(gradient).map((own) => (isSettled ? own / error ** 2 : 0));
    const { freedom, inflation } = this.allowanceFor(
      this.gradients.map((own, at) => (dot(own, path) / this.corrected.deviations[at]!) ** 2),
    );
    const quantile = studentQuantile(freedom);
    if (quantile === Infinity) return { margin: Infinity, rise: Infinity, path };
    // For one series of normal errors this is the F test, which is exact for a linear model.
    const deviance =
      freedom < Infinity
        ? inflation * freedom * Math.log1p(quantile ** 2 / freedom)
        : NORMAL_QUANTILE ** 2;
    return { margin: quantile * error, rise: deviance / 2, path };
  }
}
