import { rounded, SolverError, type SolverErrorKind, type Warning } from "./errors.js";
import type { Rates, SolverKernel } from "./kernel.js";
import { hasMemory } from "./operators.js";
import type { Settings } from "./options.js";
import type { DenseOutput, Past } from "./past.js";
import { Tolerance } from "./tolerance.js";
import { UNSET } from "./unset.js";
import type { Values } from "./values.js";

const NO_WARNINGS: readonly Warning[] = /* @__PURE__ */ Object.freeze([]);

const NO_EVENTS: readonly Fired[] = /* @__PURE__ */ Object.freeze([]);

const DEFAULT_RTOL = 1e-8;
const DEFAULT_MAX_STEPS = 5e6;
/** A state that stalls a run while growing, at this multiple of the initial values, blows up. */
const BLOWN_UP = 1e6;
const FEW_NUMBERS = 32;

/** A change that has taken effect. */
export interface Fired {
  readonly time: number;
  /** The head of its statement, such as `when I > 500`. */
  readonly label: string;
}

/** States whose peaks are wanted. Steps in which none of them turns need not be shown. */
export interface Watch {
  readonly states: readonly number[];
  /** A longer step is always shown. */
  longestStep: number;
}

/** What a stepper knows of its last step without being sampled. */
export interface Polynomials {
  /** Whether a state of the problem's `watch` may turn in it, or at its start. */
  mayTurn(): boolean;
  /** That of a state, from the start of the step. */
  integral(time: number, state: number): number;
}

/** One way to move the state of a problem forward. */
export interface Stepper extends DenseOutput {
  /** Prepares for a new run. */
  begin(): void;
  /** At a stop, once all has changed: moves the states that jump with their right side. */
  settle?(): void;
  /** Starts a stretch in which the right side is smooth. The state may have jumped. */
  restart(limit: number): void;
  /** Comes before each `advance`. */
  prepare?(limit: number): void;
  /**
   * Moves on, never past `limit`. It may take several steps, as long as the last one starts before
   * `wanted` or it fills the problem's table up to that one.
   */
  advance(limit: number, wanted: number): void;
  /** A stepper with this keeps the problem's `watch`, in any `advance` of several steps. */
  lastPolynomials?(): Polynomials | undefined;
  /** Learns that the last step counts only up to this time. It may change the problem's t and y. */
  cutAt?(time: number): void;
  /** Before a run: a table that `tabulate` fills faster than any other, to be copied afterwards. */
  draftTable?(length: number): Float64Array | undefined;
  /** A quicker way to do what `rowByRow` does. */
  tabulate?(table: Float64Array, rows: number, from: number, to: number): boolean;
}

/** A run's results, column by column: the times, then the states, then the outputs. */
export interface Table {
  readonly values: Float64Array;
  readonly rows: number;
  /** How many rows have their states. */
  filled: number;
  mayBeNegative: boolean;
}

export interface AdaptiveStepper extends Stepper {
  /** The size of the last step. */
  readonly taken: number;
}

/**
 * The run in progress. A model has one, which each run reuses, so that solving allocates only its
 * result.
 */
export class Problem {
  readonly p: Float64Array;
  readonly y: Float64Array;
  /** Room for one evaluation of the right sides. */
  readonly scratch: Float64Array;
  readonly tolerance: Tolerance;
  /** The right sides as an adaptive method takes them. */
  rhs: Rates;
  /** Whether `rhs` is for now what the Taylor recurrences stand for. */
  hasSeries = true;
  settings: Settings = {};
  table: Table | undefined;
  watch: Watch | undefined;
  t = UNSET;
  /** Where the last adaptive step began. */
  stepStart = UNSET;
  start = UNSET;
  end = UNSET;
  /** The first output time after the latest restart. */
  firstWanted = UNSET;
  /** A right side that depends on time could change unseen within a very long step. */
  longestStep = UNSET;
  /** The latest time at which a rate was infinite. */
  singularTime = UNSET;
  /** When a change first moved a state. */
  firstJump = UNSET;
  hasLostTrough = false;
  method = "";
  steps = 0;
  evaluations = 0;
  maxSteps = 0;
  warnings: readonly Warning[] = NO_WARNINGS;
  private fired: Fired[] | undefined;

  constructor(
    readonly kernel: SolverKernel,
    readonly values: Values,
    /** Only a model with delays has one. */
    readonly past?: Past<Problem>,
  ) {
    this.p = values.p;
    this.y = new Float64Array(kernel.size);
    this.scratch = new Float64Array(kernel.size);
    this.tolerance = new Tolerance(kernel);
    this.rhs = kernel.rhs;
  }

