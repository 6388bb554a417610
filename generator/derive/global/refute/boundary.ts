import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { pick } from "../../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../../runtime/numerics/eigen.js";
import type { EquilibriumKind } from "./counterexample.js";
import type { Family, Member } from "./family.js";

/** Whether none of the states that the spec has eliminated is negative. */
export function isInRegion(family: Family, member: Member, x: Point): boolean {
  const wholes = family.impliedAt(
    member,
    x.map(() => 0),
  );
  return family.impliedAt(member, x).every((value, at) => value >= -1e-9 * Math.abs(wholes[at]!));
}

/**
 * Whether a theorem speaks of an equilibrium. None does of one that lacks a population which would
 * grow there, and the endemic theorem not of one that a missing strain would invade.
 */
export function isCovered(
  family: Family,
  member: Member,
  kind: EquilibriumKind,
  x: Point,
): boolean {
  const { active, infected } = family.context;
  if (!x.every((value) => value >= 0) || !isInRegion(family, member, x)) return false;
  const absent = active.filter((i) => x[i] === 0 && (kind === "endemic" || !infected.includes(i)));
  if (absent.length === 0) return true;
  const block = pick(family.linearAt(member, x).jacobian, absent);
  return eigenvalues(block).every(({ re }) => re <= 0);
}
