import type { Family, Member } from "./family.js";
import { rounded, withChange } from "./space.js";

const MAX_KNOBS = 4;
const SECANT_ROUNDS = 14;
/** No step changes a parameter by more powers of ten. */
const LONGEST_STEP = 3;

/** A member with the parameter that was moved to bring R0 to a target. */
export interface Tuned extends Member {
  readonly knob: string;
}

/** Sets R0 by one parameter, and by one of transmission where it can, as a paper would. */
export class Tuner {
  private readonly knobs: readonly string[];

  constructor(private readonly family: Family) {
    const { space, system, symbolic } = family;
    const ofInfection = space.rootsOf(system.F.flat());
    const { V, diseaseFree } = symbolic.nextGeneration()!;
    const ofOthers = space.rootsOf([...V.flat(), ...(diseaseFree.formulas ?? [])]);
    const base = family.member(space.missing);
    const rank = (name: string): number => {
      const raised = withChange(space.missing, name, space.moved(name, space.baseOf(name), 0.1));
      const rise = Math.log10(family.member(raised)?.r0 ?? NaN) - Math.log10(base?.r0 ?? NaN);
      const isOfTransmission = ofInfection.has(name) && !ofOthers.has(name) && !(rise < 0);
      const isUnbounded = space.rangeOf(name) === "positive";
      return 4 * Number(isUnbounded) + 2 * Number(isOfTransmission) + rounded(rise || 0, 3);
    };
    const ofR0 = space.free.filter((name) => ofInfection.has(name) || ofOthers.has(name));
    const ranks = new Map(ofR0.map((name) => [name, rank(name)]));
    this.knobs = ofR0.sort((a, b) => ranks.get(b)! - ranks.get(a)!).slice(0, MAX_KNOBS);
  }

  /** The secant method, on the logarithms of the parameter and of R0. */
  private turned(from: Member, knob: string, target: number): Member | undefined {
    const { family } = this;
    let member = from;
    let slope = 1;
    for (let round = 0; round < SECANT_ROUNDS; round++) {
      const gap = Math.log10(target / member.r0);
      if (Math.abs(gap) < 1e-7) return member;
      const step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, gap / slope));
      const value = family.space.moved(knob, member.values(knob)!, step);
      const next = family.member(withChange(member.changes, knob, value));
      if (!next) return undefined;
      slope = Math.log10(next.r0 / member.r0) / step;
      if (!(Math.abs(slope) > 1e-5)) return undefined;
      member = next;
    }
    return undefined;
  }

  exactly(from: Member, target: number): Tuned | undefined {
    for (const knob of this.knobs) {
      const member = this.turned(from, knob, target);
      if (member) return { ...member, knob };
    }
    return undefined;
  }

  /** With the shortest number that keeps R0 much nearer to the target than to 1. */
  roughly(from: Member, target: number): Member | undefined {
    const exact = this.exactly(from, target);
    if (!exact) return undefined;
    const { changes, knob, values } = exact;
    for (let digits = 1; digits <= 6; digits++) {
      const member = this.family.member(withChange(changes, knob, rounded(values(knob)!, digits)));
      if (member && Math.abs(member.r0 - target) < 0.3 * Math.abs(1 - target)) return member;
    }
    return undefined;
  }
}
