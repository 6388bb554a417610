// Under a stochastic method each point of a sweep is run several times, in adjacent rows.

export interface Averages {
  /** By point. NaN where a run failed, since the others would be a biased sample. */
  readonly means: Float64Array;
  /** The variance that chance gives each mean. Undefined without repeats. */
  readonly noise: Float64Array | undefined;
}

export function averaged(column: Float64Array, repeats = 1): Averages {
  if (repeats === 1) return { means: column, noise: undefined };
  const runsOf = (point: number): Float64Array =>
    column.subarray(point * repeats, (point + 1) * repeats);
  const means = new Float64Array(column.length / repeats).map(
    (_, point) => runsOf(point).reduce((sum, value) => sum + value) / repeats,
  );
  const noise = means.map((mean, point) => {
    const squares = runsOf(point).reduce((sum, value) => sum + (value - mean) ** 2, 0);
    return squares / (repeats - 1) / repeats;
  });
  return { means, noise };
}
