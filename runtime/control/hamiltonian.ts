import { OptionError } from "../core/errors.js";
import { elementNames, type Kernel, type Put } from "../core/kernel.js";
import type { Setup } from "../core/options.js";
import { Values } from "../core/values.js";

/**
 * A model whose controls count as states, so that its Jacobian holds all that the adjoints need.
 * After the model's own states come the controls, the running cost, the final cost, and any totals.
 * The outputs are the lower bounds, and then the upper ones.
 */
export interface ControlKernel {
  readonly kernel: Kernel;
  readonly stateCount: number;
  readonly controlCount: number;
  /** 1 to minimise, and −1 to maximise. */
  readonly sense: number;
}

/** A span of time in which the rates are smooth, with its own switches and constants. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly p: Float64Array;
}

const MAX_STRETCHES = 20_000;

/** H = L + λ·f at one point, as it is for a minimum. */
export class Hamiltonian {
  readonly values: Values;
  readonly states: number;
  readonly controls: number;
  readonly sense: number;
  /** Where the running and the final cost lie, in `rates`. */
  readonly running: number;
  readonly final: number;
  /** The states and then the controls. */
  readonly point: Float64Array;
  readonly rates: Float64Array;
  /** By each state, and then by each control. */
  readonly gradient: Float64Array;
  /** What each rate is multiplied by. The adjoints come first. */
  readonly weights: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly initial: Float64Array;
  stretches: Stretch[] = [];
  private readonly kernel: Kernel;
  /** The rows of shared sums wait until their weights are known. */
  private readonly waiting: { row: number; column: number; slope: number }[] = [];
  private waitingOrder: number[] = [];
  private waitingCount = 0;

  constructor({ kernel, stateCount, controlCount, sense }: ControlKernel) {
    this.kernel = kernel;
    this.values = new Values(kernel);
    this.states = stateCount;
    this.controls = controlCount;
    this.sense = sense;
    this.running = stateCount + controlCount;
    this.final = this.running + 1;
    this.point = new Float64Array(kernel.size);
    this.rates = new Float64Array(kernel.size);
    this.weights = new Float64Array(kernel.size);
    this.gradient = new Float64Array(kernel.size + kernel.sharedSums);
    this.lower = new Float64Array(controlCount);
    this.upper = new Float64Array(controlCount);
    this.initial = new Float64Array(stateCount);
  }

  get controlNames(): readonly string[] {
    return this.values.stateNames.slice(this.states, this.running);
  }

  /** For each array of controls or single one, the numbers of its elements. */
  get groups(): number[][] {
    return this.kernel.states
      .filter(({ at }) => at >= this.states && at < this.running)
      .map((slot) => elementNames(slot).map((_, k) => slot.at - this.states + k));
  }

  /** Sets the values, and returns the start. A control that is given a value is held at it. */
  prepare({ params = {}, initial = {}, scenario }: Setup): number {
    const { values, kernel, lower, upper } = this;
    const { p } = values;
    const given = values.separate(params);
    values.override({ params: given.params, initial: { ...given.initial, ...initial } });
    values.complete(scenario);
    values.require(kernel.initialAt + this.states);
    values.holdAtStart();
    const bounds = new Float64Array(2 * this.controls);
    kernel.observe(kernel.start(p), this.point, p, bounds);
    for (const [c, name] of this.controlNames.entries()) {
      const held = p[kernel.initialAt + this.states + c]!;
      lower[c] = Number.isNaN(held) ? bounds[c]! : held;
      upper[c] = Number.isNaN(held) ? bounds[this.controls + c]! : held;
      if (lower[c] <= upper[c] && Number.isFinite(upper[c] - lower[c])) continue;
      const problem = `the control \`${name}\` cannot run from ${lower[c]} to ${upper[c]}`;
      throw new OptionError(problem, "Give finite bounds, the lower one first.", "bad-value");
    }
    this.initial.set(p.subarray(kernel.initialAt, kernel.initialAt + this.states));
    return kernel.start(p);
  }

  /** Finds the stretches between the switches in time. */
  divide(start: number, end: number): void {
    this.stretches = [];
    for (let from = start; from < end; from = this.stretches.at(-1)!.to) {
      if (this.stretches.length === MAX_STRETCHES) {
        const problem = `the rates switch more than ${MAX_STRETCHES} times`;
        throw new OptionError(problem, "Smooth them, or end earlier.", "limit");
      }
      const to = this.values.enter(from, end);
      this.stretches.push({ from, to, p: this.values.p.slice() });
    }
  }

  evaluate(t: number, p: Float64Array): void {
    this.kernel.rhs(t, this.point, p, this.rates);
  }

  /** With the adjoints in `weights`, the gradient of H. With `isFinal`, that of the final cost. */
  differentiate(t: number, p: Float64Array, isFinal = false): void {
    const { weights, gradient, waiting } = this;
    if (isFinal) weights.fill(0);
    weights[this.running] = isFinal ? 0 : this.sense;
    weights[this.final] = isFinal ? this.sense : 0;
    for (let i = 0; i < gradient.length; i++) gradient[i] = 0;
    this.waitingCount = 0;
    this.kernel.partials(t, this.point, p, this.put);
    if (this.waitingCount === 0) return;
    // A sum holds only earlier ones, and the entries always come in the same order.
    if (this.waitingOrder.length === 0)
      this.waitingOrder = [...waiting.keys()].sort((a, b) => waiting[b]!.row - waiting[a]!.row);
    for (const at of this.waitingOrder) {
      const { row, column, slope } = waiting[at]!;
      if (gradient[row] !== 0) gradient[column]! += gradient[row]! * slope;
    }
  }

  private readonly put: Put = (row, column, slope) => {
    const { weights } = this;
    if (row >= weights.length) {
      const entry = (this.waiting[this.waitingCount++] ??= { row, column, slope });
      entry.slope = slope;
    } else if (weights[row] !== 0) this.gradient[column]! += weights[row]! * slope;
  };
}
