// Counts the characteristic roots to the right of a line, by the argument principle.
import { type Complex, complex, minus, modulus, over, plus, raised } from "../numerics/complex.js";
import type { Rows } from "../numerics/dense.js";
import {
  characteristicOf,
  isDefined,
  isFractional,
  type Linearised,
  longestLag,
  presentOf,
} from "./delay-matrix.js";
import type { Stability } from "./stability.js";

/** A step along the contour may change the logarithm of the function by this much. */
const MAX_CHANGE = 0.5;
/** The multiplications that one equilibrium's verdict may take, and so may its roots. */
const WORK = 6e8;
/**
 * A root this near to the axis, as a share of the fastest rate, is on it. The second is for noise.
 */
const MARGINS = [1e-12, 1e-7];
/** This far from 0, rounding does not change the sign of the function. */
const CLEAR = 1e-5;

/** What is left for one or more counts. Once it is spent, they give NaN. */
export interface Budget {
  work: number;
}

export const budgetOf = (shares = 1): Budget => ({ work: shares * WORK });

/** Whether a matrix with no positive entry off its diagonal is an M-matrix. It is used up. */
function hasPositivePivots(rows: number[][]): boolean {
  return rows.every((pivot, k) => {
    for (let i = k + 1; i < rows.length; i++) {
      const factor = rows[i]![k]! / pivot[k]!;
      if (factor !== 0) for (let j = k; j < rows.length; j++) rows[i]![j]! -= factor * pivot[j]!;
    }
    return pivot[k]! > 0;
  });
}

export class RootCounter {
  readonly logAt: (at: Complex) => Complex;
  /** Where the last contour came nearest to a root, for its frequency. */
  private nearest: Complex | undefined;
  private readonly present: Rows;
  private readonly diagonal: readonly number[];

  constructor(
    readonly linear: Linearised,
    private readonly budget: Budget = budgetOf(),
  ) {
    const logAt = characteristicOf(linear);
    const size = linear.atRest.length;
    const cost = size ** 3 / 3 + linear.past.length * size ** 2 + 500;
    this.logAt = (at) => {
      budget.work -= cost;
      return logAt(at);
    };
    this.present = presentOf(linear);
    this.diagonal = this.present.map((row, i) => row[i]!);
  }

  /**
   * Every root to the right of the line lies within this distance of where it meets the real axis.
   * Further out the matrix is diagonally dominant, in some units of the states.
   */
  radius(line: number): number {
    const { past, orders } = this.linear;
    const sizes = this.present.map((row, i) =>
      row.map((entry, j) =>
        past.reduce(
          (sum, { lag, matrix }) => sum + (Math.abs(matrix[i]![j]!) * Math.exp(-line * lag) || 0),
          i === j ? 0 : Math.abs(entry),
        ),
      ),
    );
    const gaps = this.diagonal.map((entry) => (isFractional(this.linear) ? 0 : line) - entry);
    const excludes = (radius: number): boolean => {
      const least = gaps.map((gap, i) => {
        const power = radius ** orders[i]!;
        return gap >= 0 ? Math.hypot(power, gap) : power + gap;
      });
      return hasPositivePivots(
        sizes.map((row, i) => row.map((size, j) => (i === j ? least[i]! : 0) - size)),
      );
    };
    if (excludes(0)) return 0;
    const sums = sizes.map((row, i) => row.reduce((a, b) => a + b, Math.abs(gaps[i]!)));
    let radius = 1.5 * Math.max(...sums.map((sum, i) => sum ** (1 / orders[i]!))) || 1;
    for (let round = 0; round < 100 && excludes(radius / 2); round++) radius /= 2;
    return 1.1 * radius;
  }

