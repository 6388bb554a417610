import { randomSource } from "../../../../runtime/numerics/random.js";
import { type Changes, rounded, type Space, withChange } from "./space.js";

/**
 * What a search climbs on. It is positive where a counterexample is near, and NaN where unknown.
 */
export interface Slope {
  readonly heightAt: (changes: Changes) => number;
  /** A height that leaves a clear margin. */
  readonly goal: number;
}

/** How far a climb may take the parameters from the spec's values. */
interface Reach {
  readonly decades: number;
  /**
   * Whether a value below 1 stays there, since it may be a fraction that the spec does not mark.
   */
  readonly keepsFractions: boolean;
}

const NEAR: Reach = { decades: 2.5, keepsFractions: true };
const FAR: Reach = { decades: 4, keepsFractions: false };
/** A climb has stalled after this many failures for each parameter. */
const PATIENCE = 2;
const MAX_CLIMBS = 40;
const LEAST_GAIN = 0.01;

/** A seeded random ascent over many orders of magnitude, from the spec's values and from others. */
export class Climber {
  private readonly random = randomSource(1927);

  constructor(
    private readonly space: Space,
    private readonly slope: Slope,
    private readonly hasWorkLeft: () => boolean,
  ) {}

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

  /** A move of one to three parameters, which can be made again if it pays. */
  private randomMove(reach: Reach): (changes: Changes) => Changes {
    const { random, space } = this;
    const steps = Array.from({ length: 1 + Math.floor(3 * random() ** 2) }, () => ({
      name: space.free[Math.floor(random() * space.free.length)]!,
      decades: (random() < 0.5 ? -1 : 1) * (0.15 + 1.5 * random() ** 2),
    }));
    return (from) =>
      steps.reduce((changes, { name, decades }) => this.moved(changes, name, decades, reach), from);
  }

  private ascend(from: Changes, reach: Reach): { changes: Changes; height: number } {
    const { heightAt, goal } = this.slope;
    let best = { changes: from, height: heightAt(from) };
    const patience = Number.isNaN(best.height) ? 0 : 8 + PATIENCE * this.space.free.length;
    let move = this.randomMove(reach);
    for (let failures = 0; failures < patience && best.height < goal && this.hasWorkLeft();) {
      const changes = move(best.changes);
      const height = heightAt(changes);
      const gain = height - best.height;
      if (gain > LEAST_GAIN * Math.max(Math.abs(best.height), goal)) {
        best = { changes, height };
        failures = 0;
      } else {
        move = this.randomMove(reach);
        failures++;
      }
    }
    return best;
  }

  /** Takes back the changes that are not needed, and makes the rest small and short. */
  private simplified(from: Changes, height: number): Changes {
    const { space, slope } = this;
    const least = 0.6 * Math.min(height, slope.goal);
    let changes = from;
    const tries = (name: string, value: number): boolean => {
      const next = withChange(changes, name, value);
      const holds = changes.get(name) === value || slope.heightAt(next) >= least;
      if (holds) changes = next;
      return holds;
    };
    const changed = (): string[] =>
      [...changes.keys()].filter((name) => changes.get(name) !== space.baseOf(name));
    for (let pass = 0; pass < 2; pass++)
      for (const name of changed()) tries(name, space.baseOf(name));
    for (const name of changed()) {
      const halfway = (): number => Math.sqrt(changes.get(name)! * space.baseOf(name));
      for (let round = 0; round < 2 && halfway() > 0; round++) if (!tries(name, halfway())) break;
      [1, 2, 3, 4, 6].some((digits) => tries(name, rounded(changes.get(name)!, digits)));
    }
    return changes;
  }

  /** The ends of climbs that have got above 0, until the work is spent. */
  *summits(base: Changes): Generator<Changes> {
    if (this.space.free.length === 0) return;
    for (let attempt = 0; attempt < MAX_CLIMBS && this.hasWorkLeft(); attempt++) {
      const reach = attempt % 3 === 2 ? FAR : NEAR;
      const start = attempt === 0 ? base : this.scattered(base, reach.decades - 1, reach);
      const { changes, height } = this.ascend(start, reach);
      if (height > 0) yield this.simplified(changes, height);
    }
  }
}
