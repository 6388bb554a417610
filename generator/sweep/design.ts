import { mix } from "../../runtime/numerics/random.js";
import { sobolCoordinate } from "./sobol.js";

/** A name with its listed values, or with a range and perhaps a number of steps. */
export interface Varied {
  readonly name: string;
  readonly list?: readonly number[];
  readonly low: number;
  readonly high: number;
  readonly count?: number | undefined;
  readonly isLog: boolean;
}

/** Which runs a sweep makes. Each is a function of its number alone, so that any process can make any of them. */
export interface Design {
  readonly varied: readonly Varied[];
  /** `saltelli` has, for each sample, the rows A, B, and A with each name in turn taken from B. */
  readonly kind: "grid" | "lhs" | "sobol" | "saltelli";
  readonly samples: number;
  readonly seed: number;
}

const between = ({ low, high, isLog }: Varied, share: number): number =>
  isLog ? low * (high / low) ** share : low + (high - low) * share;

/** The k-th value on a grid. */
export function stepOf(varied: Varied, k: number): number {
  const { list, low, high, count } = varied;
  return (
    list?.[k] ??
    (k === 0
      ? low
      : k === count! - 1
        ? high
        : Number(between(varied, k / (count! - 1)).toPrecision(15)))
  );
}

export const rowsOf = ({ varied, kind, samples }: Design): number =>
  kind === "grid"
    ? varied.reduce((rows, { count }) => rows * count!, 1)
    : samples * (kind === "saltelli" ? varied.length + 2 : 1);

/** A shuffle of 0 … size − 1 that needs no memory: a Feistel network, applied until it lands in range. */
export function shuffle(size: number, key: number): (index: number) => number {
  const bits = Math.max(2, Math.ceil(Math.log2(size) / 2));
  const mask = (1 << bits) - 1;
  return (index) => {
    do {
      let left = index >>> bits;
      let right = index & mask;
      for (let round = 0; round < 8; round++)
        [left, right] = [right, left ^ (mix(mix(key + round) ^ right) & mask)];
      index = left * (mask + 1) + right;
    } while (index >= size);
    return index;
  };
}

function sharesOf({ kind, samples, seed, varied }: Design, at: number): (row: number) => number {
  const keyOf = (dimension: number): number => mix(mix(seed) + 0x9e3779b9 * (dimension + 1));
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

/** For each varied name, its value in any row. */
export function columnsOf(design: Design): ((row: number) => number)[] {
  return design.varied.map((own, at) => {
    if (design.kind === "grid") {
      const stride = rowsOf({ ...design, varied: design.varied.slice(at + 1) });
      const steps = new Map<number, number>();
      // Rounding a step costs more than a run, and most grids have few.
      const cached = (k: number): number =>
        steps.get(k) ?? (own.count! > 1e4 ? stepOf(own, k) : steps.set(k, stepOf(own, k)).get(k)!);
      return (row) => cached(Math.floor(row / stride) % own.count!);
    }
    const shareAt = sharesOf(design, at);
    return (row) =>
      own.list?.[Math.floor(shareAt(row) * own.list.length)] ?? between(own, shareAt(row));
  });
}
