import type { Put } from "../numerics/sparse.js";
import type { Clock } from "./clock.js";
import type { Warning } from "./errors.js";
import type { EmbeddedMethod, FixedMethod } from "./methods.js";
import type { KernelDerivative } from "./operators.js";
import type { Delays } from "./past.js";
import type { NoReactions, Reactions } from "./reactions.js";
import type { Expansion, Partials, Rates, Recurrences, Slot } from "./signatures.js";
import type { TaylorRecurrences } from "./taylor-recurrences.js";
import type { Trigger } from "./triggers.js";

export type { Expansion, Partials, Put, Rates, Recurrences, Slot };

/** Takes `steps` steps of size h from t, in place. */
export type March = (t: number, h: number, steps: number, y: Float64Array, p: Float64Array) => void;
/** Given the first stage's slopes in k, fills in the others, the next state and its error. */
export type Trial = (
  t: number,
  h: number,
  y: Float64Array,
  p: Float64Array,
  k: Float64Array,
  next: Float64Array,
  error: Float64Array,
) => void;

/** The tests, kinks and floors of states, each as the sign or floor of an argument. */
export interface StateSwitches {
  /** Where p holds the settings of each, one for each stratum. */
  readonly settings: readonly {
    readonly kind: "sign" | "floor";
    readonly at: number;
    readonly count: number;
    readonly isInOutput: boolean;
    readonly isInTrigger: boolean;
    /** Whether a test reads the past of a state in its argument. */
    readonly isTestedLater: boolean;
  }[];
  /** The arguments, in the same order. */
  readonly arguments: Recurrences;
  /** The right sides at the settings in p. The Taylor recurrences are for these. */
  readonly rhs: Rates;
}

/** The functions of time in the right sides that may hold a pulse. */
export interface Forcings {
  /** Whether some take the time from a state with a constant rate. */
  readonly readsStates: boolean;
  /** Whether there is one formula, in which the right sides are linear. */
  readonly isLoneFactor: boolean;
  readonly values: Recurrences;
}

/** R0, for the outputs that use it. They read it from p[place]. */
export interface BasicNumber {
  readonly place: number;
  readonly at: (kernel: Kernel, p: Float64Array) => { value: number; warnings: readonly Warning[] };
}

/** The same for Rt. */
export interface EffectiveNumber {
  readonly place: number;
  /** The outputs that use it, and those of them that jump where it passes some value. */
  readonly outputs: readonly number[];
  readonly jumping: readonly number[];
  /** Its value, or why it has none. A state that is below 0 by less than `slack` counts as 0. */
  readonly at: (t: number, y: Float64Array, p: Float64Array, slack: number) => number | string;
}

/**
 * What is written out for one model. A method that is missing here works over arrays, or does not
 * apply.
 */
export interface Steppers {
  readonly marches: Partial<Record<FixedMethod, March>>;
  readonly trials: Partial<Record<EmbeddedMethod, Trial>>;
  readonly taylor?: TaylorRecurrences;
  readonly series?: {
    readonly rates: Recurrences;
    readonly forcing: Recurrences;
    readonly guesses: Recurrences;
  };
  readonly stateSwitches?: StateSwitches;
  readonly forcings?: Forcings;
  /** The functions in the right sides that read a state, and peak where a difference is zero. */
  readonly bells?: Recurrences;
  /** The same two kinds of function in the outputs. */
  readonly outputForcings?: Recurrences;
  readonly outputBells?: Recurrences;
  readonly delays?: Delays;
  readonly r0?: BasicNumber;
  readonly rt?: EffectiveNumber;
  /** A function, so that the commands can put off generating them. */
  readonly reactions?: () => Reactions | NoReactions;
}

export interface KernelChange {
  /** What messages call it, such as `when I > 500`. */
  readonly label: string;
  readonly trigger: Trigger;
  /** Works out new states and parameters from the old ones. */
  readonly apply: (
    t: number,
    y: Float64Array,
    p: Float64Array,
    nextY: Float64Array,
    nextP: Float64Array,
  ) => void;
}

/**
 * A model as code, which is all that "kernel" means in the runtime. `p` holds the parameters, then
 * the initial values, then what is worked out from them.
 */
export interface Kernel {
  readonly size: number;
  readonly states: readonly Slot[];
  readonly parameters: readonly Slot[];
  readonly outputs: readonly Slot[];
  readonly initialAt: number;
  /** Where p holds how far a state may dip below zero and still count as zero under a root. */
  readonly slackAt: number;
  readonly length: number;
  /**
   * The states whose outflow is proportional to them, so that their relative error can be
   * controlled at any size.
   */
  readonly proportional: readonly string[];
  /** Each gives a value to those entries of p that are NaN. */
  readonly defaults: (p: Float64Array) => void;
  readonly scenarios: ReadonlyMap<string, (p: Float64Array) => void>;
  readonly hoist: (p: Float64Array) => void;
  readonly start: (p: Float64Array) => number;
  readonly end: (p: Float64Array) => number;
  readonly orders: (p: Float64Array, into: Float64Array) => void;
  /** Absent for Caputo's. */
  readonly derivative?: KernelDerivative;
  readonly rhs: Rates;
  /** Whether the right side changes with time between switches. */
  readonly dependsOnTime: boolean;
  readonly observe: Rates;
  /**
   * The Jacobian's entries. Rows and columns from `size` on belong to sums that many rates share.
   */
  readonly partials: Partials;
  readonly sharedSums: number;
  /** Sets every switch for the stretch of time that starts now. */
  readonly timeSwitches?: (clock: Clock, p: Float64Array) => void;
  readonly changes: readonly KernelChange[];
}

/** All that a solver needs. The two are generated apart, so that R0 alone brings no stepper. */
export type SolverKernel = Kernel & Steppers;

export function withSteppers(kernel: Kernel, steppers: Steppers): SolverKernel {
  return { ...kernel, ...steppers };
}

export function elementNames({ name, axes = [] }: Slot): string[] {
  const labels = axes.map((axis) =>
    "first" in axis
      ? Array.from({ length: axis.last - axis.first + 1 }, (_, k) => String(axis.first + k))
      : axis,
  );
  const [first, ...later] = labels;
  if (!first) return [name];
  const tuples = later.reduce(
    (heads, axis) => heads.flatMap((head) => axis.map((label) => `${head},${label}`)),
    first,
  );
  return tuples.map((tuple) => `${name}[${tuple}]`);
}
