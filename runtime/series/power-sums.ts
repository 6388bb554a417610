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

type Pair = readonly [PowerSum, PowerSum];

const ONE: PowerSum = { keys: [0], coefficients: [1] };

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
  /** Room for `onLattice`, which leaves the totals at 0. */
  private totals = new Float64Array(0);
  private places = new Int32Array(0);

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

  powersOf({ keys }: PowerSum): number[] {
    return keys.map((key) => key / GRAIN);
  }

  areEqual(a: number, b: number): boolean {
    return keyOf(a) === keyOf(b);
  }

  wholeInverse(value: number): number | undefined {
    return GRAIN % keyOf(value) === 0 ? GRAIN / keyOf(value) : undefined;
  }

  sum(terms: readonly PowerSum[]): PowerSum {
    const pairs: Pair[] = [];
    for (const term of terms) pairs.push([ONE, term]);
    return this.products(pairs);
  }

  products(pairs: readonly Pair[]): PowerSum {
    let low = Infinity;
    let high = -Infinity;
    let count = 0;
    for (let at = 0; at < pairs.length; at++) {
      const a = pairs[at]![0].keys;
      const b = pairs[at]![1].keys;
      if (a.length === 0 || b.length === 0) continue;
      low = Math.min(low, a[0]! + b[0]!);
      high = Math.max(high, a[a.length - 1]! + b[b.length - 1]!);
      count += a.length * b.length;
    }
    if (count === 0) return this.zero;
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
    return isDense ? this.onLattice(pairs, low, width) : collected(scattered(pairs));
  }

  private onLattice(pairs: readonly Pair[], low: number, width: number): PowerSum {
    const { lattice } = this;
    if (this.totals.length < width) {
      this.totals = new Float64Array(2 * width);
      this.places = new Int32Array(2 * width);
    }
    const { totals, places } = this;
    for (let at = 0; at < pairs.length; at++) {
      const a = pairs[at]![0];
      const { keys, coefficients } = pairs[at]![1];
      if (a.keys.length === 0 || keys.length === 0) continue;
      for (let j = 0; j < keys.length; j++) places[j] = (keys[j]! - keys[0]!) / lattice;
      for (let i = 0; i < a.keys.length; i++) {
        const first = ((a.keys[i]! + keys[0]! - low) / lattice) | 0;
        const factor = a.coefficients[i]!;
        for (let j = 0; j < keys.length; j++)
          totals[first + places[j]!]! += factor * coefficients[j]!;
      }
    }
    // The lists are made at their final length, since growing them would cost more than the sums.
    let length = 0;
    for (let at = 0; at < width; at++) if (totals[at] !== 0) length++;
    const keys = new Array<number>(length);
    const coefficients = new Array<number>(length);
    for (let at = 0, next = 0; next < length; at++) {
      if (totals[at] === 0) continue;
      keys[next] = low + at * lattice;
      coefficients[next++] = totals[at]!;
      totals[at] = 0;
    }
    return { keys, coefficients };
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
    const scale = this.unit ** order;
    return {
      keys: keys.map((key) => key + shift),
      coefficients: coefficients.map((c, i) => c * scale * gammaRatio(keys[i]! / GRAIN + 1, order)),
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

function scattered(pairs: readonly Pair[]): [number, number][] {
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
  collected(scattered(terms.map((term) => [ONE, term])));

export function valueOf({ keys, coefficients }: PowerSum, s: number): number {
  let sum = 0;
  for (let i = keys.length - 1; i >= 0; i--) sum += coefficients[i]! * s ** (keys[i]! / GRAIN);
  return sum;
}
