import { randomSource } from "../../../../runtime/numerics/random.js";
import { type Changes, rounded, type Space, withChange } from "./space.js";

/** How far a climb may take the parameters from the spec's values. */
export interface Reach {
  readonly decades: number;
  /**
   * Whether a value below 1 stays there, since it may be a fraction that the spec does not mark.
   */
  readonly keepsFractions: boolean;
}

export const NEAR: Reach = { decades: 2.5, keepsFractions: true };
export const FAR: Reach = { decades: 4, keepsFractions: false };

/** Seeded random changes of the parameters, by orders of magnitude. */
export class Moves {
  private readonly random = randomSource(1927);

  constructor(readonly space: Space) {}

  private moved(changes: Changes, name: string, decades: number, reach: Reach): Changes {
    const { space } = this;
    const base = space.baseOf(name);
    const ends = [-reach.decades, reach.decades].map((by) => space.moved(name, base, by));
    const most = Math.min(Math.max(...ends), reach.keepsFractions && base <= 1 ? 1 : Infinity);
    const value = space.moved(name, changes.get(name) ?? base, decades);
    return withChange(changes, name, Math.max(Math.min(...ends), Math.min(most, value)));
  }

  /** Moves about half of the parameters, each by up to some powers of ten. */
  scattered(from: Changes, decades: number, reach: Reach = FAR): Changes {
    const { random, space } = this;
    return space.free.reduce((changes, name) => {
      if (random() < 0.4) return changes;
      const next = this.moved(changes, name, decades * (2 * random() - 1), reach);
      return space.rangeOf(name) === "share" && !space.sample(next) ? changes : next;
    }, from);
  }

  /** The same with a single digit in each value, for samples that are shown as they are. */
  roundlyScattered(from: Changes, decades: number): Changes {
    const short = ([name, value]: [string, number]): [string, number] => [
      name,
      value === from.get(name) ? value : rounded(value, 1),
    ];
    return new Map([...this.scattered(from, decades)].map(short));
  }

  /** A move of one to three parameters, which can be made again if it pays. */
  randomMove(reach: Reach): (changes: Changes) => Changes {
    const { random, space } = this;
    const steps = Array.from({ length: 1 + Math.floor(3 * random() ** 2) }, () => ({
      name: space.free[Math.floor(random() * space.free.length)]!,
      decades: (random() < 0.5 ? -1 : 1) * (0.15 + 1.5 * random() ** 2),
    }));
    return (from) =>
      steps.reduce((changes, { name, decades }) => this.moved(changes, name, decades, reach), from);
  }
}
