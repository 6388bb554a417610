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
/** An interval that reaches a factor of 100 each way settles nothing. */
const LOOSE_LOG_MARGIN = Math.log(100);
/** A weaker correlation of neighbouring residuals hardly narrows an interval. */
const NOTABLE_CORRELATION = 0.3;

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

const namesOf = (unknowns: readonly Unknown[]): string => listed(unknowns.map(({ name }) => name));

/** The unknowns for which another minimum, well outside the interval, fits about as well. */
function withRivals({ unknowns, margins, minima, slack }: Evidence): Unknown[] {
  const best = minima[0]!;
  const rivals = minima.filter(({ loss }) => loss - best.loss < slack);
  return unknowns.filter(({ scale }, k) => {
    const reach = 1.5 * margins[k]! + 1e-3 * scale;
    return rivals.some(({ point }) => Math.abs(point[k]! - best.point[k]!) > reach);
  });
}

function identifiabilityWarnings(evidence: Evidence): Diagnostic[] {
  const { unknowns, covariance, margins } = evidence;
  const inflated = unknowns.filter(
    ({ scale }, k) => covariance.inflation(k) > ENTANGLED && !(margins[k]! < scale / 2),
  );
  const entangled = inflated.length > 1 ? inflated : [];
  const loose = unknowns.filter((own, k) => {
    const isSettled = margins[k]! < (own.isLog ? LOOSE_LOG_MARGIN : own.high - own.low);
    return !isSettled && !entangled.includes(own);
  });
  const rivalled = withRivals(evidence);
  const messages: string[] = [];
  if (entangled.length)
    messages.push(
      `${namesOf(entangled)} cannot be told apart: a change in one is made up by the others`,
    );
  if (loose.length) messages.push(`the data do not settle ${namesOf(loose)}`);
  if (rivalled.length)
    messages.push(`values of ${namesOf(rivalled)} outside the intervals fit about as well`);
  return messages.map((message) => diagnostic("unidentifiable", undefined, message));
}

const doubtful = (message: string, help: string): Diagnostic =>
  diagnostic("doubtful-fit", undefined, message, help);

function searchWarnings({ unknowns, minima }: Evidence): Diagnostic[] {
  const { point, converged } = minima[0]!;
  const warnings: Diagnostic[] = [];
  if (!converged) {
    const help = "Narrow the ranges, or start from better values with --set.";
    warnings.push(doubtful("the search stopped before it reached a minimum", help));
  }
  unknowns.forEach(({ name, low, high }, k) => {
    if (point[k] !== low && point[k] !== high) return;
    const side = point[k] === low ? "lower" : "upper";
    const message = `${name} is at its ${side} bound, so the intervals are only rough`;
    warnings.push(doubtful(message, "Widen its range, or fix it with --set."));
  });
  return warnings;
}

function residualWarnings({ data: { points }, unknowns, loss, minima }: Evidence): Diagnostic[] {
  const { expected, variances } = minima[0]!;
  const residuals = points.map(
    ({ value }, at) => (value - expected[at]!) / Math.sqrt(variances[at]!),
  );
  const squares = residuals.reduce((sum, own) => sum + own * own, 0);
  const warnings: Diagnostic[] = [];

  const spread = squares / (residuals.length - unknowns.length);
  if (loss === "poisson" && spread > OVERDISPERSED) {
    const scatter = `the data scatter ${rounded(spread, 2)} times as much as Poisson counts`;
    warnings.push(doubtful(`${scatter}, so the intervals are too narrow`, "Use --loss negbin."));
  }

  // What is left of exact data is the solver's own smooth error.
  const isExact = points.every(
    ({ value }, at) => Math.abs(value - expected[at]!) <= 1e-6 * Math.abs(value) + 1e-9,
  );
  const timesPrevious = (own: number, at: number): number =>
    points[at - 1]?.series === points[at]!.series ? own * residuals[at - 1]! : 0;
  const correlation = residuals.reduce((sum, own, at) => sum + timesPrevious(own, at), 0) / squares;
  const byChance = 2 / Math.sqrt(residuals.length);
  if (!isExact && correlation > Math.max(NOTABLE_CORRELATION, byChance)) {
    const finding = `neighbouring residuals are correlated (${rounded(correlation, 2)})`;
    const help =
      "Look at the residuals with --plot. " +
      "Fit new cases with change(…) rather than their running total.";
    warnings.push(doubtful(`${finding}, so the intervals are too narrow`, help));
  }
  return warnings;
}

export const fitWarnings = (evidence: Evidence): Diagnostic[] => [
  ...identifiabilityWarnings(evidence),
  ...searchWarnings(evidence),
  ...residualWarnings(evidence),
];
