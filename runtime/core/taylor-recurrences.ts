/** A step's degree is even, and lies between these. */
export const LOWEST_DEGREE = 6;
export const HIGHEST_DEGREE = 16;

/**
 * The last term is kept this far below the tolerance, since errors add up over steps. It costs a
 * third more steps.
 */
export const SAFETY = 0.04;
/** A step this many times as long as the one before is a leap, and is checked. */
export const LEAP = 3;
/** The share of the time that is lost in rounding. A step must be longer. */
export const TIME_ROUNDING = 1e-15;
/** `course` looks at the slope at the ends of this many equal parts. */
export const SLOPE_PARTS = 5;
/** `march` can watch this many states. */
export const MAX_WATCHED = 8;

/** Where the array `run` holds the numbers that steer a run's steps. */
export const RUN = {
  /** The current series is in powers of (time − origin)/unit, which keeps its terms near 1. */
  origin: 0,
  unit: 1,
  degree: 2,
  /** What is proposed for it: the step, also in units, and whether it ends outside the limits. */
  step: 3,
  reach: 4,
  isOutside: 5,
  nextDegree: 6,
  rtol: 7,
  /** No step passes `limit`, and `march` takes none that reaches `until`. */
  longestStep: 8,
  limit: 9,
  until: 10,
  /** The first row of the table that is still empty, and the lowest value in it below 0. */
  row: 11,
  lowest: 12,
  /**
   * 1 if a watched state may turn in the proposed step or at its start, or the step is too long.
   */
  mayTurn: 13,
  longestWatched: 14,
  /**
   * These plus a degree hold the gains below which it falls, and above which it rises. A gain is
   * log2 of how many times as far the series reaches as without its last two terms.
   */
  fallsBelow: 10,
  risesAbove: 11,
  /** From here on: the number of each watched state, and then its latest `course`. */
  watched: 28,
  courses: 36,
} as const;
export const RUN_LENGTH: number = RUN.courses + MAX_WATCHED;

/**
 * The inner loops of Taylor's method. `Numbers` is an array in TypeScript, and an address in
 * WebAssembly. `c` has a row of coefficients for each degree, which starts with those of the
 * states, and `limits` are those of `Tolerance`.
 */
export interface TaylorRoutines<Numbers> {
  /**
   * Takes up to `most` steps that need no attention, and counts them. Then it proposes one more,
   * and leaves its end in y. It fills a table on the way, unless that has no rows. `watched`
   * is the number of states whose turns call for attention.
   */
  readonly march: (
    most: number,
    rows: number,
    watched: number,
    run: Numbers,
    y: Numbers,
    p: Numbers,
    c: Numbers,
    limits: Numbers,
    table: Numbers,
  ) => number;
  /** From the states y, fills the rows up to `degree`, in powers of (time − t)/unit. */
  readonly expand: (
    degree: number,
    t: number,
    unit: number,
    y: Numbers,
    p: Numbers,
    c: Numbers,
  ) => void;
  /** Sets the step that the series allows, and the next degree. */
  readonly propose: (degree: number, run: Numbers, c: Numbers, limits: Numbers) => void;
  /**
   * The states' polynomials of degree 2·half at x. Gives 0 if all are within `limits`, or else 1.
   */
  readonly evaluate: (
    half: number,
    x: number,
    c: Numbers,
    limits: Numbers,
    into: Numbers,
  ) => number;
  /** From 0 to x: 1 if a state's polynomial is not seen to fall, −1 if only to fall, or else 0. */
  readonly course: (degree: number, x: number, state: number, c: Numbers) => number;
  /** Its integral from 0 to x. */
  readonly integrate: (degree: number, x: number, state: number, c: Numbers) => number;
  /** The polynomials' derivatives at x, times x. */
  readonly differentiate: (degree: number, x: number, c: Numbers, into: Numbers) => void;
  /**
   * Fills `count` rows of a table whose first column holds the times, with x = (time − t)·scale.
   * Gives the lowest value, if that is below 0.
   */
  readonly tabulate: (
    half: number,
    t: number,
    scale: number,
    c: Numbers,
    table: Numbers,
    rows: number,
    first: number,
    count: number,
  ) => number;
  /** How many rows of such a table, from the first on, are not after t. */
  readonly rowsUntil: (t: number, table: Numbers, rows: number, first: number) => number;
}

/** Multiplications for each degree of a series, and for each pair of degrees. */
export interface Cost {
  readonly linear: number;
  readonly quadratic: number;
}

export const costAt = ({ linear, quadratic }: Cost, degree: number): number =>
  degree * (linear + (quadratic * (degree + 1)) / 2);

/** Routines as WebAssembly. They do the same operations in the same order. */
export interface Assembled {
  readonly base64: string;
  /** Whether `march` also comes for two runs at once. */
  readonly hasLanes: boolean;
  /** What they call, in the order of their imports. */
  readonly functions: readonly ((...args: number[]) => number)[];
}

export interface TaylorRecurrences extends TaylorRoutines<Float64Array> {
  readonly highestDegree: number;
  /** The length of a row of `c`. */
  readonly width: number;
  /** The time that `expand` takes. */
  readonly cost: Cost;
  /**
   * Whether the right side has functions, high powers or explicit time, which its coefficients at
   * one point may not
   * reveal.
   */
  readonly mayMislead: boolean;
  /** Copies what `expand` needs of p, which is this many numbers, in the order that it wants. */
  readonly packedLength: number;
  readonly pack: (p: Float64Array, into: Float64Array) => void;
  wasm?: Assembled | undefined;
  /** Hears of coming runs. Code that is made on the spot sets `wasm` here, once that pays. */
  beforeRuns?: (count: number) => void;
}
