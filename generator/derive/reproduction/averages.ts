// R0 under seasons is a ratio of averages where each infected state renews only itself.
import { div, mul, productOf, sumOf } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { distributor } from "../../algebra/distribute.js";
import {
  asPower,
  type Expr,
  factorsOf,
  integerOf,
  isCall,
  isZero,
  num,
  ONE,
  unnamed,
  ZERO,
} from "../../algebra/expression.js";
import { call } from "../../algebra/functions.js";
import type { Matrix } from "../../algebra/matrix.js";
import { Rational } from "../../algebra/rational.js";
import { dependence } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { Radius } from "./next-generation.js";

const holdsTime = (expr: Expr): boolean => dependence(["t"])(expr);

const isWave = (expr: Expr): boolean => isCall(expr, "sin") || isCall(expr, "cos");

/** Of a sine or cosine to a whole power: 0, 1/2, 0, 3/8, … */
function meanOfWave(power: number): Expr {
  if (power < 2) return power === 0 ? ONE : ZERO;
  return mul(num(Rational.of(power - 1, power)), meanOfWave(power - 2));
}

function meanOfTerm(term: Expr): Expr | undefined {
  const [varying, ...others] = factorsOf(term).filter(holdsTime);
  if (!varying) return term;
  const [base, exponent] = asPower(varying);
  const power = integerOf(exponent) ?? -1;
  const wave = unnamed(base);
  const isSteady = isWave(wave) && !holdsTime(differentiate(wave.args[0]!, "t"));
  if (others.length > 0 || !isSteady || power < 0 || power > 100) return undefined;
  return productOf([...factorsOf(term).filter((factor) => factor !== varying), meanOfWave(power)]);
}

/** The mean over a period, where it is a sum of powers of sines and cosines. */
function meanOf(expr: Expr): Expr | undefined {
  const means = distributor(holdsTime)(expr)?.map(meanOfTerm);
  return means?.every((mean) => mean !== undefined) ? sumOf(means) : undefined;
}

export function averagedRadius(
  context: Context,
  F: Matrix<Expr>,
  V: Matrix<Expr>,
): Radius | undefined {
  const isDiagonal = (matrix: Matrix<Expr>): boolean =>
    matrix.every((row, i) => row.every((entry, j) => i === j || isZero(entry)));
  if (!isDiagonal(F) || !isDiagonal(V)) return undefined;
  const ratios = F.map((row, i) => {
    const gain = meanOf(row[i]!);
    const loss = meanOf(V[i]![i]!);
    return gain && loss && context.simplify(div(gain, loss));
  });
  if (!ratios.every((ratio) => ratio !== undefined)) return undefined;
  return { formula: call("max", ...ratios), blocks: [] };
}
