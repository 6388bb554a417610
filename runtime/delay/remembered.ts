import { elementNames } from "../core/kernel.js";
import type { Method } from "../core/methods.js";
import type { Delays, DenseOutput, Past } from "../core/past.js";
import type { Problem } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { Breakpoints, JUMP, KINK } from "./breakpoints.js";
import { History } from "./history.js";
import { blurOf, lagsOf } from "./lags.js";
import { Pieces, SHARES } from "./pieces.js";
import { Recall } from "./recall.js";

/** A step reads at most this many whole pieces for each lag, so that no pulse hides among them. */
const MAX_PIECES_READ = 3;
/** That bound shortens no step below this many times the blur of its time. */
const SHORTEST_REACH = 1000;
/** A piece is no guess for a step more than this many times as long as itself. */
const MAX_EXTRAPOLATION = 2;
/** A value that moves by more than this share at a stop has jumped. */
const LEAST_JUMP = 1e-13;
/** Their sums need an even grid, which breakpoints would not lie on. */
const ON_EVEN_GRID: readonly Method[] = ["abm", "gl"];

/** The past of a run, for as long as a lag reaches back to it. */
export class Remembered implements Past<Problem> {
  isAtBreakpoint = false;
  readonly recall: Recall;
  readonly pieces: Pieces;
  readonly names: readonly string[];
  private readonly breakpoints = new Breakpoints();
  private readonly samples: Float64Array[];
  private readonly state: Float64Array;
  private problem!: Problem;
  private history: History | undefined;
  /** The lags above 0, the shortest first. */
  private lags: readonly number[] = [];
  /** Whether the newest piece is only proposed. */
  private isTentative = false;
  /** The time up to which the pieces count. */
  private reached = UNSET;
  /** The latest stop that was asked for here. At any other, the right sides may jump anew. */
  private ownStop = UNSET;

  constructor(
    private readonly delays: Delays,
    size: number,
  ) {
    this.names = delays.remembered.flatMap(elementNames);
    this.pieces = new Pieces(this.names.length);
    this.recall = new Recall(delays, size, this.names.length, this.pieces);
    this.samples = SHARES.map(() => new Float64Array(this.names.length));
    this.state = new Float64Array(size);
  }

  /** A row of a table shows what holds from its time on. */
  get fillsTable(): boolean {
    return this.problem.table !== undefined;
  }

  begin(problem: Problem): void {
    const { delays, names, pieces, recall, breakpoints } = this;
    const { p, y, start, end, method } = problem;
    this.problem = problem;
    recall.lags = lagsOf(delays, y.length, p, names);
    const positive = recall.lags.filter(({ lag }) => lag > 0);
    this.lags = positive.map(({ lag }) => lag);
    pieces.clear();
    this.isTentative = false;
    this.reached = start;
    this.ownStop = -Infinity;
    this.isAtBreakpoint = false;
    breakpoints.begin(ON_EVEN_GRID.includes(method as Method) ? [] : this.lags, end);
    this.history ??= new History(problem, delays, names, pieces);
    for (const time of this.history.tabulate(positive))
      breakpoints.propagate(time, breakpoints.generationsOf(JUMP), start);
    this.arrive();
  }

  arrive(): void {
    this.withdraw();
    this.recall.stop = this.problem.t;
    this.recall.step = 0;
    this.reached = Math.min(this.reached, this.problem.t);
  }

  depart(limit: number): number {
    const { breakpoints, lags } = this;
    const { t } = this.problem;
    if (lags.length === 0) return limit;
    this.arrive();
    this.isAtBreakpoint = t === this.ownStop;
    const soon = t + blurOf(t, lags[0]!) / 2;
    let generations = breakpoints.pass(soon);
    const order = this.hasJumped() ? JUMP : KINK;
    if (order === JUMP || !this.isAtBreakpoint)
      generations = Math.max(generations, breakpoints.generationsOf(order));
    breakpoints.propagate(t, generations, soon);
    const { next } = breakpoints;
    if (!(next + blurOf(next, lags[0]!) / 2 < limit)) return limit;
    this.ownStop = next;
    return next;
  }

  reach(): number {
    const { pieces } = this;
    const { t } = this.problem;
    let reach = Infinity;
    for (const lag of this.lags) {
      const blur = blurOf(t, lag);
      const unread = pieces.find(t + blur - lag) + MAX_PIECES_READ + 1;
      if (unread >= pieces.count) continue;
      reach = Math.min(reach, Math.max(pieces.from(unread) + lag - t, SHORTEST_REACH * blur));
    }
    return reach;
  }

  attempt(h: number): boolean {
    const { t } = this.problem;
    this.withdraw();
    const overlaps = this.lags.some((lag) => lag > blurOf(t, lag) && lag + blurOf(t, lag) < h);
    this.recall.step = overlaps ? h : 0;
    if (overlaps) this.guess(h);
    return overlaps;
  }

  propose(step: DenseOutput, h: number): void {
    const { t } = this.problem;
    this.add(step, t, t + h);
    this.isTentative = true;
  }

  record(step: DenseOutput, from: number): void {
    const { pieces, lags } = this;
    const { t, end } = this.problem;
    const longest = lags.at(-1);
    if (longest === undefined) return;
    const blur = blurOf(end, longest);
    // What no lag brings back before the end is not kept.
    if (from + lags[0]! > end + blur) return;
    this.add(step, from, t);
    this.reached = t;
    // The outputs of this step are still to be worked out.
    pieces.dropBefore(from - longest - blur);
  }

  private withdraw(): void {
    if (this.isTentative) this.pieces.dropNewest();
    this.isTentative = false;
  }

  private add(step: DenseOutput, from: number, to: number): void {
    const { state, samples } = this;
    for (let k = 0; k < SHARES.length; k++) {
      const time = SHARES[k] === 1 ? to : from + SHARES[k]! * (to - from);
      step.interpolate(time, state, 0, 1);
      this.delays.present(time, state, this.problem.p, samples[k]!);
    }
    this.withdraw();
    // A leap off a singular rate is no step, so it leaves a gap.
    if (this.reached < from) {
      const unmoved = SHARES.map(() => samples[0]!);
      this.pieces.add(this.reached, from, unmoved);
      this.reached = from;
    }
    this.pieces.add(from, to, samples);
  }

  /** Proposes that the latest piece goes on, or else that nothing moves. */
  private guess(h: number): void {
    const { pieces, samples } = this;
    const { t, y, p } = this.problem;
    const latest = pieces.count - 1;
    const ratio = h / (t - pieces.from(latest));
    const goesOn = t > this.recall.stop && ratio <= MAX_EXTRAPOLATION;
    for (const [k, sample] of samples.entries()) {
      if (!goesOn) this.delays.present(t, y, p, sample);
      for (let i = 0; goesOn && i < sample.length; i++)
        sample[i] = pieces.value(latest, 1 + ratio * SHARES[k]!, i);
    }
    pieces.add(t, t + h, samples);
    this.isTentative = true;
  }

  private hasJumped(): boolean {
    const { pieces } = this;
    const { t, y, p } = this.problem;
    const now = this.samples[0]!;
    this.delays.present(t, y, p, now);
    const latest = pieces.count - 1;
    const share = pieces.shareOf(latest, t);
    return now.some((value, i) => {
      const size = Math.abs(value) + Math.abs(pieces.value(latest, 0, i));
      return Math.abs(value - pieces.value(latest, share, i)) > LEAST_JUMP * size;
    });
  }
}
