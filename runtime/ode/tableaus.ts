import type { Kernel, March, Trial } from "../core/kernel.js";
import type { EmbeddedMethod, FixedMethod } from "../core/methods.js";

/** An explicit Runge-Kutta method. Row s of `a` belongs to stage s + 1, counting from 0. */
export interface Tableau {
  readonly a: readonly (readonly number[])[];
  readonly c: readonly number[];
  readonly b: readonly number[];
  /** The weights of the error estimate. */
  readonly e?: readonly number[];
}

// A function, since a bundler would keep the divisions of a plain table that nothing uses.
const tableaus = (): Readonly<Record<FixedMethod | EmbeddedMethod, Tableau>> => ({
  euler: { a: [], c: [0], b: [1] },
  heun: { a: [[1]], c: [0, 1], b: [1 / 2, 1 / 2] },
  rk3: { a: [[1 / 2], [-1, 2]], c: [0, 1 / 2, 1], b: [1 / 6, 2 / 3, 1 / 6] },
  rk4: {
    a: [[1 / 2], [0, 1 / 2], [0, 0, 1]],
    c: [0, 1 / 2, 1 / 2, 1],
    b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  },
  // Fehlberg (1969), advancing with the fifth-order result.
  rkf45: {
    a: [
      [1 / 4],
      [3 / 32, 9 / 32],
      [1932 / 2197, -7200 / 2197, 7296 / 2197],
      [439 / 216, -8, 3680 / 513, -845 / 4104],
      [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
    ],
    c: [0, 1 / 4, 3 / 8, 12 / 13, 1, 1 / 2],
    b: [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55],
    e: [1 / 360, 0, -128 / 4275, -2197 / 75240, 1 / 50, 2 / 55],
  },
  // Tsitouras (2011). The last stage is the first of the next step.
  tsit5: {
    a: [
      [0.161],
      [-0.008480655492356989, 0.335480655492357],
      [2.8971530571054935, -6.359448489975075, 4.3622954328695815],
      [5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525],
      [
        5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
        -0.028269050394068383,
      ],
      [
        0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
        2.324710524099774,
      ],
    ],
    c: [0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1],
    b: [
      0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
      2.324710524099774, 0,
    ],
    e: [
      -0.001780011052225777,
      -0.0008164344596567469,
      0.007880878010261995,
      -0.1447110071732629,
      0.5823571654525552,
      -0.45808210592918697,
      1 / 66,
    ],
  },
});

export const TABLEAUS = /* @__PURE__ */ tableaus();

function combine(weights: readonly number[], h: number, k: Float64Array, into: Float64Array): void {
  const size = into.length;
  for (let stage = 0; stage < weights.length; stage++) {
    const weight = h * weights[stage]!;
    if (weight !== 0)
      for (let i = 0, at = stage * size; i < size; i++, at++) into[i] = into[i]! + weight * k[at]!;
  }
}

/** A step over arrays, for models too large to have the stages written out. */
export function arrayTrial(
  { size, rhs }: Pick<Kernel, "size" | "rhs">,
  { a, b, c, e = [] }: Tableau,
): Trial {
  const slopes = new Float64Array(size);
  return (t, h, y, p, k, next, error) => {
    for (let stage = 1; stage <= c.length; stage++) {
      next.set(y);
      combine(a[stage - 1] ?? b, h, k, next);
      if (stage === c.length) break;
      rhs(t + c[stage]! * h, next, p, slopes);
      k.set(slopes, stage * size);
    }
    combine(e, h, k, error.fill(0));
  };
}

export function arrayMarch(kernel: Kernel, tableau: Tableau): March {
  const trial = arrayTrial(kernel, tableau);
  const k = new Float64Array(kernel.size * tableau.c.length);
  const first = k.subarray(0, kernel.size);
  const next = new Float64Array(kernel.size);
  const unused = new Float64Array(0);
  return (t, h, steps, y, p) => {
    for (let n = 0; n < steps; n++) {
      kernel.rhs(t + n * h, y, p, first);
      trial(t + n * h, h, y, p, k, next, unused);
      y.set(next);
    }
  };
}
