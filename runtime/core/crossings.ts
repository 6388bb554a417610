import { between, type Interval, plus, times } from "../numerics/intervals.js";
import type { Enclosure } from "./enclosures.js";
import type { Problem, Stepper } from "./problem.js";
import type { Sliding } from "./sliding.js";
import type { SwitchSettings } from "./switch-settings.js";

/** The states over a piece of a step are bounded from their values at the ends of its parts. */
const PARTS = 6;
/** A piece is halved at most this often, and one step is cut into at most this many. */
const MAX_DEPTH = 60;
const MAX_PIECES = 5000;
/** Bounds cannot part an argument from a threshold within this many times its noise. */
const HUGGING = 1e6;
/** The halvings after which such an argument, and the shares of a sliding motion, are trusted. */
const SAMPLED_DEPTH = 3;

/** A crossing is located to this many times an argument's noise, or to this share of the time. */
const LOCATED = 4;
const RESOLUTION = 2.3e-16;
const HALVE_EVERY = 6;

/** The switches' arguments at one time. */
interface Probe {
  readonly time: number;
  readonly values: readonly number[];
  readonly isDue: boolean;
  /** The first switch that is well past its threshold, or −1. */
  readonly overdue: number;
  readonly isLocated: boolean;
}

/** Searches a step's dense output for the first time at which a switch on states is due. */
export class Crossings {
  private readonly samples: Float64Array[];
  private stepper: Stepper | undefined;
  private pieces = 0;

  constructor(
    private readonly problem: Problem,
    private readonly settings: SwitchSettings,
    private readonly sliding: Sliding,
  ) {
    this.samples = Array.from({ length: PARTS + 1 }, () => new Float64Array(problem.y.length));
  }

  firstIn(stepper: Stepper, from: number, to: number): number | undefined {
    this.stepper = stepper;
    this.pieces = 0;
    const time = this.search(from, to, 0);
    if (this.pieces > MAX_PIECES) {
      const message = "a switch stays so near its threshold that a short crossing may be missed";
      this.problem.warn("accuracy", message);
    }
    return time;
  }

  private search(from: number, to: number, depth: number): number | undefined {
    const middle = (from + to) / 2;
    const canHalve = depth < MAX_DEPTH && from < middle && middle < to;
    if (canHalve && this.pieces++ < MAX_PIECES && !this.endTellsAll(from, to, depth))
      return this.search(from, middle, depth + 1) ?? this.search(middle, to, depth + 1);
    const last = this.probe(to);
    return last.isDue ? this.locate(this.probe(from), last) : undefined;
  }

  private probe(time: number): Probe {
    const { settings, sliding } = this;
    const y = this.samples[0]!;
    this.stepper!.interpolate(time, y, 0, 1);
    const values = settings.argumentsAt(time, y);
    const firstPast = (margin: number): number =>
      values.findIndex(
        (value, which) => !settings.allows(which, value, margin) && !sliding.holds(which),
      );
    const hasEnded = sliding.hasEnded(time, y);
    const isDue = hasEnded || firstPast(1) >= 0;
    const overdue = isDue ? firstPast(LOCATED) : -1;
    return { time, values, isDue, overdue, isLocated: isDue && !hasEnded && overdue < 0 };
  }

  /** Closes in on a crossing by secants, and by halves where those do not serve. */
  private locate(before: Probe, after: Probe): number {
    const least = RESOLUTION * Math.max(after.time - before.time, Math.abs(after.time));
    let older = before;
    let newer = after;
    for (let round = 1; !after.isLocated && after.time - before.time > 2 * least; round++) {
      const guess = round % HALVE_EVERY ? this.secant(older, newer, after) : NaN;
      const time =
        guess >= before.time - least && guess <= after.time + least
          ? Math.min(Math.max(guess, before.time + least), after.time - least)
          : (before.time + after.time) / 2;
      older = newer;
      newer = this.probe(time);
      if (newer.isDue) after = newer;
      else before = newer;
    }
    return after.time;
  }

  private secant(older: Probe, newer: Probe, { overdue, values }: Probe): number {
    if (overdue < 0) return NaN;
    const goal = this.settings.justPast(overdue, values[overdue]!, LOCATED / 2);
    const slope = (newer.values[overdue]! - older.values[overdue]!) / (newer.time - older.time);
    return newer.time + (goal - newer.values[overdue]!) / slope;
  }

  /** Whether no argument can pass a threshold and come back within a piece. */
  private endTellsAll(from: number, to: number, depth: number): boolean {
    const { settings, sliding, samples } = this;
    if (sliding.isActive && depth < SAMPLED_DEPTH) return false;
    const bounds = settings.argumentsOver(from, to, this.statesOver(from, to));
    let firsts: number[] | undefined;
    let lasts: number[] | undefined;
    return bounds.every(({ value, slope }, which) => {
      if (slope.low >= 0 || slope.high <= 0 || sliding.holds(which)) return true;
      const isAllowed = ({ low, high }: Interval): boolean =>
        settings.allows(which, low) && settings.allows(which, high);
      if (isAllowed(value)) return true;
      firsts ??= settings.argumentsAt(from, samples[0]!);
      lasts ??= settings.argumentsAt(to, samples[PARTS]!);
      const ends = [firsts[which]!, lasts[which]!];
      // By the mean value theorem, from whichever end is nearer.
      const half = (to - from) / 2;
      const reach = (end: number, width: number): Interval =>
        plus(between(end, end), times(slope, between(0, width)));
      if (isAllowed(reach(ends[0]!, half)) && isAllowed(reach(ends[1]!, -half))) return true;
      const hugs = (end: number): boolean =>
        !(Math.abs(end - settings.thresholdNear(which, end)) > HUGGING * settings.noise[which]!);
      return depth >= SAMPLED_DEPTH && ends.every(hugs);
    });
  }

  /** The solver has resolved the states, so second differences bound what lies between samples. */
  private statesOver(from: number, to: number): Enclosure[] {
    const { samples } = this;
    const spacing = (to - from) / PARTS;
    for (let k = 0; k <= PARTS; k++)
      this.stepper!.interpolate(k === PARTS ? to : from + k * spacing, samples[k]!, 0, 1);
    const states: Enclosure[] = [];
    for (let i = 0; i < samples[0]!.length; i++) {
      let low = samples[0]![i]!;
      let high = low;
      let fall = Infinity;
      let rise = -Infinity;
      let bend = 0;
      let last = 0;
      for (let k = 1; k <= PARTS; k++) {
        const change = samples[k]![i]! - samples[k - 1]![i]!;
        low = Math.min(low, samples[k]![i]!);
        high = Math.max(high, samples[k]![i]!);
        fall = Math.min(fall, change);
        rise = Math.max(rise, change);
        if (k > 1) bend = Math.max(bend, Math.abs(change - last));
        last = change;
      }
      const slope = { low: (fall - 2 * bend) / spacing, high: (rise + 2 * bend) / spacing };
      const margin = slope.low > 0 || slope.high < 0 ? 0 : bend / 2;
      states.push({ value: { low: low - margin, high: high + margin }, slope });
    }
    return states;
  }
}
