import { entry, integer, isLiteralZero, plus, times } from "../build.js";
import { P, parameter, T, Y } from "../parameters.js";
import type { Entry, Parameter, Statement, Value } from "../routine.js";

/** A row of coefficients for each degree: first those of the states, then any others. */
export const COEFFICIENTS: Parameter = parameter("c", "numbers");
export const DEGREE: Parameter = parameter("degree", "count");

/** The series are in powers of (time − t)/unit. */
export const UNIT: Parameter = parameter("unit", "number");
export const EXPANSION_PARAMETERS: readonly Parameter[] = [DEGREE, T, UNIT, Y, P, COEFFICIENTS];

/** Statements that fill `COEFFICIENTS`, and the length of its rows. */
export interface Expansion {
  readonly body: readonly Statement[];
  readonly highestDegree: number;
  readonly width: number;
  readonly note: string;
}

/** Rows a multiple of this apart would compete for the same few places in the cache. */
const CACHE_PERIOD = 64;
const CACHE_LINE = 8;

/** The length of a row of this many coefficients. It is even, so that no pair straddles a line. */
export function widthFor(count: number): number {
  const even = count + (count % 2);
  return even % CACHE_PERIOD === 0 ? even + CACHE_LINE : even;
}

export function coefficientAt(width: number, degree: Value, position: Value): Entry {
  const isFirstRow = isLiteralZero(degree);
  return entry(COEFFICIENTS, isFirstRow ? position : plus(times(integer(width), degree), position));
}
