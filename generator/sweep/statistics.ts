import { inverted } from "../../runtime/numerics/dense.js";
import { studentQuantile } from "../fit/uncertainty.js";

/** Keeps a perfect correlation from making the matrix singular. */
const RIDGE = 1e-12;

/** A figure with its 95% interval. */
export interface Index {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

const meanOf = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
const meanProduct = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, value, at) => sum + value * b[at]!, 0) / a.length;

/** Ranks less their mean. Ties share theirs. */
function centredRanks(values: Float64Array): Float64Array {
  const sorted = new Uint32Array(values.length)
    .map((_, at) => at)
    .sort((a, b) => values[a]! - values[b]!);
  const ranks = new Float64Array(values.length);
  for (let first = 0, end = 0; first < sorted.length; first = end) {
    while (end < sorted.length && values[sorted[end]!] === values[sorted[first]!]) end++;
    for (let at = first; at < end; at++) ranks[sorted[at]!] = (first + end - sorted.length) / 2;
  }
  return ranks;
}

/** Partial rank correlations, over the runs that have a result. The intervals are Fisher's. */
export function prcc(inputs: readonly Float64Array[], output: Float64Array): Index[] {
  const ranks = [...inputs, output].map((column) =>
    centredRanks(column.filter((_, row) => !Number.isNaN(output[row]))),
  );
  const scales = ranks.map((column) => Math.sqrt(meanProduct(column, column)));
  const correlations = ranks.map((a, i) =>
    ranks.map((b, j) => (i === j ? 1 + RIDGE : meanProduct(a, b) / scales[i]! / scales[j]! || 0)),
  );
  const precision = inverted(correlations);
  const last = inputs.length;
  const margin = studentQuantile(Infinity) / Math.sqrt(ranks[0]!.length - inputs.length - 2);
  return inputs.map((_, k) => {
    const value =
      scales[k]! * scales[last]! > 0
        ? -precision[k]![last]! / Math.sqrt(precision[k]![k]! * precision[last]![last]!)
        : NaN;
    return {
      value,
      lower: Math.tanh(Math.atanh(value) - margin),
      upper: Math.tanh(Math.atanh(value) + margin),
    };
  });
}

/**
 * First-order indices by Saltelli's estimator and total ones by Jansen's, over the samples whose
 * runs all have a result. `noise` is the variance that chance gives each output, which would
 * otherwise count towards every total index.
 */
export function sobolIndices(
  output: Float64Array,
  names: number,
  noise?: Float64Array,
): { first: Index; total: Index }[] {
  const group = names + 2;
  const kept = new Float64Array(output.length / group)
    .map((_, sample) => sample * group)
    .filter((row) => !output.subarray(row, row + group).some(Number.isNaN));
  const a = kept.map((row) => output[row]!);
  const b = kept.map((row) => output[row + 1]!);
  const mean = (meanOf(a) + meanOf(b)) / 2;
  /** That of a sample's first row and another of its rows. */
  const noiseOf = (at: number, other: number): number =>
    noise ? (noise[kept[at]!]! + noise[kept[at]! + other]!) / 2 : 0;
  const spreads = a.map(
    (value, at) => ((value - mean) ** 2 + (b[at]! - mean) ** 2) / 2 - noiseOf(at, 1),
  );
  const variance = meanOf(spreads) > 0 ? meanOf(spreads) : NaN;
  const shareOf = (terms: Float64Array): Index => {
    const value = meanOf(terms) / variance;
    const deviations = terms.map((term, at) => (term - value * spreads[at]!) / variance);
    const margin =
      studentQuantile(Infinity) * Math.sqrt(meanProduct(deviations, deviations) / terms.length);
    return { value, lower: value - margin, upper: value + margin };
  };
  return Array.from({ length: names }, (_, k) => {
    const changes = kept.map((row, at) => output[row + 2 + k]! - a[at]!);
    return {
      first: shareOf(changes.map((change, at) => (b[at]! - mean) * change)),
      total: shareOf(changes.map((change, at) => change ** 2 / 2 - noiseOf(at, 2 + k))),
    };
  });
}

/** Interpolates between the two nearest of some sorted values. */
export function quantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  const above = sorted[Math.ceil(position)]!;
  return below + (above - below) * (position % 1);
}
