import { solveVector } from "../numerics/dense.js";
import { commonDivisor, GRAIN, type PowerSum, totalOf, valueOf } from "./power-sums.js";

const MAX_DEGREE = 30;

const horner = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((sum, c) => sum * x + c, 0);

/**
 * The Padé approximant of a series, with degrees as near equal as its coefficients allow, in the highest power of
 * time that all its powers are multiples of.
 */
export function padeOf(terms: readonly PowerSum[]): (s: number) => number {
  const sum = totalOf(terms);
  const unit = sum.keys.reduce(commonDivisor, 0) || GRAIN;
  // Later terms would still change the powers above the lowest one of the last term.
  const settled = (terms.at(-1)!.keys[0] ?? 0) / unit;
  const degree = Math.min(
    MAX_DEGREE,
    settled >= (terms.length - 1) / 2 ? settled : (sum.keys.at(-1) ?? 0) / unit,
  );
  const c = (k: number): number => sum.coefficients[sum.keys.indexOf(k * unit)] ?? 0;
  const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
  for (let below = Math.floor(degree / 2); below > 0; below--) {
    const above = degree - below;
    const rows = upTo(below).map((i) => upTo(below).map((j) => c(above + i - j)));
    const denominator = [
      1,
      ...solveVector(
        rows,
        upTo(below).map((i) => -c(above + 1 + i)),
      ),
    ];
    const numerator = upTo(above + 1).map((k) =>
      denominator.reduce((total, b, j) => total + b * c(k - j), 0),
    );
    if (denominator.every(Number.isFinite))
      return (s) =>
        horner(numerator, s ** (unit / GRAIN)) / horner(denominator, s ** (unit / GRAIN));
  }
  return (s) => valueOf(sum, s);
}
