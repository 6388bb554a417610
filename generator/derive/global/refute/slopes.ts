import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { criticalOrderOf } from "../../../../runtime/equilibria/stability.js";
import { dot, pick, solveVector, transposed } from "../../../../runtime/numerics/dense.js";
import { eigenvalues } from "../../../../runtime/numerics/eigen.js";
import type { Slope } from "./climb.js";
import { type Accepts, clearlyAccepts } from "./counterexample.js";
import type { Family, Member } from "./family.js";
import type { Changes } from "./space.js";
import type { Tuner } from "./tuning.js";

/** So near to 1 that solving with the Jacobian gives its null vectors. */
const NEARLY_ONE = 1 - 1e-5;
/** An eigenvalue problem takes about as long as this many steps of Newton's method. */
const EIGENVALUE_STEPS = 4;

/** The direction in which the endemic branch leaves the disease-free state, near R0 = 1. */
function branchDirection(family: Family, member: Member): Point {
  const { independent, context, system } = family;
  const jacobian = family.reducedJacobian(member, member.diseaseFree);
  const seeds = independent.map((state) => -Number(context.infected.includes(state)));
  const solution = solveVector(jacobian, seeds);
  const w = member.diseaseFree.map((_, state) => solution[independent.indexOf(state)] ?? 0);
  family.levelOf(member).forEach(({ weights }, at) => {
    w[system.laws[at]!.pivot] = -dot(weights, w);
  });
  // Scaled so that a whole step would empty or double a state.
  const pace = Math.max(
    ...w.map((entry, i) => Math.abs(entry) / (member.diseaseFree[i] || Infinity)),
  );
  return w.map((entry) => entry / (pace || Math.max(...w)));
}

/**
 * The logarithm of the gains over the losses in the centre-manifold coefficient a = v·f″(w, w). It
 * has the sign of a, and unlike a it does not depend on any unit.
 */
function backwardness(family: Family, member: Member): number {
  const { infected, active } = family.context;
  const x = member.diseaseFree;
  const w = branchDirection(family, member);
  const here = family.linearAt(member, x).jacobian;
  const moved = x.map((value, state) => value + 1e-7 * w[state]!);
  const there = family.linearAt(member, moved).jacobian;
  const v = solveVector(
    transposed(pick(here, infected)),
    infected.map(() => -1),
  );
  let gains = 0;
  let losses = 0;
  let size = 0;
  infected.forEach((i, at) => {
    for (const j of active) {
      const term = v[at]! * (there[i]![j]! - here[i]![j]!) * w[j]!;
      if (term > 0) gains += term;
      else losses -= term;
      size += Math.abs(v[at]! * here[i]![j]! * w[j]!);
    }
  });
  const noise = 1e-14 * size;
  return Math.log(gains + noise) - Math.log(losses + 10 * noise);
}

/** Rises towards a backward bifurcation. */
export function backwardSlope(family: Family, tuner: Tuner, accepts: Accepts): Slope {
  const heightAt = (changes: Changes): number => {
    const member = family.member(changes);
    const critical = member && tuner.exactly(member, NEARLY_ONE);
    return critical && accepts(critical.values, critical.r0) ? backwardness(family, critical) : NaN;
  };
  return { heightAt, goal: 0.7 };
}

/** By how much the order exceeds the one at which a point loses its stability. */
export function instabilityAt(family: Family, member: Member, x: Point): number {
  const before = family.work;
  const spectrum = eigenvalues(family.reducedJacobian(member, x));
  family.work += EIGENVALUE_STEPS * (family.work - before);
  return Math.min(...family.ordersAt(member.numbers)) - criticalOrderOf(spectrum);
}

/** Rises as an eigenvalue at an equilibrium turns towards the positive real axis. */
export function instabilitySlope(
  family: Family,
  accepts: Accepts,
  pointOf: (member: Member) => Point | undefined,
): Slope {
  const heightAt = (changes: Changes): number => {
    const member = family.member(changes);
    if (!member || !clearlyAccepts(accepts, member.values, member.r0)) return NaN;
    const point = pointOf(member);
    return point ? instabilityAt(family, member, point) : NaN;
  };
  return { heightAt, goal: 0.02 };
}
