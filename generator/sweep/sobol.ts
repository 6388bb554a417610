import { mix } from "../../runtime/numerics/random.js";

const BITS = 32;

/** The first direction numbers of dimensions 2 to 21, as published by Joe and Kuo (2008). */
const PUBLISHED = [
  ...["1", "1 3", "1 3 1", "1 1 1", "1 1 3 3", "1 3 5 13", "1 1 5 5 17", "1 1 5 5 5"],
  ...["1 1 7 11 19", "1 1 5 1 1", "1 1 1 3 11", "1 3 5 5 31", "1 3 3 9 7 49", "1 1 1 15 21 21"],
  ...["1 3 1 13 27 49", "1 1 1 15 7 5", "1 3 1 15 13 25", "1 1 5 5 19 61"],
  ...["1 3 7 11 23 15 103", "1 3 7 13 13 15 69"],
];

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/**
 * Over GF(2), with a bit for each coefficient: whether the powers of x run through all residues but
 * 0.
 */
function isPrimitive(polynomial: number): boolean {
  const size = 1 << degreeOf(polynomial);
  let power = 1;
  let period = 0;
  do {
    power <<= 1;
    if (power >= size) power ^= polynomial;
    period++;
  } while (power !== 1);
  return period === size - 1;
}

/** The n-th primitive polynomial, counted from 1. Each has a constant term, and so is odd. */
function primitivePolynomial(n: number): number {
  let polynomial = 1;
  let found = 0;
  while (found < n) {
    polynomial += 2;
    if (isPrimitive(polynomial)) found++;
  }
  return polynomial;
}

function directionsOf(dimension: number): number[] {
  if (dimension === 0) return Array.from({ length: BITS }, (_, bit) => 1 << (BITS - 1 - bit));
  const polynomial = primitivePolynomial(dimension);
  const degree = degreeOf(polynomial);
  // Any odd numbers of the right size give a Sobol sequence.
  const first =
    PUBLISHED[dimension - 1]?.split(" ").map(Number) ??
    Array.from(
      { length: degree },
      (_, bit) => (mix(BITS * dimension + bit) & ((2 << bit) - 1)) | 1,
    );
  const directions = first.map((odd, bit) => odd << (BITS - 1 - bit));
  for (let bit = degree; bit < BITS; bit++) {
    let next = directions[bit - degree]! >>> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial >> (degree - back)) & 1) next ^= directions[bit - back]!;
    directions.push(next);
  }
  return directions;
}

/** One coordinate of Sobol's sequence, with its digits flipped where `shift` has a 1. */
export function sobolCoordinate(dimension: number, shift: number): (index: number) => number {
  const directions = directionsOf(dimension);
  return (index) => {
    let digits = shift;
    for (let rest = index, bit = 0; rest; rest >>>= 1, bit++)
      if (rest & 1) digits ^= directions[bit]!;
    return ((digits >>> 0) + 0.5) / 2 ** BITS;
  };
}
