import { OptionError } from "../core/errors.js";
import type { Problem } from "../core/problem.js";

/** A time this many steps from a grid point is that point. */
export const ON_GRID = 1e-7;
export const SMALLER_STEP = "The step may be too large: try a smaller one, or the method `auto`. ";
export const DEFAULT_STEPS = 1000;
const MAX_FIXED_STEPS = 1e10;

export function stepOf({ settings, start, end }: Problem): number {
  const step = settings.step ?? ((end - start) / DEFAULT_STEPS || 1);
  if ((end - start) / step <= MAX_FIXED_STEPS) return step;
  throw new OptionError(
    `a step of ${step} needs more than ${MAX_FIXED_STEPS} steps`,
    "Use a larger step.",
    "limit",
  );
}

/** The time of a grid point, or the limit or the wanted time if only rounding sets it apart. */
export function snapped(time: number, h: number, limit: number, wanted: number): number {
  if (time > limit - ON_GRID * h) return limit;
  return Math.abs(time - wanted) < ON_GRID * h ? wanted : time;
}
