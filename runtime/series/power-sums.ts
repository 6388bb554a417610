import { OptionError } from "../core/errors.js";
import { gammaRatio } from "../numerics/special.js";
import { NoClosedForm, type TermAlgebra } from "./expansion.js";

/**
 * Σ coefficients[i]·s^(keys[i]/GRAIN), where s is the time since the start in the algebra's unit.
 */
export interface PowerSum {
  readonly keys: readonly number[];
  readonly coefficients: readonly number[];
}

/**
 * Powers are whole multiples of 1/GRAIN, so that equal ones merge exactly. It holds every short
 * decimal and fraction.
 */
export const GRAIN = 63e10;
const MAX_PRODUCTS = 4e8;
const MAX_LATTICE_WIDTH = 4e6;
/** A product that is collected in a map costs as much as this many in an array. */
const MAP_COST = 20;

const keyOf = (power: number): number => Math.round(power * GRAIN);

export function commonDivisor(a: number, b: number): number {
  return b ? commonDivisor(b, a % b) : Math.abs(a);
}

/** Terms with numbers as coefficients. */
export class PowerSums implements TermAlgebra<PowerSum, number> {
  readonly zero: PowerSum = { keys: [], coefficients: [] };
  /** Every key so far is a multiple of this. */
  private lattice = GRAIN;
  private work = 0;

  constructor(private readonly unit: number) {}

  fraction(numerator: number, denominator: number): number {
    return numerator / denominator;
  }

  constant(value: number): PowerSum {
    return value === 0 ? this.zero : { keys: [0], coefficients: [value] };
  }

  elapsed(): PowerSum {
    return { keys: [GRAIN], coefficients: [this.unit] };
  }

  isZero(term: PowerSum): boolean {
    return term.keys.length === 0;
  }

  sum(terms: readonly PowerSum[]): PowerSum {
    const one = this.constant(1);
    return this.products(terms.map((term) => [one, term]));
  }

  products(all: readonly (readonly [PowerSum, PowerSum])[]): PowerSum {
    const pairs = all.filter(([a, b]) => a.keys.length && b.keys.length);
    if (pairs.length === 0) return this.zero;
    const low = pairs.reduce((least, [a, b]) => Math.min(least, a.keys[0]! + b.keys[0]!), Infinity);
    const high = pairs.reduce(
      (most, [a, b]) => Math.max(most, a.keys.at(-1)! + b.keys.at(-1)!),
      -Infinity,
    );
    const count = pairs.reduce((total, [a, b]) => total + a.keys.length * b.keys.length, 0);
    const width = (high - low) / this.lattice + 1;
    const isDense = width <= Math.min(MAX_LATTICE_WIDTH, MAP_COST * count);
    this.work += isDense ? count : MAP_COST * count;
    if (this.work > MAX_PRODUCTS) {
      throw new OptionError(
        "the terms hold too many different powers of t",
        "Ask for fewer terms.",
        "no-series",
      );
    }
    return collected(isDense ? this.onLattice(pairs, low, width) : scattered(pairs));
  }

  private onLattice(
    pairs: readonly (readonly [PowerSum, PowerSum])[],
    low: number,
    width: number,
  ): [number, number][] {
    const totals = new Float64Array(width);
    for (const [a, b] of pairs) {
      const places = Int32Array.from(b.keys, (key) => (key - b.keys[0]!) / this.lattice);
      for (let i = 0; i < a.keys.length; i++) {
        const first = ((a.keys[i]! + b.keys[0]! - low) / this.lattice) | 0;
        const factor = a.coefficients[i]!;
        for (let j = 0; j < places.length; j++)
          totals[first + places[j]!] = totals[first + places[j]!]! + factor * b.coefficients[j]!;
      }
    }
    return Array.from(totals, (total, at) => [low + at * this.lattice, total]);
  }

  private admit(key: number): number {
    this.lattice = commonDivisor(this.lattice, key);
    return key;
  }

  splitLowest(term: PowerSum): [PowerSum, PowerSum] {
    const { keys, coefficients } = term;
    if (keys.length < 2) return [term, this.zero];
    return [
      { keys: keys.slice(0, 1), coefficients: coefficients.slice(0, 1) },
      { keys: keys.slice(1), coefficients: coefficients.slice(1) },
    ];
  }

  splitConstant(term: PowerSum): [PowerSum, PowerSum] {
    if (term.keys[0]! < 0) throw new NoClosedForm();
    return term.keys[0] === 0 ? this.splitLowest(term) : [this.zero, term];
  }

  power({ keys, coefficients }: PowerSum, exponent: number): PowerSum {
    if (keys.length === 0 && exponent > 0) return this.zero;
    if (keys.length === 0) throw new NoClosedForm();
    return {
      keys: [this.admit(Math.round(keys[0]! * exponent))],
      coefficients: [coefficients[0]! ** exponent],
    };
  }

  apply(name: string, { coefficients }: PowerSum): PowerSum {
    return this.constant(Math[name as "exp"](coefficients[0] ?? 0));
  }

  integral(term: PowerSum, order: number): PowerSum {
    if (term.keys[0]! + keyOf(order) <= 0) throw new NoClosedForm();
    return this.shifted(term, order);
  }

  private shifted({ keys, coefficients }: PowerSum, order: number): PowerSum {
    const shift = this.admit(Math.sign(order) * keyOf(Math.abs(order)));
    return {
      keys: keys.map((key) => key + shift),
      coefficients: coefficients.map(
        (c, i) => c * this.unit ** order * gammaRatio(keys[i]! / GRAIN + 1, order),
      ),
    };
  }

  derivative({ keys, coefficients }: PowerSum, order: number): PowerSum {
    if (keys[0]! < 0) throw new NoClosedForm();
    const varying = {
      keys: keys.filter((key) => key !== 0),
      coefficients: coefficients.filter((_, i) => keys[i] !== 0),
    };
    return this.shifted(varying, -order);
  }

  settle(term: PowerSum): PowerSum {
    return term;
  }
}

function scattered(pairs: readonly (readonly [PowerSum, PowerSum])[]): [number, number][] {
  const totals = new Map<number, number>();
  for (const [a, b] of pairs) {
    for (let i = 0; i < a.keys.length; i++) {
      for (let j = 0; j < b.keys.length; j++) {
        const key = a.keys[i]! + b.keys[j]!;
        totals.set(key, (totals.get(key) ?? 0) + a.coefficients[i]! * b.coefficients[j]!);
      }
    }
  }
  return [...totals].sort(([a], [b]) => a - b);
}

function collected(entries: readonly [number, number][]): PowerSum {
  const kept = entries.filter(([, coefficient]) => coefficient !== 0);
  return {
    keys: kept.map(([key]) => key),
    coefficients: kept.map(([, coefficient]) => coefficient),
  };
}

export const totalOf = (terms: readonly PowerSum[]): PowerSum =>
  collected(scattered(terms.map((term) => [{ keys: [0], coefficients: [1] }, term])));

export function valueOf({ keys, coefficients }: PowerSum, s: number): number {
  let sum = 0;
  for (let i = keys.length - 1; i >= 0; i--) sum += coefficients[i]! * s ** (keys[i]! / GRAIN);
  return sum;
}
