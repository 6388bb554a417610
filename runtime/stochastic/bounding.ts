import type { Expansion } from "../core/kernel.js";
import {
  exactly,
  imageOf,
  type Interval,
  magnitude,
  plus,
  power,
  times,
} from "../numerics/intervals.js";

/** A test as a number: 1 if it surely holds, 0 if it surely does not, and else either. */
const truth = (surely: boolean, surelyNot: boolean): Interval => ({
  low: surely ? 1 : 0,
  high: surelyNot ? 0 : 1,
});

/** Bounds a generated formula over a stretch of time. It may have jumps and kinks. */
export class Bounding implements Expansion<Interval, number> {
  readonly time: Interval;

  constructor(from: number, to: number) {
    this.time = { low: from, high: to };
  }

  constant(value: number): Interval {
    return exactly(value);
  }

  sum(...parts: Interval[]): Interval {
    return parts.reduce(plus);
  }

  product(...parts: Interval[]): Interval {
    return parts.reduce(times);
  }

  quotient(over: Interval, under: Interval): Interval {
    return times(over, power(under, -1));
  }

  power(base: Interval, exponent: number): Interval {
    // A root of what may be negative has no bounds, so the windows close in on that time.
    return base.low < 0 && !Number.isInteger(exponent) ? exactly(NaN) : power(base, exponent);
  }

  apply(name: string, x: Interval): Interval {
    const { low, high } = x;
    switch (name) {
      case "isPositive":
        return truth(low > 0, high <= 0);
      case "isZero":
        return truth(low === 0 && high === 0, low > 0 || high < 0);
      case "positivePart":
        return { low: Math.max(low, 0), high: Math.max(high, 0) };
      case "abs":
        return { low: Math.max(low, -high, 0), high: magnitude(x) };
      case "floor":
        return { low: Math.floor(low), high: Math.floor(high) };
      default:
        return imageOf(name, x)[0];
    }
  }
}
