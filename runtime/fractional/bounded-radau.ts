import { SolverError } from "../core/errors.js";
import { allFinite } from "../core/problem.js";
import type { Memory } from "../ode/memory.js";
import { BoundedMemory } from "./bounded-memory.js";
import { startIn, warnOfLaterJump } from "./caveats.js";
import { FractionalRadau } from "./fractional-radau.js";
import { InstantPart } from "./instant-part.js";

/** A jump of this many tolerances is more than the error with which a crossing is located. */
const CLEAR_JUMP = 100;
/** A run that stalls with a pivot below this has met a singular matrix. */
const SMALL_PIVOT = 1e-2;
/** The share of the term a·f that rounding may add to a state, with room to spare. */
const ROUNDING = 1e-11;

/** `FractionalRadau` with the term a·f of the Caputo-Fabrizio and Atangana-Baleanu derivatives. */
export class BoundedRadau extends FractionalRadau {
  private readonly instant = new InstantPart(this.problem);
  private hasStarted = false;
  /** That of det(I − a·J), which must not change within a stretch. */
  private sign = 0;

  override begin(): void {
    super.begin();
    this.hasStarted = false;
  }

  settle(): void {
    const { problem, instant } = this;
    if (!this.isFractional) return;
    this.commit();
    const landing = this.hasStarted
      ? this.landing()
      : startIn(problem.kernel.derivative!.start, problem, instant);
    this.hasStarted = true;
    if (landing) problem.y.set(landing);
    problem.tolerance.follow(problem.y);
    instant.rates.set(instant.ratesAt(problem.y));
  }

  /** Where the states jump to after a switch or a change, if they do. */
  private landing(): Float64Array | undefined {
    const { problem, instant } = this;
    const rates = instant.ratesAt(problem.y);
    if (!allFinite(rates) && problem.t >= problem.end) return undefined;
    if (rates.some((rate, i) => problem.values.a[i]! > 0 && !Number.isFinite(rate)))
      problem.stall();
    const size = this.sizeOfJump(rates);
    if (size <= 1) return instant.nearestRoot();
    const landing = this.sign < 0 ? instant.nearestRoot() : instant.followRoot();
    if (!(size <= CLEAR_JUMP)) warnOfLaterJump(problem, landing);
    return landing;
  }

  /** In tolerances. */
  private sizeOfJump(rates: Float64Array): number {
    const { y, tolerance } = this.problem;
    return this.instant.linearJump(rates).reduce((most, jump, i) => {
      const size = Math.max(Math.abs(y[i]!), this.leastSize(i));
      return Math.max(most, Math.abs(jump) / tolerance.allowed(i, size));
    }, 0);
  }

  override restart(limit: number): void {
    super.restart(limit);
    if (!this.isFractional) return;
    const { problem, instant, slopes } = this;
    const size = this.sizeOfJump(slopes);
    this.sign = instant.matrix.sign;
    if (this.sign === 0) instant.failAsSingular();
    if (size > CLEAR_JUMP) {
      problem.fail(
        "unsupported-switch",
        "a rate jumps where a state crosses a threshold, which a derivative with a bounded " +
          "kernel does not cover: the state would jump too, perhaps back",
        "Use a steep smooth function, such as tanh, or set a parameter with `when`.",
      );
    }
    instant.rates.set(slopes);
  }

  override advance(limit: number): void {
    if (!this.isFractional) return super.advance(limit);
    const { problem, instant, floors } = this;
    const { matrix } = instant;
    for (let i = 0; i < floors.length; i++) floors[i] = Math.max(floors[i]!, this.leastSize(i));
    try {
      super.advance(limit);
    } catch (error) {
      if (error instanceof SolverError && matrix.leastPivot < SMALL_PIVOT) instant.failAsSingular();
      throw error;
    }
    matrix.factorAt(problem.y, 1);
    if (matrix.sign !== this.sign) instant.failAsSingular();
  }

  protected override memoryFor(integral: Memory): Memory {
    const { values } = this.problem;
    const isOrdinary = values.a[integral.states[0]!] === 0;
    return isOrdinary ? integral : new BoundedMemory(integral, values, this.instant.rates);
  }

  protected override allowed(i: number, floor: number): number {
    return super.allowed(i, Math.max(floor, this.leastSize(i)));
  }

  /** A state near 0 is a difference of larger terms, and no more exact than they are. */
  private leastSize(i: number): number {
    const { values, tolerance } = this.problem;
    const a = values.a[i]!;
    if (a === 0) return 0;
    const term = (a * Math.abs(this.instant.rates[i]!)) / (1 + a * this.collocation.ownRate(i));
    return term * Math.min(1, ROUNDING / tolerance.rtol);
  }
}
