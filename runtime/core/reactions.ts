import type { Put } from "../numerics/sparse.js";
import type { Expansion, Rates, Slot } from "./signatures.js";

/** A flow statement. Each of its strata is one reaction, and they are numbered from `at`. */
export interface FlowStatement {
  readonly text: string;
  readonly at: number;
  readonly axes?: Slot["axes"];
  /** The rate in one of its strata, if that is cheap to work out alone. */
  readonly rate?: (t: number, y: Float64Array, p: Float64Array, stratum: number) => number;
}

/** Works out formulas over a stretch of time in which the states stand still. */
export type OverTime = <S>(
  s: Expansion<S, number>,
  y: Float64Array,
  p: Float64Array,
  into: S[],
) => void;

export interface Draws {
  uniform(): number;
  /** Fills in `WAIT` and `PICK`. */
  drawEvent(coming: Float64Array): void;
}

/**
 * Where an array holds what is known of the coming event: when the wait for it began, how long that
 * is at a total rate of 1, and the number in [0, 1) that picks its reaction.
 */
export const SINCE = 0;
export const WAIT = 1;
export const PICK = 2;

/**
 * Makes at most `most` events, and returns how many. It stops before one that comes after `until`,
 * and before anything that is amiss.
 */
export type EventLoop = (
  random: Draws,
  coming: Float64Array,
  until: number,
  most: number,
  y: Float64Array,
  p: Float64Array,
) => number;

/** A model's flows as events. Their routines take a longer p, which starts with the kernel's. */
export interface Reactions {
  readonly length: number;
  /** Works out the rest of that p. */
  readonly hoist: (p: Float64Array) => void;
  readonly count: number;
  readonly flows: readonly FlowStatement[];
  /** Puts a reaction, a state, and by how much the one changes the other. */
  readonly moves: (p: Float64Array, put: Put) => void;
  /** Puts each reaction that has its own `rate`, and a state which that reads. */
  readonly reads: (put: Put) => void;
  /** The other reactions. They come first, and their rates are worked out together. */
  readonly joint: {
    readonly count: number;
    readonly reads: readonly string[];
    readonly rates: Rates;
    /** Only if they change with time between switches. */
    readonly bounds?: OverTime;
  };
  readonly loop?: EventLoop;
  /** The tests of `when` statements. */
  readonly tests?: {
    readonly reads: readonly string[];
    /** Whether one asks for a count to be at a value, or in a range, that a leap may pass. */
    readonly hasEquality: boolean;
    /** Those that change with time, each as 0 or 1. */
    readonly bounds?: OverTime;
  };
  readonly outputsDependOnTime: boolean;
}

/** Why a model has no events, in words that follow the name of a method. */
export interface NoReactions {
  readonly problem: string;
  readonly remedy: string;
}

/** A leap leaves alone any count below this, in units of what one event moves. */
export const SMALL_COUNT = 20;