  /** Starts from the values in p. */
  begin(settings: Settings, start: number, end: number): void {
    const { kernel, p, y } = this;
    for (let i = 0; i < y.length; i++) y[i] = p[kernel.initialAt + i]!;
    this.settings = settings;
    this.table = this.watch = undefined;
    this.stepStart = -Infinity;
    this.t = this.start = start;
    this.end = end;
    this.longestStep = Infinity;
    this.singularTime = -Infinity;
    this.firstJump = Infinity;
    this.hasLostTrough = false;
    this.steps = this.evaluations = 0;
    this.maxSteps = settings.maxSteps ?? DEFAULT_MAX_STEPS;
    this.warnings = NO_WARNINGS;
    this.fired = undefined;
    this.tolerance.begin(y, settings.rtol ?? DEFAULT_RTOL, settings.atol);
    p[kernel.slackAt] = this.tolerance.slack;
  }

  warn(code: Warning["code"], message: string): void {
    if (!this.warnings.some((warning) => warning.message === message))
      this.warnings = [...this.warnings, { code, message }];
  }

  get events(): readonly Fired[] {
    return this.fired ?? NO_EVENTS;
  }

  noteEvent(label: string): void {
    (this.fired ??= []).push({ time: this.t, label });
  }

  /** What to add to a warning that a state is negative at this time. */
  whyNegative(state: number, time: number): string {
    return time > this.firstJump && hasMemory(this.values.orders[state]!)
      ? ". A scheduled jump does not erase a Caputo state's memory, which goes on drawing on " +
          "the amount from before. Use a fast flow in its place"
      : "";
  }

  fail(
    kind: SolverErrorKind,
    problem: string,
    remedy: string,
    change?: string,
    flow?: number,
  ): never {
    throw new SolverError(
      `at t = ${rounded(this.t)}, ${problem}`,
      remedy,
      this.t,
      [...this.y],
      [...this.p.subarray(0, this.kernel.slackAt)],
      kind,
      change,
      flow,
    );
  }

  /** Takes note of an adaptive step, whose result is in y. */
  finishStep(h: number, limit: number, isWithinLimits = false): void {
    this.stepStart = this.t;
    this.t = h === limit - this.t ? limit : Math.min(this.t + h, limit);
    if (!isWithinLimits) this.tolerance.follow(this.y);
    this.steps++;
    if (this.steps > this.maxSteps) this.runOutOfSteps();
  }

  private runOutOfSteps(): never {
    const remedy =
      "If some rates are far faster than others, use the method `stiff`. " +
      "Otherwise loosen `rtol` or raise `maxSteps`.";
    this.fail(
      "step-limit",
      `the limit of ${this.maxSteps} steps is reached while following ${this.fastest().name}`,
      remedy,
    );
  }

  private fastest(): { name: string; value: number; rate: number } {
    const rates = new Float64Array(this.y.length);
    this.kernel.rhs(this.t, this.y, this.p, rates);
    const speeds = rates.map((rate, i) =>
      Number.isFinite(rate)
        ? Math.abs(rate) / (Math.abs(this.y[i]!) + this.tolerance.slack)
        : Infinity,
    );
    const at = speeds.reduce((best, speed, i) => (speed > speeds[best]! ? i : best), 0);
    return { name: this.values.stateNames[at]!, value: this.y[at]!, rate: rates[at]! };
  }

  /** Reports that no step can be taken from here, with the likeliest cause. */
  stall(advice = ""): never {
    const { name, value, rate } = this.fastest();
    if (this.hasLostTrough) advice += "Earlier, a state fell below 1e-300, too small to follow. ";
    if (Math.abs(value) > BLOWN_UP * this.tolerance.scale && value * rate > 0) {
      this.fail(
        "blow-up",
        `${name} blows up: it has reached ${rounded(value, 3)}`,
        `${advice}Check the terms that make it grow, or end the run earlier.`,
      );
    }
    const cause = "Look for a division by zero, or a root or logarithm of a negative number.";
    if (!Number.isFinite(rate))
      this.fail("bad-rate", `the rate of ${name} is not a finite number`, advice + cause);
    const motion = `${name} is ${rounded(value, 3)} and changes at the rate ${rounded(rate, 3)}`;
    this.fail("stalled", `no step can be taken: ${motion}`, advice + cause);
  }
}

/**
 * Interpolates some rows of a table whose first column holds the times. Tells whether one may be
 * negative.
 */
export function rowByRow(
  stepper: Stepper,
  table: Float64Array,
  rows: number,
  from: number,
  to: number,
): boolean {
  for (let row = from; row < to; row++) stepper.interpolate(table[row]!, table, rows + row, rows);
  return true;
}

/** Times 0, only a number that is not finite gives NaN, so this needs no branch. */
export function allFinite(values: Float64Array): boolean {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]! * 0;
  return sum === 0;
}

/** For a few numbers a loop is quicker than `set`. */
export function copy(from: Float64Array, to: Float64Array): void {
  if (from.length > FEW_NUMBERS) to.set(from);
  else for (let i = 0; i < from.length; i++) to[i] = from[i]!;
}
