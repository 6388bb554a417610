import { type Expr, integerOf, isUndefined } from "./expression.js";
import { hashOf } from "./hash.js";
import { memoisedFold } from "./traverse.js";

const PRIME = (1n << 89n) - 1n;

function power(base: bigint, exponent: bigint): bigint {
  let result = 1n;
  for (let rest = exponent < 0n ? exponent * (2n - PRIME) : exponent; rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = (result * base) % PRIME;
    base = (base * base) % PRIME;
  }
  return result;
}

function scatter(label: string): bigint {
  const key = hashOf(label, []);
  return (
    Array.from({ length: 6 }, (_, at) => BigInt(key.charCodeAt(at))).reduce(
      (a, b) => (a << 16n) | b,
    ) % PRIME
  );
}

/**
 * Evaluates at one fixed pseudo-random point modulo a large prime. Equal rational functions get
 * equal fingerprints, and different ones of degree d do with a chance of d/2^89, at no more cost
 * than the graph's size.
 */
export function fingerprinter(): (expr: Expr) => bigint {
  return memoisedFold<bigint>((expr, args) => {
    if (expr.kind === "number") {
      const { num, den } = expr.value;
      return (((num % PRIME) + PRIME) * (den === 1n ? 1n : power(den % PRIME, -1n))) % PRIME;
    }
    if (expr.kind === "sum") return args.reduce((a, b) => a + b) % PRIME;
    if (expr.kind === "product") return args.reduce((a, b) => (a * b) % PRIME);
    if (expr.kind === "named") return args[0]!;
    const exponent = expr.kind === "power" ? integerOf(expr.args[1]!) : undefined;
    if (
      exponent !== undefined &&
      Number.isSafeInteger(exponent) &&
      (args[0] !== 0n || exponent > 0)
    ) {
      return power(args[0]!, BigInt(exponent));
    }
    return scatter(`${expr.kind} ${"name" in expr ? expr.name : ""} ${args.join()}`);
  });
}

export const vanishes = (expr: Expr): boolean => !isUndefined(expr) && fingerprinter()(expr) === 0n;

/** The rank that a matrix has for all but special values of its symbols. */
export function genericRank(matrix: readonly (readonly Expr[])[]): number {
  const fingerprint = fingerprinter();
  let rows = matrix.map((row) => row.map(fingerprint));
  let rank = 0;
  for (let column = 0; column < (matrix[0]?.length ?? 0); column++) {
    const pivot = rows.find((row) => row[column] !== 0n);
    if (!pivot) continue;
    rank++;
    const eliminated = (row: bigint[]): bigint[] =>
      row.map(
        (entry, at) => (entry * pivot[column]! + (PRIME - row[column]!) * pivot[at]!) % PRIME,
      );
    rows = rows.filter((row) => row !== pivot).map(eliminated);
  }
  return rank;
}
