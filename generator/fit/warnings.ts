import { listed } from "../../runtime/core/suggest.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { doubtful } from "./loss-checks.js";
import type { Minimum } from "./descent.js";
import { type Interval, isLoose } from "./intervals.js";
import type { Covariance } from "./uncertainty.js";
import type { Unknown } from "./unknowns.js";

/** An inflation of the variance that, for two unknowns, is a correlation of 0.99. */
const ENTANGLED = 50;

export interface Evidence {
  readonly unknowns: readonly Unknown[];
  /** Best first. */
  readonly minima: readonly Minimum[];
  readonly covariance: Covariance;
  /** Those of the unknowns, and then that of R0. */
  readonly intervals: readonly Interval[];
}

const namesOf = (intervals: readonly Interval[]): string =>
  listed(intervals.map(({ estimand }) => estimand.name));

/** Tells whether another minimum, well outside the interval, fits about as well. */
function hasRival(minima: readonly Minimum[], interval: Interval): boolean {
  const { estimand, middle, ends, rise } = interval;
  const [lower = -Infinity, upper = Infinity] = ends;
  const size = estimand.isLog ? 1 : Math.abs(middle) || estimand.scale;
  const beyond = (upper - lower) / 4 + 1e-3 * size;
  return minima
    .filter(({ loss }) => loss - minima[0]!.loss < rise)
    .map(({ point }) => estimand.coordinateAt(point))
    .some((own) => own < lower - beyond || own > upper + beyond);
}

function identifiabilityWarnings(evidence: Evidence): Diagnostic[] {
  const { unknowns, covariance, minima, intervals } = evidence;
  const ofUnknowns = intervals.slice(0, unknowns.length);
  const inflated = ofUnknowns.filter(
    ({ estimand, margin }, k) =>
      covariance.inflation(k) > ENTANGLED && !(margin < estimand.scale / 2),
  );
  const entangled = inflated.length > 1 ? inflated : [];
  const others = ofUnknowns.filter((own) => !entangled.includes(own));
  const oneSided = others.filter(({ ends }) => (ends[0] === undefined) !== (ends[1] === undefined));
  const loose = others.filter((own) => {
    const [lower = -Infinity, upper = Infinity] = own.ends;
    const isWide = isLoose(own.estimand, own.margin) || upper - lower === Infinity;
    return isWide && !oneSided.includes(own);
  });
  const rivalled = ofUnknowns.filter((own) => hasRival(minima, own));
  const messages: string[] = [];
  if (entangled.length)
    messages.push(
      `${namesOf(entangled)} cannot be told apart: a change in one is made up by the others`,
    );
  if (loose.length) messages.push(`the data do not settle ${namesOf(loose)}`);
  for (const { estimand, ends } of oneSided) {
    const side = ends[0] === undefined ? "lower" : "upper";
    messages.push(`the data set no ${side} limit to ${estimand.name} within its range`);
  }
  if (rivalled.length)
    messages.push(`values of ${namesOf(rivalled)} outside the intervals fit about as well`);
  return messages.map((message) => diagnostic("unidentifiable", undefined, message));
}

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

function waldWarnings({ intervals }: Evidence): Diagnostic[] {
  const poor = intervals.filter(({ isPoor }) => isPoor);
  if (poor.length === 0) return [];
  const message = `the loss is far from quadratic, so Wald's interval is poor for ${namesOf(poor)}`;
  return [doubtful(message, "Use --intervals profile.")];
}

/** Where the estimates or their intervals cannot be taken at face value. */
export const intervalWarnings = (evidence: Evidence): Diagnostic[] => [
  ...identifiabilityWarnings(evidence),
  ...searchWarnings(evidence),
  ...waldWarnings(evidence),
];
