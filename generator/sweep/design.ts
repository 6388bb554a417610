import { mix } from "../../runtime/numerics/random.js";
import { sobolCoordinate } from "./sobol.js";

const FEISTEL_ROUNDS = 8;
/** 2³² over the golden ratio, whose multiples lie far apart. */
const GOLDEN_STEP = 0x9e3779b9;
const MAX_CACHED_STEPS = 10_000;

/** A name with its listed values, or with a range and perhaps a number of steps. */
export interface Varied {
  readonly name: string;
  readonly list?: readonly number[];
  readonly low: number;
  readonly high: number;
  readonly count?: number | undefined;
  readonly isLog: boolean;
}

/**
 * Which runs a sweep makes. Each is a function of its number alone, so that any process can make
 * any of them.
 */
export interface Design {
  readonly varied: readonly Varied[];
  /** `saltelli` has, for each sample, the rows A, B, and A with each name in turn taken from B. */
  readonly kind: "grid" | "lhs" | "sobol" | "saltelli";
  readonly samples: number;
  readonly seed: number;
  /** Under a stochastic method, how many adjacent rows each point has. */
  readonly repeats?: number;
}

const between = ({ low, high, isLog }: Varied, share: number): number =>
  isLog ? low * (high / low) ** share : low + (high - low) * share;

/** The k-th value on a grid. */
export function stepOf(varied: Varied, k: number): number {
  const { list, low, high, count } = varied;
  if (list) return list[k]!;
  if (k === 0) return low;
  if (k === count! - 1) return high;
  // Fifteen digits show a step as it would be typed: 0.3, not 0.30000000000000004.
  return Number(between(varied, k / (count! - 1)).toPrecision(15));
}

export function pointsOf({ varied, kind, samples }: Design): number {
  if (kind === "grid") return varied.reduce((rows, { count }) => rows * count!, 1);
  return kind === "saltelli" ? samples * (varied.length + 2) : samples;
}

export const rowsOf = (design: Design): number => pointsOf(design) * (design.repeats ?? 1);

/** The columns before the measures. */
export function headOf({ varied, repeats }: Design): string[] {
  return [...varied.map(({ name }) => name), ...(repeats ? ["run"] : [])];
}

/**
 * A shuffle of 0 … size − 1 that needs no memory: a Feistel network, applied until it lands in
 * range.
 */
export function shuffle(size: number, key: number): (index: number) => number {
  const bits = Math.max(2, Math.ceil(Math.log2(size) / 2));
  const mask = (1 << bits) - 1;
  return (index) => {
    do {
      let left = index >>> bits;
      let right = index & mask;
      for (let round = 0; round < FEISTEL_ROUNDS; round++) {
        const mixed = left ^ (mix(mix(key + round) ^ right) & mask);
        left = right;
        right = mixed;
      }
      index = left * (mask + 1) + right;
    } while (index >= size);
    return index;
  };
}

function sharesOf({ kind, samples, seed, varied }: Design, at: number): (row: number) => number {
  const keyOf = (dimension: number): number => mix(mix(seed) + GOLDEN_STEP * (dimension + 1));
  const key = keyOf(at);
  if (kind === "lhs") {
    const stratumOf = shuffle(samples, key);
    return (row) => (stratumOf(row) + ((mix(mix(row) ^ key) >>> 0) + 0.5) / 2 ** 32) / samples;
  }
  const own = sobolCoordinate(at, key);
  if (kind === "sobol") return own;
  const other = sobolCoordinate(varied.length + at, keyOf(varied.length + at));
  const group = varied.length + 2;
  return (row) =>
    (row % group === 1 || row % group === at + 2 ? other : own)(Math.floor(row / group));
}

/** Rounding a step costs more than a run, and most grids have few. */
function stepsOf(varied: Varied): (k: number) => number {
  if (varied.count! > MAX_CACHED_STEPS) return (k) => stepOf(varied, k);
  const steps = new Map<number, number>();
  return (k) => {
    if (!steps.has(k)) steps.set(k, stepOf(varied, k));
    return steps.get(k)!;
  };
}

/** For each varied name, its value at any point. */
export function coordinatesOf(design: Design): ((row: number) => number)[] {
  return design.varied.map((own, at) => {
    if (design.kind === "grid") {
      const stride = pointsOf({ ...design, varied: design.varied.slice(at + 1) });
      const stepAt = stepsOf(own);
      return (row) => stepAt(Math.floor(row / stride) % own.count!);
    }
    const shareAt = sharesOf(design, at);
    return (row) =>
      own.list?.[Math.floor(shareAt(row) * own.list.length)] ?? between(own, shareAt(row));
  });
}

/** For each varied name, its value in any row. */
export function columnsOf(design: Design): ((row: number) => number)[] {
  const { repeats } = design;
  return coordinatesOf(design).map((valueAt) =>
    repeats ? (row) => valueAt(Math.floor(row / repeats)) : valueAt,
  );
}
