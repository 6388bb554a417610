// Stability under the fractional derivatives other than Caputo's.
import { type Complex, complex, minus, modulus, over, scaled } from "../numerics/complex.js";
import { inverted, multiplied, pick, type Rows } from "../numerics/dense.js";
import { diagonalBlocks, eigenvalues } from "../numerics/eigen.js";
import { bisect } from "../numerics/roots.js";
import type { NumericOperator, NumericSystem } from "./numeric-system.js";
import { criticalOrderOf, type Stability, stabilityOf } from "./stability.js";

/** How near a·λ may come to 1 before the equations count as singular. */
const AT_POLE = 1e-10;
const LOWEST_ORDER = 1e-3;
const ORDERS_TRIED = 32;

export const LINEAR_TEST =
  "Stability is only by a linear test: a fractal-fractional equation is not autonomous, " +
  "and no theorem is known that carries the verdict over to the nonlinear model.";
export const PAST_POLE =
  "A real eigenvalue at an equilibrium exceeds 1/a, where a = (1 - order)/M. " +
  "It makes nothing grow, but that comes from the kernel and not from the model. A jump at the " +
  "start reverses the sign of a small disturbance there, so that a state may turn negative.";

export interface OperatorVerdict {
  readonly stability: Stability | null;
  readonly caveat?: string;
}

/** Whether a state follows its rate at once, as it does under a bounded kernel. */
export const hasInstantPart = ({ operator }: NumericSystem): boolean =>
  !!operator?.a.some((a) => a > 0);

/**
 * The roots of det(diag(s^q/(a·s^q + b)) − J) are those of det(diag(s^q) − B·J·(I − A·J)⁻¹), which
 * is Caputo's equation. At one order an eigenvalue λ becomes b·λ/(1 − a·λ).
 */
function ofBlock(
  { a, b }: NumericOperator,
  block: Rows,
  states: readonly number[],
): { matrix: Rows; instant: Complex[] } {
  const instant = block.map((row, i) => row.map((entry) => a[states[i]!]! * entry));
  const shifted = instant.map((row, i) => row.map((entry, j) => Number(i === j) - entry));
  const weighted = block.map((row, i) => row.map((entry) => b[states[i]!]! * entry));
  return {
    matrix: multiplied(weighted, inverted(shifted)),
    instant: eigenvalues(instant),
  };
}

/** `states` are those of the Jacobian's rows. */
export function stabilityUnder(
  operator: NumericOperator,
  jacobian: Rows,
  spectrum: readonly Complex[],
  states: readonly number[],
): OperatorVerdict {
  const powers = states.map((state) => operator.powers[state]!);
  if (operator.name === "fractal_fractional")
    return { stability: stabilityOf(jacobian, spectrum, powers), caveat: LINEAR_TEST };
  const weights = states.map((state) => operator.a[state]! + operator.b[state]!);
  if (![...weights, ...spectrum.map(modulus)].every(Number.isFinite)) return { stability: null };

  // The determinant is the product of those of the irreducible blocks.
  const matrix = jacobian.map((row) => row.map(() => 0));
  const instant: Complex[] = [];
  for (const members of diagonalBlocks(states.length, (i, j) => jacobian[i]![j] !== 0)) {
    const own = members.map((i) => states[i]!);
    const block = ofBlock(operator, pick(jacobian, members), own);
    members.forEach((i, row) =>
      members.forEach((j, k) => (matrix[i]![j] = block.matrix[row]![k]!)),
    );
    instant.push(...block.instant);
  }
  if (instant.some((value) => modulus(minus(value, complex(1))) < AT_POLE))
    return { stability: "marginal" };
  const stability = stabilityOf(matrix, eigenvalues(matrix), powers);
  const isPastPole = instant.some(({ re, im }) => im === 0 && re > 1);
  return isPastPole ? { stability, caveat: PAST_POLE } : { stability };
}

/**
 * The common order below which a bounded kernel makes an equilibrium stable. `systemAt` gives the
 * system at such an order, since M may depend on it. The eigenvalues are held.
 */
export function boundedCriticalOrder(
  spectrum: readonly Complex[],
  systemAt: (order: number) => NumericSystem,
): number | null {
  if (spectrum.length === 0) return null;
  const ordinary = criticalOrderOf(spectrum);
  // Eigenvalues on the left are stable at every order, and one at 0 is so at none.
  if (ordinary > 1 || spectrum.some((value) => modulus(value) === 0)) return ordinary;
  const margin = (order: number): number => {
    const { operator, active } = systemAt(order);
    const a = operator?.a[active[0]!] ?? 0;
    const power = operator?.powers[active[0]!] ?? 1;
    const mapped = spectrum.map((value) => over(value, minus(complex(1), scaled(value, a))));
    return criticalOrderOf(mapped) - power;
  };
  if (!(margin(LOWEST_ORDER) > 0)) return 0;
  for (let step = 1; step <= ORDERS_TRIED; step++) {
    const low = Math.max(LOWEST_ORDER, (step - 1) / ORDERS_TRIED);
    const high = step / ORDERS_TRIED;
    if (margin(high) <= 0) return bisect(margin, low, high);
  }
  return 1;
}
