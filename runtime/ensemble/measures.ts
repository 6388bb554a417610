import type { Observer } from "../core/integrate.js";
import { BELL_SHARE, Lookout } from "../core/lookout.js";
import { observe, prepareOutputs } from "../core/outputs.js";
import type { Polynomials, Problem, Stepper, Watch } from "../core/problem.js";
import { MAX_WATCHED, SLOPE_PARTS } from "../core/taylor-recurrences.js";
import { UNSET } from "../core/unset.js";
import { minimise } from "../numerics/minimise.js";
import { DEFAULT_STEPS } from "../ode/grid.js";

/** The positive half of the eight-point Gauss-Legendre rule. */
const NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const WEIGHTS = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763];
/** A step is looked at in at least this many parts, and a whole run in at least `PARTS_OF_RUN`. */
const PARTS_OF_STEP = 4;
const PARTS_OF_RUN = 32;
/** A window in which no pulse hides may still hold a whole one. */
const PARTS_OF_WINDOW = 8;
/** Samples this near to the ends of a step show the slope there. */
const NEAR = 1e-6;
/** A peak is located to this share of its step. */
const PEAK_TOLERANCE = 1e-8;
/** Wanting a time this share of a fixed step ahead makes a stepper take just one. */
const WITHIN_STEP = 1e-3;

export type Sampled = Pick<Stepper, "interpolate" | "lastPolynomials">;

/** Where sample k of a step lies, for k from −1 to `parts`. Each end has a second one beside it. */
function shareOfStep(k: number, parts: number): number {
  if (k < 0) return 0;
  if (k === 0) return NEAR;
  return k === parts ? 1 - NEAR : k / parts;
}

/** The highest value of sign × column so far, and when it came. */
export class Peak {
  value = UNSET;
  time = UNSET;
  /** The two latest samples. */
  last = UNSET;
  before = UNSET;

  constructor(
    readonly column: number,
    readonly sign: number,
  ) {}

  /** One value that is not a number makes the peak none. */
  offer(value: number, time: number): void {
    if (value <= this.value || Number.isNaN(this.value)) return;
    this.time = value > this.value ? time : NaN;
    this.value = value > this.value ? value : NaN;
  }
}

/**
 * Follows peaks and integrals on the dense output. The columns are the states, and then the
 * outputs.
 */
export class Measures implements Observer {
  wanted = UNSET;
  wantsEveryStep = false;
  readonly peaks: Peak[] = [];
  readonly integrated: number[] = [];
  readonly integrals: Float64Array;
  /** The columns at the latest sample, which after a run is its end. */
  readonly row: Float64Array;
  /** The first state that started non-negative and fell clearly below zero, or −1. */
  negative = -1;
  usesOutputs = false;
  private readonly state: Float64Array;
  private readonly outputs: Float64Array;
  private from = UNSET;
  private stepper: Sampled | undefined;
  private watch: Watch | undefined;
  private climbing: Peak | undefined;
  private readonly lookouts: Lookout[] = [];

  constructor(
    readonly problem: Problem,
    outputs: number,
  ) {
    const { size, outputForcings, outputBells } = problem.kernel;
    if (outputForcings) this.lookouts.push(new Lookout(problem, outputForcings));
    if (outputBells) this.lookouts.push(new Lookout(problem, outputBells, BELL_SHARE));
    this.row = new Float64Array(size + outputs);
    this.integrals = new Float64Array(size + outputs);
    this.state = this.row.subarray(0, size);
    this.outputs = this.row.subarray(size);
  }

  begin(): void {
    const { peaks, integrated } = this;
    for (let k = 0; k < peaks.length; k++) peaks[k]!.value = -Infinity;
    for (let k = 0; k < integrated.length; k++) this.integrals[integrated[k]!] = 0;
    this.negative = -1;
    if (this.usesOutputs) prepareOutputs(this.problem);
    else if (peaks.length > 0) this.watchPeaks();
    this.wantsEveryStep = integrated.length > 0 || (peaks.length > 0 && !this.problem.watch);
  }

  private watchPeaks(): void {
    const { problem, peaks } = this;
    this.watch ??= { states: [...new Set(peaks.map(({ column }) => column))], longestStep: UNSET };
    this.watch.longestStep = ((problem.end - problem.start) * SLOPE_PARTS) / PARTS_OF_RUN;
    if (this.watch.states.length <= MAX_WATCHED) problem.watch = this.watch;
  }

  /** Asks for every single fixed step if something is followed along the way. */
  private moveOn(): void {
    const { t, start, end, settings } = this.problem;
    this.from = t;
    const step = settings.step ?? (end - start) / DEFAULT_STEPS;
    this.wanted = this.peaks.length + this.integrated.length > 0 ? t + WITHIN_STEP * step : end;
  }

