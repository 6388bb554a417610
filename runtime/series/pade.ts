import { solveVector } from "../numerics/dense.js";
import { polynomialAt } from "../numerics/roots.js";
import { commonDivisor, GRAIN, type PowerSum, totalOf, valueOf } from "./power-sums.js";

const MAX_PADE_DEGREE = 30;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

/** The denominator of the approximant with these degrees, for the series with coefficients c. */
function denominatorOf(c: (k: number) => number, above: number, below: number): number[] {
  const rows = upTo(below).map((i) => upTo(below).map((j) => c(above + i - j)));
  const wanted = upTo(below).map((i) => -c(above + 1 + i));
  return [1, ...solveVector(rows, wanted)];
}

/**
 * The Padé approximant of a series, with degrees as near equal as its coefficients allow, in the
 * highest power of time that all its powers are multiples of.
 */
export function padeOf(terms: readonly PowerSum[]): (s: number) => number {
  const sum = totalOf(terms);
  const unit = sum.keys.reduce(commonDivisor, 0) || GRAIN;
  // Later terms would still change the powers above the lowest one of the last term.
  const settled = (terms.at(-1)!.keys[0] ?? 0) / unit;
  const highest = (sum.keys.at(-1) ?? 0) / unit;
  const isSettled = terms.length > 1 && settled >= (terms.length - 1) / 2;
  const degree = Math.min(MAX_PADE_DEGREE, isSettled ? settled : highest);
  const c = (k: number): number => sum.coefficients[sum.keys.indexOf(k * unit)] ?? 0;
  for (let below = Math.floor(degree / 2); below > 0; below--) {
    const above = degree - below;
    const denominator = denominatorOf(c, above, below);
    if (!denominator.every(Number.isFinite)) continue;
    const numerator = upTo(above + 1).map((k) =>
      denominator.reduce((total, b, j) => total + b * c(k - j), 0),
    );
    return (s) => {
      const x = s ** (unit / GRAIN);
      return polynomialAt(numerator, x) / polynomialAt(denominator, x);
    };
  }
  return (s) => valueOf(sum, s);
}