  /**
   * NaN if the line meets a root, or the budget runs out. `first` is the length of the first step.
   */
  count(line: number, first: number): number {
    const radius = this.radius(line);
    if (radius === 0) return 0;
    const longest = Math.min(radius / 8, MAX_CHANGE / longestLag(this.linear));
    const length = radius * (1 + Math.PI / 2);
    if (!((500 * length) / longest < this.budget.work)) return NaN;
    // Up the line, and back to the real axis on a circle. The lower half mirrors that.
    const pointAt = (along: number): Complex => {
      const angle = (length - along) / radius;
      if (along <= radius) return complex(line, along);
      return complex(line + radius * Math.cos(angle), radius * Math.sin(angle));
    };
    const levelled = this.levelled(line, radius);
    let last = levelled(pointAt(0));
    let turned = 0;
    let steepest = 0;
    for (let along = 0, step = Math.min(first, longest); along < length;) {
      if (this.budget.work < 0 || step < 1e-15 * along + 1e-4 * first) return NaN;
      const end = Math.min(along + step, length);
      const next = levelled(pointAt(end));
      const turn = Math.atan2(Math.sin(next.im - last.im), Math.cos(next.im - last.im));
      const change = Math.hypot(next.re - last.re, turn);
      if (!(change <= MAX_CHANGE)) {
        step /= 3;
        continue;
      }
      const steepness = end <= radius ? (end * change) / step : 0;
      if (steepness > steepest) [steepest, this.nearest] = [steepness, pointAt(end)];
      [along, last, turned] = [end, next, turned + turn];
      step = Math.min(longest, step * Math.min(2, (0.7 * MAX_CHANGE) / change));
    }
    return Math.round(-turned / Math.PI) + 0;
  }

  /** The logarithm over a polynomial with roots left of the line. Few steps then follow it. */
  private levelled(line: number, radius: number): (at: Complex) => Complex {
    const { laws, orders } = this.linear;
    const shift = isFractional(this.linear) ? 0 : line;
    const factors = this.diagonal
      .map((entry, row) => ({
        order: orders[row]!,
        offset: (Math.abs(entry - shift) || radius) - shift,
      }))
      .filter((_, row) => !laws.has(row));
    return (at) => {
      let { re, im } = this.logAt(at);
      for (const { order, offset } of factors) {
        const power = raised(at, order);
        re -= Math.log((power.re + offset) ** 2 + power.im ** 2) / 2;
        im -= Math.atan2(power.im, power.re + offset);
      }
      return complex(re, im);
    };
  }

  /** The fastest rate that bears on stability. */
  scale(): number {
    const rates = this.diagonal.map(
      (entry, row) => Math.abs(entry) ** (1 / this.linear.orders[row]!),
    );
    return Math.max(this.radius(0), ...rates);
  }

  /** The roots right of the imaginary axis, with (-1) or without (1) those that are on it. */
  countBeside(side: -1 | 1, margin: number = MARGINS[0]!): number {
    const scale = this.scale();
    if (!isFractional(this.linear)) return this.count(side * margin * scale, (margin * scale) / 4);
    // A power has its cut left of 0, so the contour keeps to the axis and fails on a root there.
    const first = scale * margin ** (1 / Math.min(...this.linear.orders));
    return this.count(side > 0 ? first : 0, first / 4);
  }

  /** The root next to a point, by the secant method, if that converges. */
  refined(start: Complex, spread: number): Complex | undefined {
    let before = plus(start, complex(spread));
    let here = start;
    let logBefore = this.logAt(before);
    for (let round = 0; round < 40; round++) {
      const logHere = this.logAt(here);
      if (logHere.re === -Infinity) return here;
      const { re, im } = minus(logBefore, logHere);
      const size = Math.exp(Math.min(re, 100));
      const step = over(
        minus(here, before),
        complex(1 - size * Math.cos(im), -size * Math.sin(im)),
      );
      if (!Number.isFinite(modulus(step))) return undefined;
      [before, logBefore, here] = [here, logHere, minus(here, step)];
      if (modulus(step) <= 1e-11 * modulus(here) + 1e-7 * spread) return here;
    }
    return undefined;
  }

  /** After a count next to the imaginary axis, the oscillating root that is nearest to it. */
  leastDamped(): Complex | undefined {
    return this.nearest && this.refined(this.nearest, 1e-6 * this.nearest.im);
  }

  /** Null where the rates have no derivative, or the count would take too long. */
  stability(): Stability | null {
    if (!isDefined(this.linear)) return null;
    // Far out on the real axis the function is positive, so a negative value shows a root.
    if (Math.cos(this.logAt(complex(CLEAR * this.scale())).im) < 0) return "unstable";
    for (const margin of MARGINS) {
      const near = this.countBeside(-1, margin);
      if (near === 0) return "stable";
      const beyond = this.countBeside(1, margin);
      if (beyond > 0) return "unstable";
      if (beyond === 0 && (near > 0 || isFractional(this.linear))) return "marginal";
    }
    return null;
  }
}
