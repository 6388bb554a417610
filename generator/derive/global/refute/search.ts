import { isSamePoint, type Point } from "../../../../runtime/equilibria/numeric-system.js";
import { isCovered } from "./boundary.js";
import { Climber } from "./climb.js";
import {
  type Accepts,
  type Cause,
  clearlyAccepts,
  type EquilibriumKind,
} from "./counterexample.js";
import { afterOutbreak, endemicFrom, seeded } from "./endemic-points.js";
import type { Family, Member } from "./family.js";
import { Moves } from "./moves.js";
import { backwardSlope, instabilityAt, instabilitySlope } from "./slopes.js";
import type { Changes } from "./space.js";
import { Tuner } from "./tuning.js";

/** What looks like a counterexample, before it is confirmed. */
export interface Proposal {
  readonly member: Member;
  readonly cause: Cause;
  /** The equilibrium that should attract every run. */
  readonly point: Point | undefined;
  readonly other?: Point;
}

/** The operations of one search. */
const WORK = 7_000_000;
/** Values of R0 to try, those with the clearest margin first. */
export const BELOW = [0.8, 0.9, 0.95, 0.98, 0.995];
export const ABOVE = [2, 5, 1.2, 20];
/** The shares of the population that Newton's method starts with in the infected states. */
const SEEDS = [0.3, 1e-2, 1e-4];
/** Multiples of the way from the disease-free state to an endemic one. */
const FURTHER = [3, 10, 100];
/** Samples that are only looked at, for what no climb leads to. */
const SAMPLES = 12;
/** Each proposal that no endemic equilibrium exists is costly to confirm. */
const MAX_ABSENCES = 3;

/** Looks for values at which a theorem on one kind of equilibrium fails, from near to far. */
export class Search {
  private readonly tuner: Tuner;
  private absences = 0;
  private lastEndemic: Point | undefined;

  constructor(
    private readonly family: Family,
    private readonly kind: EquilibriumKind,
    private readonly accepts: Accepts,
    private readonly isGlobal: boolean,
  ) {
    this.tuner = new Tuner(family);
  }

  /** Those that a theorem speaks of, as far as Newton's method finds them. */
  endemicPoints(member: Member): Point[] {
    const { family, kind } = this;
    const points: Point[] = [];
    const tryFrom = (start: Point): void => {
      const x = endemicFrom(family, member, start);
      if (x && !points.some((known) => isSamePoint(known, x, 1e-3))) points.push(x);
    };
    for (const share of SEEDS) tryFrom(seeded(family, member, share));
    // Below a fold, the stable equilibrium lies further out on the line through the unstable one.
    const [first] = points;
    for (const factor of first && member.r0 < 1 ? FURTHER : [])
      tryFrom(
        member.diseaseFree.map((from, i) =>
          Math.max(from + factor * (first![i]! - from), first![i]! / factor),
        ),
      );
    tryFrom(afterOutbreak(family, member));
    return points.filter((x) => isCovered(family, member, kind, x));
  }

  /** The endemic equilibrium that continues the last one, or else any. */
  private followedEndemic(member: Member): Point | undefined {
    const { family, lastEndemic } = this;
    const starts = [
      () => lastEndemic ?? seeded(family, member, SEEDS[1]!),
      () => afterOutbreak(family, member),
    ];
    for (const startOf of starts) {
      const start = startOf();
      const x = endemicFrom(family, member, start);
      if (!x || !isCovered(family, member, "endemic", x)) continue;
      // Newton's method cannot leave a face.
      this.lastEndemic = x.map((value, i) => value || 1e-6 * start[i]!);
      return x;
    }
    return undefined;
  }

  private *atDiseaseFree(member: Member): Generator<Proposal> {
    const { family } = this;
    const point = member.diseaseFree;
    if (!isCovered(family, member, "disease-free", point)) return;
    if (instabilityAt(family, member, point) > 0) yield { member, cause: "unstable", point };
    if (!this.isGlobal) return;
    for (const other of this.endemicPoints(member))
      yield { member, cause: "second equilibrium", point, other };
  }

  private *atEndemic(member: Member): Generator<Proposal> {
    const { family, isGlobal } = this;
    const points = this.endemicPoints(member);
    // A climb may have reached a point that no other start leads to.
    const followed = this.lastEndemic && this.followedEndemic(member);
    if (followed && !points.some((x) => isSamePoint(x, followed, 1e-3))) points.push(followed);
    const unstable = points.filter((x) => instabilityAt(family, member, x) > 0);
    const [point, other] = points.filter((x) => !unstable.includes(x));
    if (isGlobal && other) yield { member, cause: "second equilibrium", point, other };
    for (const x of unstable) yield { member, cause: "unstable", point: x };
    if (isGlobal && points.length === 0 && this.absences++ < MAX_ABSENCES)
      yield { member, cause: "no endemic equilibrium", point: undefined };
  }

  /** The members that the theorem speaks of: at these values, and with R0 moved to each target. */
  *around(changes: Changes, targets: readonly number[]): Generator<Member> {
    const own = this.family.member(changes);
    if (!own) return;
    for (const target of [undefined, ...targets]) {
      const member = target ? this.tuner.roughly(own, target) : own;
      if (member && clearlyAccepts(this.accepts, member.values, member.r0)) yield member;
    }
  }

  private *inspect(changes: Changes, targets: readonly number[]): Generator<Proposal> {
    for (const member of this.around(changes, targets))
      yield* this.kind === "endemic" ? this.atEndemic(member) : this.atDiseaseFree(member);
  }

  private *climbs(base: Changes): Generator<Proposal> {
    const { family, kind, accepts, isGlobal } = this;
    const isBackward = kind === "disease-free" && isGlobal;
    const pointOf = (member: Member): Point | undefined =>
      kind === "endemic" ? this.followedEndemic(member) : member.diseaseFree;
    const slope = isBackward
      ? backwardSlope(family, this.tuner, accepts)
      : instabilitySlope(family, accepts, pointOf);
    const climber = new Climber(family.space, slope, () => family.work < 0.85 * WORK);
    // Instability comes most easily at order 1.
    const orders = isBackward ? [] : family.space.orders.map((name) => [name, 1] as const);
    const [start] = this.around(new Map([...base, ...orders]), isBackward ? [] : [...ABOVE, 0.8]);
    for (const summit of climber.summits(isBackward ? base : (start?.changes ?? base)))
      yield* this.inspect(summit, isBackward ? BELOW : []);
    const targets = kind === "endemic" ? [1.2] : [0.9];
    const moves = new Moves(family.space);
    for (let sample = 0; sample < SAMPLES && family.work < WORK; sample++)
      yield* this.inspect(moves.roundlyScattered(base, 2), targets);
  }

  *proposals(): Generator<Proposal> {
    const { family, kind, isGlobal } = this;
    const base = family.space.missing;
    const targets = kind === "endemic" ? [...ABOVE, BELOW[0]!] : [...BELOW, ABOVE[0]!];
    const [first] = this.around(base, targets);
    if (first && isGlobal && kind === "disease-free")
      yield { member: first, cause: "continuum", point: first.diseaseFree };
    yield* this.inspect(base, targets);
    yield* this.climbs(base);
  }
}
