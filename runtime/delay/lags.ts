import { OptionError } from "../core/errors.js";
import type { Delays } from "../core/past.js";

/** The share of a time by which rounding may have moved it. */
const ROUNDING = 4e-14;

/** How far apart t - lag and another time may lie for rounding alone. */
export const blurOf = (t: number, lag: number): number => ROUNDING * (Math.abs(t) + lag);

/** The delayed values that share a lag. */
export interface Lag {
  readonly lag: number;
  /** For each of them: its position in y, and which remembered value it is. */
  readonly positions: number[];
  readonly sources: number[];
}

/** The distinct lags at the values in p, the shortest first. */
export function lagsOf(
  delays: Delays,
  size: number,
  p: Float64Array,
  names: readonly string[],
): Lag[] {
  const lags = new Float64Array(size + delays.count);
  const sources = new Float64Array(size + delays.count);
  delays.reads(p, lags, sources);
  const groups = new Map<number, Lag>();
  for (let position = size; position < lags.length; position++) {
    const lag = lags[position]!;
    const source = sources[position]!;
    if (!(lag >= 0 && lag < Infinity)) {
      const why = lag < 0 ? ", which would read the future" : "";
      throw new OptionError(
        `the delay of ${names[source]} is ${lag}${why}`,
        "A delay must be a finite number, 0 or more.",
        "bad-value",
      );
    }
    if (!groups.has(lag)) groups.set(lag, { lag, positions: [], sources: [] });
    groups.get(lag)!.positions.push(position);
    groups.get(lag)!.sources.push(source);
  }
  return [...groups.values()].sort((a, b) => a.lag - b.lag);
}
