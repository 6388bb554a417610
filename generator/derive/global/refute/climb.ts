import { FAR, Moves, NEAR, type Reach } from "./moves.js";
import { type Changes, rounded, type Space, withChange } from "./space.js";

/**
 * What a search climbs on. It is positive where a counterexample is near, and NaN where unknown.
 */
export interface Slope {
  readonly heightAt: (changes: Changes) => number;
  /** A height that leaves a clear margin. */
  readonly goal: number;
}

/** A climb has stalled after this many failures for each parameter. */
const PATIENCE = 2;
const MAX_CLIMBS = 40;
/** How much of its height a summit keeps when it is simplified. */
const KEPT_SHARES = [0.25, 0.8];
const LEAST_GAIN = 0.01;

/** A seeded random ascent over many orders of magnitude, from the spec's values and from others. */
export class Climber {
  private readonly moves: Moves;

  constructor(
    private readonly space: Space,
    private readonly slope: Slope,
    private readonly hasWorkLeft: () => boolean,
  ) {
    this.moves = new Moves(space);
  }

  private ascend(from: Changes, reach: Reach): { changes: Changes; height: number } {
    const { heightAt, goal } = this.slope;
    let best = { changes: from, height: heightAt(from) };
    const patience = Number.isNaN(best.height) ? 0 : 8 + PATIENCE * this.space.free.length;
    let move = this.moves.randomMove(reach);
    for (let failures = 0; failures < patience && best.height < goal && this.hasWorkLeft();) {
      const changes = move(best.changes);
      const height = heightAt(changes);
      const gain = height - best.height;
      if (gain > LEAST_GAIN * Math.max(Math.abs(best.height), goal)) {
        best = { changes, height };
        failures = 0;
      } else {
        move = this.moves.randomMove(reach);
        failures++;
      }
    }
    return best;
  }

  /** Takes back the changes that are not needed, and makes the rest small and short. */
  private simplified(from: Changes, height: number, share: number): Changes {
    const { space, slope } = this;
    const least = share * Math.min(height, slope.goal);
    let changes = from;
    const tries = (name: string, value: number): boolean => {
      const next = withChange(changes, name, value);
      const holds = changes.get(name) === value || slope.heightAt(next) >= least;
      if (holds) changes = next;
      return holds;
    };
    const changed = (): string[] =>
      [...changes.keys()].filter((name) => changes.get(name) !== space.baseOf(name));
    const takeBack = (name: string): boolean => tries(name, space.baseOf(name));
    // Each change that goes may make another needless.
    while (changed().filter(takeBack).length > 0);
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
      const start = attempt === 0 ? base : this.moves.scattered(base, reach.decades - 1, reach);
      const { changes, height } = this.ascend(start, reach);
      if (!(height > 0)) continue;
      // The simplest values may have given away too much of the margin.
      for (const share of KEPT_SHARES) yield this.simplified(changes, height, share);
    }
  }
}
