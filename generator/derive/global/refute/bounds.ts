import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { dot } from "../../../../runtime/numerics/dense.js";
import { sumOf } from "../../../algebra/arithmetic.js";
import { jacobianOf } from "../../../algebra/differentiate.js";
import { symbol } from "../../../algebra/expression.js";
import type { Bound } from "../region.js";
import type { Family, Member } from "./family.js";
import { rounded } from "./space.js";

/** A bound at given values. */
export interface Side {
  readonly weights: Point;
  readonly total: number;
  readonly isEquality: boolean;
}

/**
 * Prepares the sides of a region. The usual bounds on the populations and the conserved totals come
 * on top, so that a point lies in whichever region a paper has in mind.
 */
export function sidesOf(
  family: Family,
  region: readonly Bound[],
  stars: readonly string[],
): (member: Member, equilibrium: Point) => Side[] {
  const { states, active } = family.context;
  const populations = (family.symbolic.region()?.populations ?? []).map((population): Bound => ({
    form: sumOf(population.states.map((state) => symbol(states[state]!))),
    relation: "<=",
    bound: population.bound,
  }));
  const bounds = [...region, ...populations];
  const compiled = bounds.map(({ form, bound }) =>
    family.space.compile([bound, ...jacobianOf([form], states)[0]!], stars),
  );
  return (member, equilibrium) => {
    const own = bounds.map(({ relation }, at): Side => {
      const [total = NaN, ...weights] = compiled[at]!(member.numbers.concat(equilibrium));
      // A counter takes up whatever the other states leave of a total.
      const hasCounter = weights.some((weight, i) => weight !== 0 && !active.includes(i));
      return { weights, total, isEquality: relation === "=" && !hasCounter };
    });
    return [...own, ...family.levelOf(member).map((law) => ({ ...law, isEquality: true }))];
  };
}

const PROJECTIONS = 6;

/** Scales the states of each side that a point violates, in turn. */
export function projected(sides: readonly Side[], point: Point): number[] {
  const x = [...point];
  for (let round = 0; round < PROJECTIONS; round++)
    for (const { weights, total, isEquality } of sides) {
      const ratio = ((isEquality ? 1 : 0.999) * total) / dot(weights, x);
      if (isEquality || ratio < 1) weights.forEach((weight, i) => (x[i]! *= weight ? ratio : 1));
    }
  return x;
}

/** Rounds a point, and lets the largest state of each equality make up for it. */
export function roundedWithin(sides: readonly Side[], point: Point, digits: number): number[] {
  const x = point.map((value) => rounded(value, digits));
  for (const { weights, total, isEquality } of sides) {
    if (!isEquality) continue;
    const sizes = x.map((value, i) => Math.abs(weights[i]! * value));
    const state = sizes.indexOf(Math.max(...sizes));
    x[state] = rounded(x[state]! + (total - dot(weights, x)) / weights[state]!, 13);
  }
  return x;
}

export const keepsTo = (sides: readonly Side[], x: Point): boolean =>
  x.every((value) => value >= 0) &&
  sides.every(({ weights, total, isEquality }) => {
    const excess = dot(weights, x) - total;
    return (isEquality ? Math.abs(excess) : excess) <= 1e-11 * Math.abs(total);
  });
