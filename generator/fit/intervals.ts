import type { Objective, Trial } from "./descent.js";
import type { Estimand } from "./estimands.js";
import type { Precision, Spread } from "./precision.js";
import { Profile } from "./profile.js";

export const INTERVAL_KINDS = ["wald", "profile"] as const;
export type IntervalKind = (typeof INTERVAL_KINDS)[number];

/**
 * At an end of Wald's interval, the profile's height should be 1. At the least of these, the end
 * leaves out about 6% on its side instead of 2.5%.
 */
const FAIR_HEIGHT = { least: 0.8, most: 1.3 };
/** An interval that reaches a factor of 100 each way settles nothing. */
const LOOSE_LOG_MARGIN = Math.log(100);

/** In coordinates. An end that the data do not settle is undefined. */
export interface Interval extends Spread {
  readonly estimand: Estimand;
  readonly middle: number;
  readonly ends: readonly (number | undefined)[];
  /** Whether it is Wald's, and the loss at its ends belies the quadratic model. */
  readonly isPoor: boolean;
  /** The best points that were met on the way. */
  readonly met: readonly Trial[];
}

export const isLoose = ({ isLog, low, high }: Estimand, margin: number): boolean =>
  !(margin < (isLog ? LOOSE_LOG_MARGIN : high - low));

function isMisjudged(profile: Profile, margin: number): boolean {
  const { height } = profile.stationAt(Math.min(margin, profile.room));
  // An end that is cut at a bound leaves nothing out.
  const isShort = height < FAIR_HEIGHT.least && margin < profile.room;
  return isShort || height > FAIR_HEIGHT.most;
}

/** The kind "exact" is Wald's unchecked, for data whose only scatter is the solver's error. */
export function intervalOf(
  kind: IntervalKind | "exact",
  objective: Objective,
  best: Trial,
  precision: Precision,
  edges: readonly (number | undefined)[],
  estimand: Estimand,
): Interval {
  const spread = precision.spreadOf(estimand.gradientAt(best.point));
  const { margin } = spread;
  const middle = estimand.coordinateAt(best.point);
  const sides = [-1, 1].map((sign) => new Profile(objective, best, edges, estimand, spread, sign));
  const waldEnds =
    margin < Infinity
      ? [Math.max(estimand.low, middle - margin), Math.min(estimand.high, middle + margin)]
      : [undefined, undefined];
  const ends = kind === "profile" ? sides.map((side) => side.end()) : waldEnds;
  const isChecked = kind === "wald" && margin > 0 && !isLoose(estimand, margin);
  const isPoor = isChecked && sides.some((side) => side.room > 0 && isMisjudged(side, margin));
  return { ...spread, estimand, middle, ends, isPoor, met: sides.map(({ lowest }) => lowest) };
}
