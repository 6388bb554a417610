import { elementNames, type Kernel } from "./kernel.js";
import { UNSET } from "./unset.js";

/** Below this, rounding is no longer relative. */
const UNDERFLOW = 1e-300;
/** A state that may change sign is followed to this share of the largest size it has had. */
const NEAR_ZERO = 1e-6;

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
  private readonly absolute: Float64Array;
  private readonly peaks: Float64Array;
  private readonly proportional: Uint8Array;
  /**
   * States that have not reached this size are still leaving zero, where no relative error can be
   * kept.
   */
  private seed = UNSET;
  private isGiven = false;

  constructor({ size, states, proportional }: Kernel) {
    this.absolute = new Float64Array(size);
    this.peaks = new Float64Array(size);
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
      this.peaks[i] = 0;
    }
    if (this.sunk.size > 0) this.sunk.clear();
    this.rtol = rtol;
    this.scale = largest || 1;
    this.seed = NEAR_ZERO * Math.min(smallest, 1);
    this.slack = Math.max(atol ?? 0, rtol * this.scale);
    this.isGiven = !!atol;
    for (let i = 0; i < y.length; i++) this.absolute[i] = atol || rtol * this.seed;
    this.follow(y);
  }

  /** Takes note of an accepted state. */
  follow(y: Float64Array): void {
    if (this.isGiven) return;
    const { peaks, absolute, proportional, rtol, seed } = this;
    for (let i = 0; i < y.length; i++) {
      const size = Math.abs(y[i]!);
      if (size < UNDERFLOW && absolute[i] === UNDERFLOW) this.sunk.add(i);
      if (!(size > peaks[i]!)) continue;
      peaks[i] = size;
      if (size < seed) continue;
      absolute[i] = proportional[i] ? UNDERFLOW : rtol * Math.max(seed, NEAR_ZERO * size);
    }
  }

  /** Lets states that are back at zero leave it again. Returns whether that loosens anything. */
  release(y: Float64Array, below: number = UNDERFLOW): boolean {
    let loosened = false;
    for (let i = 0; i < y.length && !this.isGiven; i++) {
      if (Math.abs(y[i]!) > Math.min(below, this.seed) || this.absolute[i] !== UNDERFLOW) continue;
      this.peaks[i] = 0;
      this.absolute[i] = this.rtol * this.seed;
      loosened = true;
    }
    return loosened;
  }

  allowed(i: number, size: number): number {
    return this.absolute[i]! + this.rtol * size;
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
