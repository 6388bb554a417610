/** Gives an entry its default, unless it has a value already. */
export function fill(p: Float64Array, at: number, value: number): void {
  if (Number.isNaN(p[at])) p[at] = value;
}

export function fillAll(p: Float64Array, at: number, values: readonly number[]): void {
  for (let k = 0; k < values.length; k++) fill(p, at + k, values[k]!);
}

/** The positions from each `first` to before its `end`. */
export const spans = (...ranges: (readonly [first: number, end: number])[]): number[] =>
  ranges.flatMap(([first, end]) => Array.from({ length: end - first }, (_, k) => first + k));
