/** Mixes 32 bits, so that neighbouring inputs give unrelated outputs. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  word = Math.imul(word ^ (word >>> 15), 0x735a2d97);
  return word ^ (word >>> 15);
}

/** Numbers in (0, 1) that depend only on the seed. */
export function randomSource(seed: number): () => number {
  let state = mix(seed);
  return () => {
    // Steps of 2³² over the golden ratio visit every word.
    state = (state + 0x9e3779b9) | 0;
    return ((mix(state) >>> 0) + 0.5) / 2 ** 32;
  };
}
