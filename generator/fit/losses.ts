import { minimise } from "../../runtime/numerics/minimise.js";
import { gamma } from "../../runtime/numerics/special.js";

export const LOSSES = ["squares", "poisson", "negbin"] as const;
export type Loss = (typeof LOSSES)[number];

/** A count is never quite impossible, so that a search can leave a start where none is expected. */
const LEAST_MEAN = 1e-12;
const LEAST_DISPERSION = 1e-3;
const LARGEST_DISPERSION = 1e7;

/** By Stirling's series where Γ itself nears overflow. */
function logGamma(x: number): number {
  if (x < 100) return Math.log(gamma(x));
  return (
    (x - 0.5) * Math.log(x) -
    x +
    0.5 * Math.log(2 * Math.PI) +
    1 / (12 * x) -
    1 / (360 * x ** 3) +
    1 / (1260 * x ** 5)
  );
}

export interface Score {
  readonly loss: number;
  /** Each point's variance, up to a common factor for squares. */
  readonly variances: readonly number[];
  /** The negative binomial's k, in variance = mean + mean²/k. */
  readonly dispersion?: number;
}

/** The sum of squares, or the negative log-likelihood at the best dispersion. */
export function scoreOf(
  kind: Loss,
  observed: readonly number[],
  expected: readonly number[],
): Score {
  const total = (term: (y: number, at: number) => number): number =>
    observed.reduce((sum, y, at) => sum + term(y, at), 0);
  if (kind === "squares")
    return { loss: total((y, at) => (y - expected[at]!) ** 2), variances: observed.map(() => 1) };
  const means = expected.map((mean) => Math.max(mean, LEAST_MEAN));
  const constant = total((y, at) => logGamma(y + 1) - y * Math.log(means[at]!));
  if (kind === "poisson")
    return { loss: constant + total((_, at) => means[at]!), variances: means };
  const lossAt = (k: number): number =>
    constant +
    total(
      (y, at) =>
        logGamma(k) - logGamma(y + k) + y * Math.log(k) + (y + k) * Math.log1p(means[at]! / k),
    );
  const dispersion = Math.exp(
    minimise(
      (u) => lossAt(Math.exp(u)),
      Math.log(LEAST_DISPERSION),
      Math.log(LARGEST_DISPERSION),
      1e-6,
    ),
  );
  return {
    loss: lossAt(dispersion),
    variances: means.map((mean) => mean + mean ** 2 / dispersion),
    dispersion,
  };
}
