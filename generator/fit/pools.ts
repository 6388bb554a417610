import { range } from "../algebra/matrix.js";
import type { Observations, Point } from "./observations.js";

/**
 * A series needs this many more points than there are unknowns to have a scatter of its own. With
 * fewer, the curve can pass through them all, and that series would overrule every other.
 */
const SPARE_POINTS = 3;

/** Series that have one scatter between them. */
export interface Pool {
  /** The series that sets the scatter, and then those that borrow it. */
  readonly series: readonly number[];
  /** Positions among the points. */
  readonly members: readonly number[];
}

export const sumOver = (members: readonly number[], term: (at: number) => number): number =>
  members.reduce((sum, at) => sum + term(at), 0);

export const meanOver = (members: readonly number[], term: (at: number) => number): number =>
  sumOver(members, term) / members.length;

/** The positions of one series' points. */
export const membersOf = (points: readonly Point[], series: number): number[] =>
  range(points.length).filter((at) => points[at]!.series === series);

/** Each series has its own pool, but one that is too short, or all zeros, joins the longest. */
export function poolsOf({ series, points }: Observations, unknowns: number): Pool[] {
  const members = series.map((_, own) => membersOf(points, own));
  const lengths = members.map((own) => (own.some((at) => points[at]!.value) ? own.length : 0));
  const longest = lengths.indexOf(Math.max(...lengths));
  const others = range(series.length).filter((own) => own !== longest);
  const short = others.filter((own) => lengths[own]! < unknowns + SPARE_POINTS);
  const groups = [
    [longest, ...short],
    ...others.filter((own) => !short.includes(own)).map((own) => [own]),
  ];
  return groups.map((group) => ({ series: group, members: group.flatMap((own) => members[own]!) }));
}
