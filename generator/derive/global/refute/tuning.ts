import type { Family, Member } from "./family.js";
import { type Changes, rounded, withChange } from "./space.js";

const MAX_SINGLE_KNOBS = 3;
const SECANT_ROUNDS = 14;
/** No step changes a parameter by more powers of ten. */
const LONGEST_STEP = 3;

/** Parameters that are scaled together. */
type Knob = readonly string[];

/** Single parameters, those of transmission first, and all of those at once for several routes. */
function knobsOf(family: Family): Knob[] {
  const { space, system, symbolic } = family;
  const ofInfection = space.rootsOf(system.F.flat());
  const { V, diseaseFree } = symbolic.nextGeneration()!;
  const ofOthers = space.rootsOf([...V.flat(), ...(diseaseFree.formulas ?? [])]);
  const logR0 = (changes: Changes): number => Math.log10(family.member(changes)?.r0 ?? NaN);
  const base = logR0(space.missing);
  const ofR0 = space.free.filter((name) => ofInfection.has(name) || ofOthers.has(name));
  const ranked = ofR0.map((name) => {
    const raised = withChange(space.missing, name, space.moved(name, space.baseOf(name), 0.1));
    const rise = rounded(logR0(raised) - base || 0, 3);
    const isUnbounded = space.rangeOf(name) === "positive";
    const transmits = isUnbounded && !ofOthers.has(name) && rise >= 0;
    return { name, transmits, rank: Number(isUnbounded) + Number(transmits) + rise };
  });
  ranked.sort((a, b) => b.rank - a.rank);
  const singles = ranked.slice(0, MAX_SINGLE_KNOBS).map(({ name }) => [name]);
  const together = ranked.filter(({ transmits }) => transmits).map(({ name }) => name);
  return together.length > 1 ? singles.toSpliced(1, 0, together) : singles;
}

/** Sets R0 by the rate of transmission where it can, as a paper would. */
export class Tuner {
  private readonly knobs: readonly Knob[];

  constructor(private readonly family: Family) {
    this.knobs = knobsOf(family);
  }

  private adjusted(
    { changes, values }: Member,
    knob: Knob,
    adjust: (name: string, value: number) => number,
  ): Member | undefined {
    const next = new Map(changes);
    for (const name of knob) next.set(name, adjust(name, values(name)!));
    return this.family.member(next);
  }

  /** The secant method, on the logarithms of the parameters and of R0. */
  private turned(from: Member, knob: Knob, target: number): Member | undefined {
    const { space } = this.family;
    let member = from;
    let slope = 1;
    for (let round = 0; round < SECANT_ROUNDS; round++) {
      const gap = Math.log10(target / member.r0);
      if (Math.abs(gap) < 1e-7) return member;
      const step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, gap / slope));
      const next = this.adjusted(member, knob, (name, value) => space.moved(name, value, step));
      if (!next) return undefined;
      slope = Math.log10(next.r0 / member.r0) / step;
      if (!(Math.abs(slope) > 1e-4)) return undefined;
      member = next;
    }
    return undefined;
  }

  exactly(from: Member, target: number): (Member & { readonly knob: Knob }) | undefined {
    for (const knob of this.knobs) {
      const member = this.turned(from, knob, target);
      if (member) return { ...member, knob };
    }
    return undefined;
  }

  /** With the shortest numbers that keep R0 much nearer to the target than to 1. */
  roughly(from: Member, target: number): Member | undefined {
    const exact = this.exactly(from, target);
    for (let digits = 1; exact && digits <= 6; digits++) {
      const member = this.adjusted(exact, exact.knob, (_, value) => rounded(value, digits));
      if (member && Math.abs(member.r0 - target) < 0.3 * Math.abs(1 - target)) return member;
    }
    return undefined;
  }
}
