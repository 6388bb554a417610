import { TAYLOR_DEGREE } from "../../../runtime/core/kernel.js";
import { local } from "../build.js";
import { P, parameter, T, Y } from "../parameters.js";
import type { Local, Parameter, Statement } from "../routine.js";

/** The number of coefficients in a series. */
export const SERIES_LENGTH: number = TAYLOR_DEGREE + 1;

/** An array that outlives the routine: each state's coefficients in turn, then any others. */
export const COEFFICIENTS: Local = local("c");

/** The series are in powers of (time − t)/timeScale. */
export const TIME_SCALE: Parameter = parameter("timeScale", "number");
export const EXPANSION_PARAMETERS: readonly Parameter[] = [T, TIME_SCALE, Y, P];

/** Statements that fill `COEFFICIENTS`, and the length that they need it to have. */
export interface Expansion {
  readonly body: readonly Statement[];
  readonly length: number;
  readonly note: string;
}
