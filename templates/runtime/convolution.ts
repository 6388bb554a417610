/** Σ a_j b_(k−j) for j from `first` to k, for the series that start at c[a] and c[b]. */
export function convolved(c: Float64Array, a: number, b: number, k: number, first: number): number {
  let sum = 0;
  for (let j = first; j <= k; j++) sum += c[a + j]! * c[b + k - j]!;
  return sum;
}

/** Coefficient k of g(u), from the series of u and of g′(u). */
export function chained(c: Float64Array, u: number, slope: number, k: number): number {
  let sum = 0;
  for (let j = 1; j <= k; j++) sum += j * c[u + j]! * c[slope + k - j]!;
  return sum / k;
}
