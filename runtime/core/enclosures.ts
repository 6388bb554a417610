import {
  exactly,
  imageOf,
  type Interval,
  plus,
  power,
  times,
  valueOf,
} from "../numerics/intervals.js";
import type { Expansion } from "./kernel.js";

/** Bounds on a quantity over a stretch of time, and on its rate of change. */
export interface Enclosure {
  readonly value: Interval;
  readonly slope: Interval;
}

const FLAT: Interval = { low: 0, high: 0 };

const sumOf = (a: Enclosure, b: Enclosure): Enclosure => ({
  value: plus(a.value, b.value),
  slope: plus(a.slope, b.slope),
});

const productOf = (a: Enclosure, b: Enclosure): Enclosure => ({
  value: times(a.value, b.value),
  slope: plus(times(a.slope, b.value), times(a.value, b.slope)),
});

/** Works out a generated formula over a stretch of time, by interval arithmetic. */
export class Enclosing implements Expansion<Enclosure, number> {
  readonly time: Enclosure;

  constructor(from: number, to: number) {
    this.time = { value: { low: from, high: to }, slope: exactly(1) };
  }

  constant(value: number): Enclosure {
    return { value: exactly(value), slope: FLAT };
  }

  sum(...parts: Enclosure[]): Enclosure {
    return parts.reduce(sumOf);
  }

  product(...parts: Enclosure[]): Enclosure {
    return parts.reduce(productOf);
  }

  quotient(over: Enclosure, under: Enclosure): Enclosure {
    return productOf(over, this.power(under, -1));
  }

  power({ value, slope }: Enclosure, exponent: number): Enclosure {
    const derivative = times(exactly(exponent), power(value, exponent - 1));
    return { value: power(value, exponent), slope: times(derivative, slope) };
  }

  apply(name: string, argument: Enclosure): Enclosure {
    const [value, derivative] = imageOf(name, argument.value);
    return { value, slope: times(derivative, argument.slope) };
  }
}

/** Works out the same formula at one time. As in the right sides, a share of nothing is 0. */
export class AtTime implements Expansion<number, number> {
  constructor(readonly time: number) {}

  constant(value: number): number {
    return value;
  }

  sum(...parts: number[]): number {
    return parts.reduce((a, b) => a + b);
  }

  product(...parts: number[]): number {
    return parts.includes(0) ? 0 : parts.reduce((a, b) => a * b);
  }

  quotient(over: number, under: number): number {
    return over === 0 ? 0 : over / under;
  }

  power(base: number, exponent: number): number {
    return base ** exponent;
  }

  apply(name: string, argument: number): number {
    return valueOf(name, argument);
  }
}
