import { digamma, gamma } from "./special.js";

/** Its ends are NaN where nothing is known. They are not rounded outwards. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** Gamma is least here, among positive numbers. */
const GAMMA_TURN = 1.461632144968362;

export const between = (a: number, b: number): Interval => ({
  low: Math.min(a, b),
  high: Math.max(a, b),
});
export const exactly = (value: number): Interval => ({ low: value, high: value });
export const magnitude = ({ low, high }: Interval): number => Math.max(-low, high);

const EVERYTHING: Interval = { low: -Infinity, high: Infinity };

export const plus = (a: Interval, b: Interval): Interval => ({
  low: a.low + b.low,
  high: a.high + b.high,
});

/** An infinite end stands for large numbers, which 0 still cancels. */
const product = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

export function times(a: Interval, b: Interval): Interval {
  const first = product(a.low, b.low);
  const second = product(a.low, b.high);
  const third = product(a.high, b.low);
  const fourth = product(a.high, b.high);
  return {
    low: Math.min(first, second, third, fourth),
    high: Math.max(first, second, third, fourth),
  };
}

/** A root is taken of the part that is not negative. */
export function power(base: Interval, exponent: number): Interval {
  const { low, high } = base;
  if (exponent === 1) return base;
  if (!Number.isInteger(exponent)) return between(Math.max(low, 0) ** exponent, high ** exponent);
  const ends = between(low ** exponent, high ** exponent);
  if (low > 0 || high < 0 || exponent === 0) return ends;
  if (exponent < 0) return EVERYTHING;
  return exponent % 2 === 0 ? { low: 0, high: ends.high } : ends;
}

const monotone = (f: (x: number) => number, { low, high }: Interval): Interval =>
  between(f(low), f(high));

/** For a function that falls until `turn`, and then rises. */
function valley(f: (x: number) => number, x: Interval, turn: number): Interval {
  const ends = monotone(f, x);
  return x.low < turn && turn < x.high ? { low: f(turn), high: ends.high } : ends;
}

const reaches = ({ low, high }: Interval, phase: number, period: number): boolean =>
  Math.ceil((low - phase) / period) <= (high - phase) / period;

function wave(f: (x: number) => number, x: Interval, crest: number): Interval {
  const ends = monotone(f, x);
  return {
    low: reaches(x, crest + Math.PI, 2 * Math.PI) ? -1 : ends.low,
    high: reaches(x, crest, 2 * Math.PI) ? 1 : ends.high,
  };
}

const sin = (x: Interval): Interval => wave(Math.sin, x, Math.PI / 2);
const cos = (x: Interval): Interval => wave(Math.cos, x, 0);
const cosh = (x: Interval): Interval => valley(Math.cosh, x, 0);
const negated = ({ low, high }: Interval): Interval => ({ low: -high, high: -low });
const onePlus = (x: Interval): Interval => plus(exactly(1), x);
const arcSlope = (x: Interval): Interval => power(onePlus(negated(power(x, 2))), -0.5);

/** The value of a smooth function of the spec's language, by its name. */
export function valueOf(name: string, x: number): number {
  if (name === "Gamma") return gamma(x);
  return name === "digamma" ? digamma(x) : Math[name as "exp"](x);
}

/** The values of such a function over an interval, and those of its derivative. */
export function imageOf(name: string, x: Interval): [values: Interval, slopes: Interval] {
  const ends = monotone((point) => valueOf(name, point), x);
  switch (name) {
    case "exp":
      return [ends, ends];
    case "log":
      return [ends, power(x, -1)];
    case "sin":
      return [sin(x), cos(x)];
    case "cos":
      return [cos(x), negated(sin(x))];
    case "tan":
      if (reaches(x, Math.PI / 2, Math.PI)) break;
      return [ends, onePlus(power(ends, 2))];
    case "asin":
      return [ends, arcSlope(x)];
    case "acos":
      return [ends, negated(arcSlope(x))];
    case "atan":
      return [ends, power(onePlus(power(x, 2)), -1)];
    case "sinh":
      return [ends, cosh(x)];
    case "cosh":
      return [cosh(x), monotone(Math.sinh, x)];
    case "tanh":
      return [ends, power(cosh(x), -2)];
    case "asinh":
      return [ends, power(onePlus(power(x, 2)), -0.5)];
    case "acosh":
      return [ends, power(negated(onePlus(negated(power(x, 2)))), -0.5)];
    case "atanh":
      return [ends, power(onePlus(negated(power(x, 2))), -1)];
    case "log10":
      return [ends, power(times(x, between(Math.LN10, Math.LN10)), -1)];
    case "log2":
      return [ends, power(times(x, between(Math.LN2, Math.LN2)), -1)];
    case "Gamma": {
      if (x.low <= 0 && reaches(x, 0, 1)) break;
      const values = valley(gamma, x, GAMMA_TURN);
      return [values, times(values, monotone(digamma, x))];
    }
    case "digamma":
      // For positive x, its derivative is between 0 and 1/x + 1/x².
      if (x.low > 0) return [ends, between(0, 1 / x.low + 1 / x.low ** 2)];
  }
  return [EVERYTHING, EVERYTHING];
}
