import { rounded } from "../../runtime/core/errors.js";
import { listed } from "../../runtime/core/suggest.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import type { Loss } from "./losses.js";
import type { Observations } from "./observations.js";
import type { Minimum } from "./search.js";
import type { Covariance } from "./uncertainty.js";
import type { Unknown } from "./unknowns.js";

/** An inflation of the variance that, for two unknowns, is a correlation of 0.99. */
const ENTANGLED = 50;
const OVERDISPERSED = 2;

export interface Evidence {
  readonly data: Observations;
  readonly unknowns: readonly Unknown[];
  readonly loss: Loss;
  /** Best first. */
  readonly minima: readonly Minimum[];
  readonly covariance: Covariance;
  /** Half the width of each coordinate's interval. */
  readonly margins: readonly number[];
  /** How much worse a loss may be and still lie within the intervals. */
  readonly slack: number;
}

function identifiability({ unknowns, covariance, margins, minima, slack }: Evidence): string[] {
  const entangled = unknowns.filter(
    ({ scale }, k) => covariance.inflation(k) > ENTANGLED && !(margins[k]! < scale / 2),
  );
  const loose = unknowns.filter(
    (own, k) =>
      !(margins[k]! < (own.isLog ? Math.log(100) : own.high - own.low)) &&
      !(entangled.length > 1 && entangled.includes(own)),
  );
  const [best] = minima as [Minimum];
  const rivals = unknowns.filter((own, k) =>
    minima.some(
      ({ point, loss }) =>
        loss - best.loss < slack &&
        Math.abs(point[k]! - best.point[k]!) > 1.5 * margins[k]! + 1e-3 * own.scale,
    ),
  );
  const names = (some: readonly Unknown[]): string => listed(some.map(({ name }) => name));
  return [
    ...(entangled.length > 1
      ? [`${names(entangled)} cannot be told apart: a change in one is made up by the others`]
      : []),
    ...(loose.length ? [`the data do not settle ${names(loose)}`] : []),
    ...(rivals.length
      ? [`values of ${names(rivals)} outside the intervals fit about as well`]
      : []),
  ];
}

function misfits({ data, unknowns, loss, minima }: Evidence): [message: string, help: string][] {
  const { expected, variances, point, converged } = minima[0]!;
  const residuals = data.points.map(
    ({ value }, at) => (value - expected[at]!) / Math.sqrt(variances[at]!),
  );
  const squares = residuals.reduce((sum, own) => sum + own * own, 0);
  const isExact = data.points.every(
    ({ value }, at) => Math.abs(value - expected[at]!) <= 1e-6 * Math.abs(value) + 1e-9,
  );
  const lagged =
    residuals.reduce(
      (sum, own, at) =>
        sum +
        (data.points[at - 1]?.series === data.points[at]!.series ? own * residuals[at - 1]! : 0),
      0,
    ) / squares;
  const spread = squares / (residuals.length - unknowns.length);
  const doubts: [holds: boolean, message: string, help: string][] = [
    [
      !converged,
      "the search stopped before it reached a minimum",
      "Narrow the ranges, or start from better values with --set.",
    ],
    ...unknowns.map(({ name, low, high }, k): [boolean, string, string] => [
      point[k] === low || point[k] === high,
      `${name} is at its ${point[k] === low ? "lower" : "upper"} bound, so the intervals are only rough`,
      "Widen its range, or fix it with --set.",
    ]),
    [
      loss === "poisson" && spread > OVERDISPERSED,
      `the data scatter ${rounded(spread, 2)} times as much as Poisson counts, so the intervals are too narrow`,
      "Use --loss negbin.",
    ],
    [
      !isExact && lagged > Math.max(0.3, 2 / Math.sqrt(residuals.length)),
      `neighbouring residuals are correlated (${rounded(lagged, 2)}), so the intervals are too narrow`,
      "Look at the residuals with --plot. Fit new cases with change(…) rather than their running total.",
    ],
  ];
  return doubts.flatMap(([holds, message, help]) => (holds ? [[message, help]] : []));
}

export const doubtsOf = (evidence: Evidence): Diagnostic[] => [
  ...identifiability(evidence).map((message) => diagnostic("unidentifiable", undefined, message)),
  ...misfits(evidence).map(([message, help]) =>
    diagnostic("doubtful-fit", undefined, message, help),
  ),
];
