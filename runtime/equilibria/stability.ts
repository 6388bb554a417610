import { type Complex, complex, minus, modulus, over, scaled, times } from "../numerics/complex.js";
import { inverted, type Rows } from "../numerics/dense.js";
import { diagonalBlocks, eigenvalues } from "../numerics/eigen.js";

export type Stability = "stable" | "unstable" | "marginal";

const ANGLE_TOLERANCE = 1e-10;
/** An eigenvalue below this share of the largest counts as 0. */
const ROUNDING = 1e-14;

const angleOf = ({ re, im }: Complex): number => Math.abs(Math.atan2(im, re));

/** The order below which an equilibrium is stable: (2/π) min |arg λ|. */
export const criticalOrderOf = (spectrum: readonly Complex[]): number =>
  (2 / Math.PI) * Math.min(Math.PI, ...spectrum.map(angleOf));

/** Matignon's test, for states that all have one order. */
function matignon(spectrum: readonly Complex[], order: number, largest: number): Stability {
  const nonZero = spectrum.filter((value) => modulus(value) > ROUNDING * largest);
  const margin = criticalOrderOf(nonZero) - order;
  if (margin < -ANGLE_TOLERANCE) return "unstable";
  return margin > ANGLE_TOLERANCE && nonZero.length === spectrum.length ? "stable" : "marginal";
}

/**
 * The argument of det(diag(s^q) − J) at s = exp(u + iθ). Rows are scaled by positive numbers, which
 * leaves it alone.
 */
function phaseAt(jacobian: Rows, orders: readonly number[], u: number, theta: number): number {
  const rows = jacobian.map((row, i) => {
    const logarithm = orders[i]! * u;
    const angle = orders[i]! * theta;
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

/** How far a phase turns along a path, in steps up to `longest`. NaN if the path meets a root. */
function turning(
  phaseOf: (at: number) => number,
  from: number,
  to: number,
  longest: number,
): number {
  let turned = 0;
  let phase = phaseOf(from);
  for (let at = from, step = longest; at < to;) {
    const end = Math.min(to, at + step);
    const next = phaseOf(end);
    const turn = Math.atan2(Math.sin(next - phase), Math.cos(next - phase));
    if (Math.abs(turn) < 0.3)
      [at, phase, turned, step] = [end, next, turned + turn, Math.min(longest, 2 * step)];
    else if ((step /= 2) < 1e-10) return NaN;
  }
  return turned;
}

const normOf = (matrix: Rows): number =>
  Math.max(...matrix.map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0)));

/**
 * Counts the roots of det(diag(s^q) − J) in the right half-plane by the argument principle (Deng,
 * Li and Lü 2007). The path goes round s = 0, which is a root if J is singular.
 */
function determinantTest(
  jacobian: Rows,
  orders: readonly number[],
  isSingular: boolean,
): Stability {
  const norm = normOf(jacobian);
  // Beside a singular J, every s^q has to stay above its rounding.
  const from = isSingular
    ? Math.max(...orders.map((q) => Math.log(1e-12 * norm) / q))
    : Math.min(...orders.map((q) => Math.log(1e-3 / normOf(inverted(jacobian))) / q));
  const to = Math.max(...orders.map((q) => Math.log(1e3 * norm) / q));
  if (!Number.isFinite(from + to)) return "marginal";
  const longest = 0.05 / Math.max(...orders);
  const rootsWithin = (angle: number): number => {
    const outer = orders.reduce((sum, q) => sum + q * angle, 0);
    const ray = turning((u) => phaseAt(jacobian, orders, u, angle), from, to, longest);
    const inner = turning((theta) => phaseAt(jacobian, orders, from, theta), 0, angle, longest);
    return Math.round((outer - ray - inner) / Math.PI);
  };
  const count = rootsWithin(Math.PI / 2);
  // A root on the imaginary axis must not hide one to the right of it.
  if (count > 0 || (Number.isNaN(count) && rootsWithin(Math.PI / 2 - 1e-6) > 0)) return "unstable";
  return count === 0 && !isSingular ? "stable" : "marginal";
}

/** Null where the Jacobian or an order has no value. */
export function stabilityOf(
  jacobian: Rows,
  spectrum: readonly Complex[],
  orders: readonly number[],
): Stability | null {
  if ([...orders, ...spectrum.map(modulus)].some(Number.isNaN)) return null;
  const largest = Math.max(0, ...spectrum.map(modulus));
  const areEqual = (some: readonly number[]): boolean => some.every((order) => order === some[0]);
  if (areEqual(orders)) return matignon(spectrum, orders[0] ?? 1, largest);
  // The determinant is the product of those of the irreducible blocks.
  const verdicts = diagonalBlocks(orders.length, (i, j) => jacobian[i]![j] !== 0).map((members) => {
    const block = members.map((i) => members.map((j) => jacobian[i]![j]!));
    const own = members.map((i) => orders[i]!);
    const values = eigenvalues(block);
    if (areEqual(own)) return matignon(values, own[0]!, largest);
    return determinantTest(
      block,
      own,
      values.some((value) => modulus(value) <= ROUNDING * largest),
    );
  });
  if (verdicts.includes("unstable")) return "unstable";
  return verdicts.includes("marginal") ? "marginal" : "stable";
}
