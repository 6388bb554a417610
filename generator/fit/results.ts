import { finiteOrNull } from "../document/writers/json.js";
import type { Trial } from "./descent.js";
import type { Interval, IntervalKind } from "./intervals.js";
import { isForCounts, type Likelihood } from "./losses.js";
import type { Observations } from "./observations.js";
import { membersOf } from "./pools.js";
import type { Precision } from "./precision.js";
import { valueAt } from "./unknowns.js";

/** A value with its 95% interval. An end that the data do not settle is null. */
export interface Estimate {
  readonly value: number;
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface SeriesScatter {
  readonly column: string;
  readonly observations: number;
  /** The standard deviation of a point of weight 1, or of its logarithm. Null for counts. */
  readonly scatter: number | null;
  /** The negative binomial's likeliest k for this series. */
  readonly dispersion: number | null;
}

export interface Estimates {
  readonly estimates: Record<string, Estimate>;
  /** The weighted sum of squares, or else the negative log-likelihood. */
  readonly loss: number;
  readonly observations: number;
  readonly r0: Estimate | null;
  readonly aic: number;
  /** The negative binomial's k, in variance = mean + mean²/k, that would serve all series best. */
  readonly dispersion: number | null;
  readonly series: readonly SeriesScatter[];
  readonly intervals: IntervalKind;
  /** What `r0` takes for granted. */
  readonly assumptions: readonly string[];
  /** How the data were read. */
  readonly reading: string;
}

export function estimateOf({ estimand, middle, ends }: Interval): Estimate {
  const [lower = null, upper = null] = ends.map((end) =>
    end === undefined ? null : finiteOrNull(valueAt(estimand, end)),
  );
  return { value: valueAt(estimand, middle), lower, upper };
}

/** How well the best point fits. */
export function measuresOf(
  { points, series }: Observations,
  likelihood: Likelihood,
  best: Trial,
  precision: Precision,
): Pick<Estimates, "loss" | "observations" | "aic" | "dispersion" | "series"> {
  const { kind, pools } = likelihood;
  const squares = points.reduce(
    (sum, { value, weight }, at) => sum + weight * (value - best.expected[at]!) ** 2,
    0,
  );
  const scatters = kind === "poisson" ? 0 : pools.length;
  return {
    loss: kind === "squares" ? squares : best.loss,
    observations: points.length,
    aic: 2 * best.loss + 2 * (best.point.length + scatters),
    dispersion: kind === "negbin" ? likelihood.commonDispersion(best.expected) : null,
    series: series.map(({ column }, own) => ({
      column,
      observations: membersOf(points, own).length,
      scatter:
        isForCounts(kind) || precision.freedomOf(own) < 1
          ? null
          : precision.corrected.scatters[own]!,
      dispersion: kind === "negbin" ? best.scatters[own]! : null,
    })),
  };
}
