// The forward-backward sweep, accelerated by L-BFGS and kept from diverging by a line search.
import { type Course, POINT_WEIGHTS, POINTS } from "./course.js";
import { Curvature } from "./curvature.js";

const MEMORY = 8;
/** A step must gain this share of what its slope promises. With the second, it is lengthened. */
const SUFFICIENT = 1e-4;
const NEARLY_ALL = 0.9;
const STEP_FACTOR = 4;
const MAX_TRIALS = 30;
/** The share of the cost that rounding may change. */
export const COST_ROUNDING = 2e-14;

/** An earlier step, and by how much it changed the slopes. */
interface Pair {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** Improves the controls of one course. */
export class Descent {
  readonly curvature: Curvature;
  sweeps = 0;
  /** What one more plain sweep promises, as a share of the cost. */
  gain = Infinity;
  /** The length of time that each value of the controls stands for. */
  private readonly weights: Float64Array;
  /** The same, but 0 for a value that a bound holds. */
  private readonly free: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly direction: Float64Array;
  private readonly trial: Float64Array;
  private pairs: Pair[] = [];

  /** The course has a finite cost. */
  constructor(readonly course: Course) {
    const { hamiltonian, mesh, controls } = course;
    const count = hamiltonian.controls;
    this.weights = controls.map((_, at) => {
      const point = Math.floor(at / count);
      return POINT_WEIGHTS[point % POINTS]! * mesh.width(Math.floor(point / POINTS));
    });
    this.lower = controls.map((_, at) => hamiltonian.lower[at % count]!);
    this.upper = controls.map((_, at) => hamiltonian.upper[at % count]!);
    this.free = new Float64Array(controls.length);
    this.direction = new Float64Array(controls.length);
    this.trial = new Float64Array(controls.length);
    course.backwards();
    this.curvature = new Curvature(course);
    this.curvature.level(controls);
    this.refresh();
  }

  /** Follows a change of the controls from outside. */
  refresh(): void {
    this.course.forwards();
    this.pairs = [];
    this.sweepBack();
  }

  private sweepBack(): void {
    const { course, free, weights, lower, upper } = this;
    const { controls, slopes } = course;
    course.backwards();
    this.curvature.level(slopes);
    this.sweeps++;
    const bends = this.curvature.values;
    let gain = 0;
    for (let at = 0; at < controls.length; at++) {
      const value = controls[at]!;
      const slope = slopes[at]!;
      const room = slope > 0 ? value - lower[at]! : upper[at]! - value;
      free[at] = room > 0 ? weights[at]! : 0;
      const steepness = Math.abs(slope);
      if (room !== 0) gain += weights[at]! * steepness * Math.min(room, steepness / bends[at]!);
    }
    this.gain = gain && gain / course.size;
  }

  /** Goes on until the gain is below a goal, no step helps, or the sweeps are used up. */
  run(goal: number, maxSweeps: number): void {
    const { controls, slopes } = this.course;
    for (const until = this.sweeps + maxSweeps; this.gain > goal && this.sweeps < until;) {
      this.aim();
      if (!this.search()) {
        this.course.forwards();
        if (this.pairs.length === 0) return;
        this.pairs = [];
        continue;
      }
      const { step, change } = this.sparePair();
      for (let at = 0; at < step.length; at++) step[at] = this.trial[at]! - controls[at]!;
      change.set(slopes);
      controls.set(this.trial);
      this.sweepBack();
      for (let at = 0; at < change.length; at++) change[at] = slopes[at]! - change[at]!;
      this.pairs.push({ step, change });
    }
  }

  private sparePair(): Pair {
    if (this.pairs.length === MEMORY) return this.pairs.shift()!;
    return { step: this.trial.slice(), change: this.trial.slice() };
  }

  private dot(a: Float64Array, b: Float64Array): number {
    const { free } = this;
    let sum = 0;
    for (let at = 0; at < free.length; at++) if (free[at]) sum += free[at]! * a[at]! * b[at]!;
    return sum;
  }

  /** The two loops of L-BFGS, over the values that no bound holds. */
  private aim(): void {
    const { direction, free, trial } = this;
    const { slopes } = this.course;
    const bends = this.curvature.values;
    const move = (factor: number, along: Float64Array): void => {
      for (let at = 0; at < free.length; at++) if (free[at]) direction[at]! += factor * along[at]!;
    };
    const usable = this.pairs
      .map((pair) => ({ ...pair, bend: this.dot(pair.step, pair.change), share: 0 }))
      .filter(({ bend }) => bend > 0);
    direction.fill(0);
    move(-1, slopes);
    for (const pair of [...usable].reverse()) {
      pair.share = this.dot(pair.step, direction) / pair.bend;
      move(-pair.share, pair.change);
    }
    const latest = usable.at(-1);
    for (let at = 0; latest && at < trial.length; at++) trial[at] = latest.change[at]! / bends[at]!;
    const scale = latest ? latest.bend / this.dot(latest.change, trial) : 1;
    for (let at = 0; at < direction.length; at++) direction[at]! *= scale / bends[at]!;
    for (const { step, change, bend, share } of usable)
      move(share - this.dot(change, direction) / bend, step);
  }

  /** Fills `trial` with a step of some length, and gives the change that the slopes promise. */
  private place(length: number): number {
    const { trial, direction, lower, upper, weights } = this;
    const { controls, slopes } = this.course;
    let promised = 0;
    for (let at = 0; at < trial.length; at++) {
      const value = controls[at]! + length * direction[at]!;
      trial[at] = Math.min(upper[at]!, Math.max(lower[at]!, value));
      const step = trial[at]! - controls[at]!;
      if (step !== 0) promised += weights[at]! * slopes[at]! * step;
    }
    return promised;
  }

  /** Leaves a better `trial`, with its states, and tells whether it found one. */
  private search(): boolean {
    const { course, trial } = this;
    const { cost } = course;
    const rounding = COST_ROUNDING * course.size;
    for (let length = 1, trials = 0; trials < MAX_TRIALS; trials++, length /= STEP_FACTOR) {
      const promised = this.place(length);
      if (promised >= 0) continue;
      const gained = course.forwards(trial) - cost;
      if (!(gained <= SUFFICIENT * promised + rounding)) continue;
      if (trials === 0 && gained < NEARLY_ALL * promised) this.lengthen(cost, promised);
      return true;
    }
    return false;
  }

  /** Where the cost is nearly straight, as for a linear control, far longer steps are better. */
  private lengthen(cost: number, firstPromise: number): void {
    const { course, trial } = this;
    let promised = firstPromise;
    for (
      let length = STEP_FACTOR, trials = 0;
      trials < MAX_TRIALS;
      trials++, length *= STEP_FACTOR
    ) {
      const best = course.cost;
      const longer = this.place(length);
      if (longer < promised && course.forwards(trial) < best) {
        promised = longer;
        if (course.cost - cost < NEARLY_ALL * promised) continue;
      } else {
        this.place(length / STEP_FACTOR);
        if (course.cost !== best) course.forwards(trial);
      }
      return;
    }
  }
}
