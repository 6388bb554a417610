// The linear equation x' = A₀ x + Σ Aₖ x(t − τₖ) at an equilibrium, and its characteristic
// function.
import { type Complex, complex, over, raised } from "../numerics/complex.js";
import { dot, type Rows, transposed } from "../numerics/dense.js";
import { logDeterminant } from "../numerics/determinant.js";
import type { Delays, Law, NumericSystem, Point } from "./numeric-system.js";
import { denseBlock, type Slopes } from "./slopes.js";

/** Lags that differ by less than this share are one. */
export const SAME_LAG = 1e-12;

export interface Linearised {
  /** A₀ + Σ Aₖ, the Jacobian of the model at rest. */
  readonly atRest: Rows;
  readonly orders: Point;
  readonly past: readonly { readonly lag: number; readonly matrix: Rows }[];
  /** The weights of each conservation law, by the row that it replaces. */
  readonly laws: ReadonlyMap<number, Point>;
}

export const distinctLags = ({ lags }: Delays): number[] =>
  [...lags].sort((a, b) => a - b).filter((lag, at, all) => !(lag - all[at - 1]! <= SAME_LAG * lag));

/** Of those that have a part at this equilibrium. */
export const longestLag = ({ past }: Linearised): number =>
  Math.max(
    0,
    ...past.map(({ lag, matrix }) => (matrix.some((row) => row.some(Boolean)) ? lag : 0)),
  );

export const isFractional = ({ orders }: Linearised): boolean =>
  orders.some((order) => order !== 1);

/** Among some states. `near` mends derivatives that exist only from one side. */
export function linearised(
  { slopes, delays, orders }: NumericSystem,
  x: Point,
  among: readonly number[],
  laws: readonly Law[],
  near: (slopes: Slopes) => Slopes,
): Linearised {
  const block = (own: Slopes): Rows => denseBlock(near(own), x, among);
  const rowOf = ({ pivot, weights }: Law): [number, Point] => [
    among.indexOf(pivot),
    among.map((state) => weights.get(state) ?? 0),
  ];
  return {
    atRest: block(slopes),
    orders: among.map((state) => orders[state]!),
    past: distinctLags(delays!).map((lag) => ({ lag, matrix: block(delays!.slopes(lag)) })),
    laws: new Map(laws.map(rowOf)),
  };
}

export const isDefined = ({ atRest, past, orders }: Linearised): boolean =>
  past.every(({ lag }) => lag >= 0 && lag < Infinity) &&
  [[orders], atRest, ...past.map(({ matrix }) => matrix)].flat(2).every(Number.isFinite);

/** A₀, the derivatives by the present states. */
export function presentOf({ atRest, past }: Linearised): number[][] {
  return atRest.map((row, i) =>
    row.map((whole, j) => {
      const entry = past.reduce((left, { matrix }) => left - matrix[i]![j]!, whole);
      return Math.abs(entry) < 1e-14 * Math.abs(whole) ? 0 : entry;
    }),
  );
}

/** The states whose past is read. */
export const delayedColumns = ({ atRest, past }: Linearised): number[] =>
  [...atRest.keys()].filter((j) => past.some(({ matrix }) => matrix.some((row) => row[j] !== 0)));

/** 1 − exp(−λτ), with all its digits near λ = 0. */
function shortfall({ re, im }: Complex, lag: number): Complex {
  const size = Math.exp(-re * lag);
  const half = Math.sin((im * lag) / 2);
  return complex(2 * size * half * half - Math.expm1(-re * lag), size * Math.sin(im * lag));
}

/**
 * Makes the function log det(λ^q − A₀ − Σ Aₖ exp(−λτₖ)). A conservation law w gives that a root at
 * 0, which says nothing of stability. So its row is replaced by w times the matrix, over λ^q.
 */
export function characteristicOf({
  atRest,
  past,
  laws,
  orders,
}: Linearised): (at: Complex) => Complex {
  const size = atRest.length;
  const constant = atRest.flatMap((row, i) => laws.get(i) ?? row.map((entry) => -entry));
  const terms = past.map(({ lag, matrix }) => {
    const columns = transposed(matrix);
    const rows = matrix.map((row, i) =>
      laws.has(i) ? columns.map((column) => dot(laws.get(i)!, column)) : row,
    );
    return { lag, entries: Float64Array.from(rows.flat()) };
  });
  const re = new Float64Array(size * size);
  const im = new Float64Array(size * size);
  return (at) => {
    re.set(constant);
    im.fill(0);
    for (const { lag, entries } of terms) {
      const plain = shortfall(at, lag);
      const ofLaw = (order: number): Complex =>
        at.re === 0 && at.im === 0
          ? complex(order === 1 ? lag : 0)
          : over(plain, raised(at, order));
      for (let i = 0; i < size; i++) {
        const factor = laws.has(i) ? ofLaw(orders[i]!) : plain;
        for (let place = i * size; place < (i + 1) * size; place++) {
          re[place]! += factor.re * entries[place]!;
          im[place]! += factor.im * entries[place]!;
        }
      }
    }
    for (let i = 0; i < size; i++) {
      if (laws.has(i)) continue;
      const power = raised(at, orders[i]!);
      re[i * size + i]! += power.re;
      im[i * size + i]! += power.im;
    }
    return logDeterminant(re, im, size);
  };
}
