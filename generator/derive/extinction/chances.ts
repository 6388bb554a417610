// The least fixed point of the offspring's generating functions. Newton's method climbs to it
// from 0 without overshooting, also at R0 = 1 (Esparza, Kiefer and Luttenberger 2010).
import { type Entries, SparseMatrix } from "../../../runtime/equilibria/slopes.js";
import { range } from "../../algebra/matrix.js";
import type { Process } from "./process.js";

const MAX_ROUNDS = 400;
/** A smaller chance to last is rounding noise. */
const NO_CHANCE = 1e-14;
/** Keeps the matrix regular where cases only ever turn into each other. */
const DIAGONAL = 1 + 4 * Number.EPSILON;

/** For one case of each type. Both are kept, since either may be too small for 1 − the other. */
export class Chances {
  readonly dies: Float64Array;
  readonly lasts: Float64Array;

  constructor(types: number, dies: 0 | 1) {
    this.dies = new Float64Array(types).fill(dies);
    this.lasts = new Float64Array(types).fill(1 - dies);
  }

  /** The logarithm of the chance that the lines of all these cases die out. */
  logOf(cases: Iterable<readonly [type: number, count: number]>): number {
    let sum = 0;
    for (const [type, count] of cases) {
      const dies = this.dies[type]!;
      if (count > 0) sum += count * (dies < 0.5 ? Math.log(dies) : Math.log1p(-this.lasts[type]!));
    }
    return sum;
  }

  raise(type: number, by: number): void {
    const dies = this.dies[type]! + by;
    const lasts = this.lasts[type]! - by < NO_CHANCE ? 0 : this.lasts[type]! - by;
    this.dies[type] = dies < 0.5 ? dies : 1 - lasts;
    this.lasts[type] = dies < 0.5 ? 1 - dies : lasts;
  }
}

/** For each type, the rate at which a case gives rise to single cases whose lines last. */
function lastingBirths({ types, sharedSums, births }: Process, { lasts }: Chances): Float64Array {
  const rates = new Float64Array(types + sharedSums);
  for (const { from, to, rate } of births) rates[from]! += rate * (to < types ? lasts : rates)[to]!;
  return rates;
}

/** How fast each chance to die out would still rise, as in Kolmogorov's backward equation. */
function residuals(process: Process, chances: Chances, births: Float64Array): Float64Array {
  const { dies, lasts } = chances;
  const rises = dies.map((chance, type) => -chance * births[type]!);
  for (const { parent, rate, offspring } of process.branchings) {
    const log = chances.logOf(offspring);
    const gain =
      dies[parent]! < 0.5 ? Math.exp(log) - dies[parent]! : Math.expm1(log) + lasts[parent]!;
    rises[parent]! += rate * gain;
  }
  return rises.map((rise, type) => (lasts[type] === 0 ? 0 : rise));
}

/** Minus the residuals' Jacobian. A type that surely dies out is left as it is. */
function slopesOf(process: Process, chances: Chances, births: Float64Array): Entries {
  const { types } = process;
  const { dies, lasts } = chances;
  return (putAny) => {
    const put: typeof putAny = (row, column, value) =>
      putAny(row, column, lasts[row] === 0 ? 0 : value);
    for (const type of range(types)) putAny(type, type, lasts[type] === 0 ? 1 : births[type]!);
    for (const { from, to, rate } of process.births)
      put(from, to, -rate * (from < types ? dies[from]! : 1));
    for (const { parent, rate, offspring } of process.branchings) {
      put(parent, parent, rate * DIAGONAL);
      for (const [type, count] of offspring) {
        const others = new Map(offspring).set(type, count - 1);
        put(parent, type, -rate * count * Math.exp(chances.logOf(others)));
      }
    }
  };
}

/** Undefined if the method does not settle. */
export function chancesOf(process: Process): Chances | undefined {
  const { types, sharedSums } = process;
  const chances = new Chances(types, 0);
  let matrix: SparseMatrix | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const births = lastingBirths(process, chances);
    const slopes = slopesOf(process, chances, births);
    matrix ??= new SparseMatrix(types + sharedSums, new Set(range(types)), slopes);
    matrix.factor(slopes);
    const steps = matrix.solve(residuals(process, chances, births)).subarray(0, types);
    if (!steps.every(Number.isFinite)) return undefined;
    const isSettled = steps.every((step, type) => {
      const dies = chances.dies[type]!;
      return step <= 1e-10 * Math.min(dies, chances.lasts[type]!) + 1e-15 * dies;
    });
    steps.forEach((step, type) => chances.raise(type, Math.max(step, 0)));
    if (isSettled) return chances;
  }
  return undefined;
}
