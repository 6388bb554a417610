// Continuation of the endemic branch that leaves the disease-free state at R0 = 1.
import { totalAt } from "../../../runtime/equilibria/conservation.js";
import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { largestOf, type Point } from "../../../runtime/equilibria/numeric-system.js";
import {
  reduced,
  reducedJacobian,
  type ReducedSystem,
} from "../../../runtime/equilibria/reduction.js";
import { solveVector } from "../../../runtime/numerics/dense.js";
import { range } from "../../algebra/matrix.js";
import type { Critical } from "./coefficient-values.js";
import type { Family } from "./family.js";

const NEWTON_ROUNDS = 10;
const MAX_STEPS = 250;
/** A step changes no coordinate by more than this share of it. */
const LONGEST_STEP = 0.5;
const SHORTEST_STEP = 1e-7;
/** The first points that are tried, as shares of the population. */
const STARTS = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

export interface BranchPoint {
  /** The parameter's value. */
  readonly at: number;
  readonly point: Point;
  /** The independent states, and last the parameter. */
  readonly unknowns: Point;
  /** How the unknowns change along the branch, away from R0 = 1. */
  readonly tangent: Point;
}

export class EndemicBranch {
  /** The unknowns that move at R0 = 1, of which a step holds one. */
  private readonly moving: readonly number[];
  private readonly direction: Point;

  constructor(
    private readonly family: Family,
    private readonly critical: Critical,
  ) {
    const { system, w, pivot } = critical;
    this.direction = [...system.independent.map((state) => w[state]!), 0];
    this.moving = range(system.independent.length).filter(
      (at) =>
        system.independent[at] === pivot || Math.abs(this.direction[at]!) > 1e-12 * largestOf(w),
    );
  }

  private stateAt(unknowns: Point, value: number): { system: ReducedSystem; point: Point } {
    const whole = this.family.systemAt(value);
    const hasStatedTotal = whole.stated.size > 0 && this.critical.system.laws.length > 0;
    const system = reduced(whole, hasStatedTotal ? diseaseFreePoint(whole) : undefined);
    const point = whole.names.map((_, state) => unknowns[system.independent.indexOf(state)] ?? 0);
    for (const law of system.laws) point[law.pivot] = law.total - totalAt(law, point);
    return { system, point };
  }

  /** The rates, and their derivatives by each unknown. */
  private linearised(unknowns: Point): { point: Point; rates: Point; slopes: Point[] } {
    const { independent } = this.critical.system;
    const value = unknowns.at(-1)!;
    const step = 1e-6 * (Math.abs(value) || 1);
    const here = this.stateAt(unknowns, value);
    const near = this.stateAt(unknowns, value + step);
    const rates = here.system.rhs(here.point);
    const moved = near.system.rhs(near.point);
    const jacobian = reducedJacobian({ ...here.system, independent }, here.point);
    return {
      point: here.point,
      rates: independent.map((state) => rates[state]!),
      slopes: independent.map((state, row) => [
        ...jacobian[row]!,
        (moved[state]! - rates[state]!) / step,
      ]),
    };
  }

  /** Newton's method with one unknown held. The tangent moves that one towards `sign`. */
  private corrected(guess: Point, held: number, sign: number): BranchPoint | undefined {
    const holding = guess.map((_, at) => Number(at === held));
    const noise = 1e-15 * largestOf(guess.slice(0, -1));
    let unknowns = guess;
    for (let round = 0; round < NEWTON_ROUNDS; round++) {
      const { point, rates, slopes } = this.linearised(unknowns);
      const step = solveVector([...slopes, holding], [...rates, 0]);
      if (!step.every(Number.isFinite)) return undefined;
      unknowns = unknowns.map((value, at) => value - step[at]!);
      const isSettled = (value: number, at: number): boolean =>
        Math.abs(step[at]!) <= 1e-10 * Math.abs(value) + (at < rates.length ? noise : 0);
      if (!unknowns.every(isSettled)) continue;
      const tangent = solveVector([...slopes, holding], [...rates.map(() => 0), sign]);
      return { at: unknowns.at(-1)!, point, unknowns, tangent };
    }
    return undefined;
  }

  /** An equilibrium next to the disease-free one, with infection at a share of the population. */
  nearThreshold(share: number): BranchPoint | undefined {
    const { system, point, at, w, pivot } = this.critical;
    const sizes = this.moving
      .map((position) => system.independent[position]!)
      .filter((state) => point[state]! > 0)
      .map((state) => point[state]! / Math.abs(w[state]!));
    const length = share * Math.min(...sizes, (largestOf(point) || 1) / largestOf(w));
    const start = [...system.independent.map((state) => point[state]!), at];
    const guess = start.map((value, position) => value + length * this.direction[position]!);
    return this.corrected(guess, system.independent.indexOf(pivot), 1);
  }

  /** A step that changes the fastest coordinate by a share of itself. */
  private advanced({ unknowns, tangent }: BranchPoint, share: number): BranchPoint | undefined {
    const speedOf = (at: number): number => Math.abs(tangent[at]! / unknowns[at]!) || 0;
    const held = this.moving.reduce((best, at) => (speedOf(at) > speedOf(best) ? at : best));
    const length = share / speedOf(held);
    const guess = unknowns.map((value, at) => value + length * tangent[at]!);
    const next = this.corrected(guess, held, Math.sign(tangent[held]!));
    // A correction that is longer than the step may have reached another branch.
    const isNear = (at: number): boolean =>
      Math.abs(next!.unknowns[at]! - guess[at]!) <= share * Math.abs(unknowns[at]!);
    return next && this.moving.every(isNear) ? next : undefined;
  }

  /** Halves a step in which the parameter turns. That also finds a turn at a guard's corner. */
  private turnWithin(from: BranchPoint, share: number): BranchPoint | undefined {
    let before = from;
    let low = 0;
    let high = share;
    while (high - low > 1e-11) {
      const middle = (low + high) / 2;
      const next = this.advanced(from, middle);
      if (!next) return high - low < 1e-5 ? before : undefined;
      const goesOn = next.tangent.at(-1)! * from.tangent.at(-1)! > 0;
      if (goesOn) [before, low] = [next, middle];
      else high = middle;
    }
    return before;
  }

  /**
   * Where the parameter, which first moves towards `sign`, turns back. "none" if the branch leaves
   * the allowed values or the non-negative states first, and undefined if it is lost.
   */
  firstTurn(sign: number, isAllowed: (value: number) => boolean): BranchPoint | "none" | undefined {
    const goesOn = ({ tangent }: BranchPoint): boolean => sign * tangent.at(-1)! > 0;
    const isInside = ({ at, point }: BranchPoint): boolean =>
      isAllowed(at) && point.every((value) => value >= -1e-12 * largestOf(point));
    let current: BranchPoint | undefined;
    for (const start of STARTS) {
      const first = this.nearThreshold(start);
      if (first && goesOn(first)) current = first;
      if (current) break;
    }
    let share = LONGEST_STEP;
    for (let steps = 0; current && steps < MAX_STEPS && share > SHORTEST_STEP; steps++) {
      if (!isInside(current)) return "none";
      const next = this.advanced(current, share);
      if (next && !goesOn(next)) {
        const turn = this.turnWithin(current, share);
        if (turn) return isInside(turn) ? turn : "none";
      }
      const isTaken = next && goesOn(next);
      if (isTaken) current = next;
      share = isTaken ? Math.min(2 * share, LONGEST_STEP) : share / 4;
    }
    return undefined;
  }
}
