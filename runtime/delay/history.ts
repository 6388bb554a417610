import { OptionError, rounded } from "../core/errors.js";
import { Lookout } from "../core/lookout.js";
import type { Delays } from "../core/past.js";
import type { Problem } from "../core/problem.js";
import { blurOf, type Lag } from "./lags.js";
import { type Pieces, SHARES } from "./pieces.js";

/** A piece is held against the formulas at these shares of its width. */
const CHECKS = [0.03, 0.5, 0.79, 0.97];
/** It may err by this share of `rtol`, and by what rounding does to the formulas. */
const SHARE_OF_RTOL = 0.02;
const ROUNDING = 2e-14;
/** Where terms cancel, rounding leaves this share of the largest value, or underflow this much. */
const CANCELLED = 1e-15;
const UNDERFLOW = 1e-290;
/** No piece is shorter than this many times the blur of its time. */
const SHORTEST = 4;
const GROWTH = 2;
const MAX_PIECES = 1e6;

/** Turns the formulas of the history into pieces, as far as a run will read them. */
export class History {
  private readonly samples: Float64Array[];
  private readonly exact: Float64Array;
  private readonly largest: Float64Array;
  private readonly lookout: Lookout | undefined;
  /** The remembered values that the run reads at the times in hand. */
  private readonly needed = new Set<number>();

  constructor(
    private readonly problem: Problem,
    private readonly delays: Delays,
    private readonly names: readonly string[],
    private readonly pieces: Pieces,
  ) {
    this.samples = SHARES.map(() => new Float64Array(names.length));
    this.exact = new Float64Array(names.length);
    this.largest = new Float64Array(names.length);
    const forcings = delays.historyForcings;
    this.lookout = forcings && new Lookout(problem, forcings, undefined, false);
  }

  /** The lags are above 0, the shortest first. Gives the times at which the history may jump. */
  tabulate(lags: readonly Lag[]): number[] {
    const { start, end, values } = this.problem;
    const switches: number[] = [];
    this.needed.clear();
    this.largest.fill(0);
    for (let at = lags.length - 1; at >= 0; at--) {
      const { lag, sources } = lags[at]!;
      for (const source of sources) this.needed.add(source);
      const next = start - (lags[at - 1]?.lag ?? 0);
      // The end of the run reads the history just after end - lag.
      const last = Math.min(next, end - lag + SHORTEST * blurOf(end, lag));
      let from = start - lag;
      do {
        // One that is due at `last` is told from the end of the stretch by looking further.
        const switchTime = values.enter(from, start);
        const to = Math.min(switchTime, last);
        this.addStretch(from, to, lag);
        if (switchTime < start && switchTime <= last + blurOf(last, lag)) switches.push(switchTime);
        from = to;
      } while (from < last);
    }
    return switches;
  }

  /** No switch changes within a stretch. */
  private addStretch(first: number, last: number, lag: number): void {
    const { pieces, lookout } = this;
    const shortest = SHORTEST * blurOf(this.problem.start, lag);
    lookout?.gauge(first, last);
    let from = first;
    let width = last - first;
    do {
      width = Math.min(width, last - from);
      if (lookout) width = lookout.clearWidth(from, width);
      const to = from + width > last - shortest / 2 ? last : from + width;
      this.addPiece(from, to);
      if (width > shortest && !this.isAccurate(from, to)) {
        pieces.dropNewest();
        width /= 2;
        continue;
      }
      if (this.addsNothing()) pieces.dropNewest();
      from = to;
      width *= GROWTH;
    } while (from < last);
  }

  private addPiece(from: number, to: number): void {
    if (this.pieces.count > MAX_PIECES)
      throw new OptionError(
        `the history changes too fast to be followed, as at t = ${rounded(from)}`,
        "Use a smoother history, or loosen `rtol`.",
        "limit",
      );
    for (const [k, share] of SHARES.entries())
      this.evaluate(share === 1 ? to : from + share * (to - from), this.samples[k]!);
    for (const source of this.needed)
      this.largest[source] = Math.max(this.largest[source]!, this.sizeOf(source));
    this.pieces.add(from, to, this.samples);
  }

  private evaluate(time: number, into: Float64Array): void {
    this.delays.history(time, this.problem.p, into);
    for (const source of this.needed) {
      if (Number.isFinite(into[source])) continue;
      throw new OptionError(
        `the history of ${this.names[source]} is not a finite number at t = ${rounded(time)}`,
        "It needs a value from one delay before the start up to the start.",
        "bad-value",
      );
    }
  }

  /** Whether the newest piece has the same constants as the one before, which can stay in force. */
  private addsNothing(): boolean {
    const { pieces, samples } = this;
    const before = pieces.count - 2;
    const isConstant = (value: number, source: number): boolean =>
      SHARES.every(
        (share, k) =>
          samples[k]![source] === value && pieces.value(before, share, source) === value,
      );
    return before >= 0 && samples[0]!.every(isConstant);
  }

  private sizeOf(source: number): number {
    return this.samples.reduce((most, sample) => Math.max(most, Math.abs(sample[source]!)), 0);
  }

  /** Whether the newest piece is. */
  private isAccurate(from: number, to: number): boolean {
    const { pieces, exact } = this;
    const piece = pieces.count - 1;
    const allowed = SHARE_OF_RTOL * this.problem.tolerance.rtol;
    for (const share of CHECKS) {
      const time = from + share * (to - from);
      this.evaluate(time, exact);
      for (const source of this.needed) {
        const moved = Math.abs(time * pieces.slope(piece, share, source));
        const noise = ROUNDING * (this.sizeOf(source) + moved);
        const floor = CANCELLED * this.largest[source]! + UNDERFLOW;
        const error = Math.abs(pieces.value(piece, share, source) - exact[source]!);
        if (error > allowed * Math.abs(exact[source]!) + noise + floor) return false;
      }
    }
    return true;
  }
}