  atStop(): void {
    const { problem, peaks, row } = this;
    for (let i = 0; i < problem.y.length; i++) row[i] = problem.y[i]!;
    if (this.usesOutputs) observe(problem, problem.t, this.state, this.outputs);
    for (let k = 0; k < peaks.length; k++)
      peaks[k]!.offer(peaks[k]!.sign * row[peaks[k]!.column]!, problem.t);
    this.moveOn();
  }

  afterStep(stepper: Sampled, limit: number): void {
    const { y, p, kernel, tolerance } = this.problem;
    for (let i = 0; i < y.length; i++)
      if (y[i]! < -tolerance.slack && p[kernel.initialAt + i]! >= 0 && this.negative < 0)
        this.negative = i;
    if (this.peaks.length + this.integrated.length === 0) return;
    this.stepper = stepper;
    const skipsSteps = stepper.lastPolynomials && !this.wantsEveryStep;
    if (skipsSteps) this.from = Math.max(this.from, this.problem.stepStart);
    if (this.usesOutputs && this.lookouts.length > 0) this.measureWindows();
    else this.measure(this.problem.t, 1, this.problem.t === limit);
    this.moveOn();
    if (skipsSteps) this.wanted = this.problem.end;
  }

  /** The steps follow the states alone, so one may hold a pulse of an output. */
  private measureWindows(): void {
    const { t } = this.problem;
    let width = t - this.from;
    while (this.from < t) {
      const rest = t - this.from;
      width = Math.min(2 * width, rest);
      for (const lookout of this.lookouts) width = this.clearWidth(lookout, width);
      const to = width === rest ? t : this.from + width;
      this.measure(to, PARTS_OF_WINDOW, true);
      this.from = to;
    }
  }

  /** A narrower window has another chord, which is looked along in turn. */
  private clearWidth(lookout: Lookout, widest: number): number {
    const { from } = this;
    for (const time of [from, from + widest]) {
      this.stepper!.interpolate(time, this.row, 0, 1);
      lookout.followChord(time, this.state);
    }
    lookout.gauge(from, from + widest);
    const isClear = lookout.clearWidth(from, widest) === widest;
    return isClear ? widest : this.clearWidth(lookout, widest / 2);
  }

  /** At a stop, a state may jump, so its last value counts even if it has not turned. */
  private measure(to: number, fewest: number, mayJump: boolean): void {
    const { start, end } = this.problem;
    const parts = Math.max(fewest, Math.ceil((PARTS_OF_RUN * (to - this.from)) / (end - start)));
    const polynomials = this.usesOutputs ? undefined : this.stepper!.lastPolynomials?.();
    const isKnown = polynomials !== undefined && this.problem.stepStart === this.from;
    const isSteady = isKnown && !mayJump && this.problem.watch && !polynomials.mayTurn();
    if (this.peaks.length > 0 && !isSteady) this.findPeaks(to, Math.max(PARTS_OF_STEP, parts));
    if (this.integrated.length === 0 || !(to > this.from)) return;
    if (isKnown) this.addIntegrals(polynomials, to);
    else this.accumulate(to, parts);
  }

  private addIntegrals(polynomials: Polynomials, to: number): void {
    const { integrated, integrals } = this;
    for (let k = 0; k < integrated.length; k++)
      integrals[integrated[k]!]! += polynomials.integral(to, integrated[k]!);
  }

  private sample(time: number): void {
    this.stepper!.interpolate(time, this.row, 0, 1);
    if (this.usesOutputs) observe(this.problem, time, this.state, this.outputs);
  }

  private readonly depth = (time: number): number => {
    this.sample(time);
    return -this.climbing!.sign * this.row[this.climbing!.column]!;
  };

  private findPeaks(to: number, parts: number): void {
    const { peaks, from, row } = this;
    let latest = from;
    let earlier = from;
    for (let k = -1; k <= parts + 1; k++) {
      const time = k > parts ? to : from + (to - from) * shareOfStep(k, parts);
      this.sample(time);
      for (let at = 0; at < peaks.length; at++) {
        const peak = peaks[at]!;
        const value = peak.sign * row[peak.column]!;
        if (k > 0 && peak.last > peak.before && peak.last >= value) {
          this.climbing = peak;
          const top = minimise(this.depth, earlier, time, PEAK_TOLERANCE * (to - from), latest);
          peak.offer(-this.depth(top), top);
          this.sample(time);
        }
        peak.offer(value, time);
        peak.before = peak.last;
        peak.last = value;
      }
      earlier = latest;
      latest = time;
    }
  }

  private accumulate(to: number, parts: number): void {
    const { integrated, integrals, row } = this;
    const half = (to - this.from) / parts / 2;
    for (let part = 0; part < parts; part++) {
      for (let k = 0; k < 2 * NODES.length; k++) {
        const node = k >> 1;
        const side = k & 1 ? 1 : -1;
        this.sample(this.from + half * (2 * part + 1 + side * NODES[node]!));
        for (let at = 0; at < integrated.length; at++)
          integrals[integrated[at]!]! += half * WEIGHTS[node]! * row[integrated[at]!]!;
      }
    }
  }
}
