import { type Complex, complex, minus, modulus, over, scaled, times } from "../numerics/complex.js";
import { inverted, type Rows } from "../numerics/dense.js";

export type Stability = "stable" | "unstable" | "marginal";

const ANGLE_TOLERANCE = 1e-10;

const angleOf = ({ re, im }: Complex): number => Math.abs(Math.atan2(im, re));

/** The order below which an equilibrium is stable: (2/π) min |arg λ|. */
export const criticalOrderOf = (spectrum: readonly Complex[]): number =>
  (2 / Math.PI) * Math.min(Math.PI, ...spectrum.map(angleOf));

/** Matignon's test, for states that all have one order. */
function matignon(spectrum: readonly Complex[], order: number): Stability {
  const largest = Math.max(0, ...spectrum.map(modulus));
  const nonZero = spectrum.filter((value) => modulus(value) > 1e-14 * largest);
  const margin = criticalOrderOf(nonZero) - order;
  if (margin < -ANGLE_TOLERANCE) return "unstable";
  return margin > ANGLE_TOLERANCE && nonZero.length === spectrum.length ? "stable" : "marginal";
}

/**
 * The argument of det(diag(s^q) − J) at s = i·exp(u). Rows are scaled by positive numbers, which
 * leaves it alone.
 */
function phaseAt(jacobian: Rows, orders: readonly number[], u: number): number {
  const rows = jacobian.map((row, i) => {
    const logarithm = orders[i]! * u;
    const angle = (orders[i]! * Math.PI) / 2;
    const diagonal = scaled(
      complex(Math.cos(angle), Math.sin(angle)),
      Math.exp(Math.min(logarithm, 0)),
    );
    return row.map((entry, j) =>
      minus(i === j ? diagonal : complex(0), complex(entry * Math.exp(-Math.max(logarithm, 0)))),
    );
  });
  let phase = 0;
  for (let k = 0; k < rows.length; k++) {
    const best = rows.reduce(
      (most, row, i) => (i > k && modulus(row[k]!) > modulus(rows[most]![k]!) ? i : most),
      k,
    );
    const pivot = rows[best]!;
    [rows[best], rows[k]] = [rows[k]!, pivot];
    phase += Math.atan2(pivot[k]!.im, pivot[k]!.re) + (best === k ? 0 : Math.PI);
    for (const row of rows.slice(k + 1)) {
      const factor = over(row[k]!, pivot[k]!);
      if (modulus(factor) > 0)
        for (let j = k; j < row.length; j++) row[j] = minus(row[j]!, times(factor, pivot[j]!));
    }
  }
  return phase;
}

/**
 * Counts the roots of det(diag(s^q) − J) in the right half-plane by the argument principle (Deng,
 * Li and Lü 2007).
 */
function determinantTest(jacobian: Rows, orders: readonly number[]): Stability {
  const norm = (matrix: Rows): number =>
    Math.max(...matrix.map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0)));
  const small = Math.log(1e-3 / norm(inverted(jacobian)));
  const large = Math.log(1e3 * norm(jacobian));
  const from = Math.min(...orders.map((q) => small / q));
  const to = Math.max(...orders.map((q) => large / q));
  if (!Number.isFinite(from + to)) return "marginal";
  const longest = 0.05 / Math.max(...orders);
  let turned = 0;
  let phase = phaseAt(jacobian, orders, from);
  for (let u = from, step = longest; u < to;) {
    const next = phaseAt(jacobian, orders, u + step);
    const turn = Math.atan2(Math.sin(next - phase), Math.cos(next - phase));
    if (Math.abs(turn) < 0.3)
      [u, phase, turned, step] = [u + step, next, turned + turn, Math.min(longest, 2 * step)];
    else if ((step /= 2) < 1e-10) return "marginal";
  }
  return Math.round(orders.reduce((sum, q) => sum + q / 2, 0) - turned / Math.PI) > 0
    ? "unstable"
    : "stable";
}

/** Null where the Jacobian or an order has no value. */
export function stabilityOf(
  jacobian: Rows,
  spectrum: readonly Complex[],
  orders: readonly number[],
): Stability | null {
  if ([...orders, ...spectrum.map(modulus)].some(Number.isNaN)) return null;
  if (orders.every((order) => order === orders[0])) return matignon(spectrum, orders[0] ?? 1);
  return determinantTest(jacobian, orders);
}
