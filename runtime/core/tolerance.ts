import { elementNames, type Kernel } from "./kernel.js";
import { UNSET } from "./unset.js";

/** Below this, rounding is no longer relative. */
const UNDERFLOW = 1e-300;
/** A state that may change sign is followed to this share of the largest size it has had. */
const NEAR_ZERO = 1e-6;
/** That largest size is noted anew once it has grown by this factor. */
const PEAK_STEP = 2;

/**
 * `limits` has three rows of a number for each state. A state may err by its absolute limit plus
 * `rtol` times its size. While all states lie from low to high, `follow` has nothing to do.
 */
export const LIMIT_ROWS = { absolute: 0, low: 1, high: 2 } as const;
export const LIMITS_PER_STATE = 3;

/**
 * How large each state's error may be. Epidemics pass through troughs far below any absolute
 * tolerance and come back, so by default a state with proportional outflow keeps its relative error
 * at any size, once it has left zero.
 */
export class Tolerance {
  rtol = UNSET;
  /** The largest initial value. */
  scale = UNSET;
  /** How far a state may dip below zero and still count as zero. */
  slack = UNSET;
  /** The states under relative control that have fallen too low for it. */
  readonly sunk: Set<number> = new Set();
  private limits: Float64Array;
  /** Where the rows of low and high limits start. */
  private readonly lows: number;
  private readonly highs: number;
  private readonly proportional: Uint8Array;
  /**
   * States that have not reached this size are still leaving zero, where no relative error can be
   * kept.
   */
  private seed = UNSET;
  private isGiven = false;

  constructor({ size, states, proportional }: Kernel) {
    this.limits = new Float64Array(LIMITS_PER_STATE * size);
    this.lows = LIMIT_ROWS.low * size;
    this.highs = LIMIT_ROWS.high * size;
    const marked = new Set(proportional);
    this.proportional = Uint8Array.from(
      states.flatMap((slot) => elementNames(slot).map(() => Number(marked.has(slot.name)))),
    );
  }

  begin(y: Float64Array, rtol: number, atol: number | undefined): void {
    let smallest = Infinity;
    let largest = 0;
    for (let i = 0; i < y.length; i++) {
      const size = Math.abs(y[i]!);
      if (size > 0 && size < smallest) smallest = size;
      if (size > largest) largest = size;
    }
    if (this.sunk.size > 0) this.sunk.clear();
    this.rtol = rtol;
    this.scale = largest || 1;
    this.seed = NEAR_ZERO * Math.min(smallest, 1);
    this.slack = Math.max(atol ?? 0, rtol * this.scale);
    this.isGiven = !!atol;
    for (let i = 0; i < y.length; i++) {
      if (atol) this.limit(i, atol, 0, Number.MAX_VALUE);
      else this.limitAtZero(i);
    }
    this.follow(y);
  }

  /** Moves the limits to where a stepper's routines can read them. */
  keepLimitsIn(limits: Float64Array): void {
    if (limits !== this.limits) limits.set(this.limits);
    this.limits = limits;
  }

  private limit(i: number, absolute: number, low: number, high: number): void {
    this.limits[i] = absolute;
    this.limits[this.lows + i] = low;
    this.limits[this.highs + i] = high;
  }

  private limitAtZero(i: number): void {
    this.limit(i, this.rtol * this.seed, 0, this.seed);
  }

  /** Takes note of an accepted state. */
  follow(y: Float64Array): void {
    if (this.isGiven) return;
    const { limits, highs, proportional, rtol, seed } = this;
    for (let i = 0; i < y.length; i++) {
      const size = Math.abs(y[i]!);
      if (size < UNDERFLOW && limits[i] === UNDERFLOW) this.sunk.add(i);
      if (!(size > limits[highs + i]!)) continue;
      if (proportional[i]) this.limit(i, UNDERFLOW, UNDERFLOW, Number.MAX_VALUE);
      else this.limit(i, rtol * Math.max(seed, NEAR_ZERO * size), 0, PEAK_STEP * size);
    }
  }

  /** Lets states that are back at zero leave it again. Returns whether that loosens anything. */
  release(y: Float64Array, below: number = UNDERFLOW): boolean {
    let loosened = false;
    for (let i = 0; i < y.length && !this.isGiven; i++) {
      if (Math.abs(y[i]!) > Math.min(below, this.seed) || this.limits[i] !== UNDERFLOW) continue;
      this.limitAtZero(i);
      loosened = true;
    }
    return loosened;
  }

  allowed(i: number, size: number): number {
    return this.limits[i]! + this.rtol * size;
  }

  /** The largest ratio of an error to what is allowed in a step between two states. NaN spreads. */
  norm(error: Float64Array, from: Float64Array, to: Float64Array): number {
    let worst = 0;
    for (let i = 0; i < from.length; i++) {
      const size = Math.max(Math.abs(from[i]!), Math.abs(to[i]!));
      worst = Math.max(worst, Math.abs(error[i]!) / this.allowed(i, size));
    }
    return worst;
  }
}
