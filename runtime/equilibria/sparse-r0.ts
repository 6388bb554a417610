import type { Point, Transmission } from "./numeric-system.js";
import { type Entries, sparseBlock, SparseMatrix } from "./slopes.js";

const POWER_ROUNDS = 300;
const MAX_BISECTIONS = 200;
const PRECISION = 1e-13;

/** F and V at a disease-free point, in time and memory that grow only with the number of terms. */
export class SparseGeneration {
  readonly V: Entries;
  /** Whether V has positive pivots, which make its inverse non-negative if its signs are right. */
  readonly hasPositivePivots: boolean;
  readonly hasNonNegativeF: boolean;
  private readonly among: ReadonlySet<number>;
  private readonly transitions: SparseMatrix;
  /** The unknowns are the states, then the shared sums of V, then those of F. */
  private readonly firstSumOfF: number;
  private readonly size: number;
  /** F's cells. Flat arrays keep the power iteration quick, which Rt repeats at every time. */
  private readonly rowsOfF: number[];
  private readonly columnsOfF: number[];
  private readonly valuesOfF: number[];

  constructor(
    private readonly system: Transmission,
    private readonly x: Point,
  ) {
    this.among = new Set(system.infected);
    this.firstSumOfF = x.length + system.transitions.sharedSums;
    this.size = this.firstSumOfF + system.newInfections.sharedSums;
    this.V = sparseBlock(system.transitions, x, this.among, -1);
    this.transitions = new SparseMatrix(this.firstSumOfF, this.among, this.V);
    this.hasPositivePivots = this.transitions.factor(this.V);
    const cells: { row: number; column: number; value: number }[] = [];
    this.negatedF(1)((row, column, value) => {
      if (value !== 0) cells.push({ row, column, value: -value });
    });
    // A sum refers only to states and earlier sums, so the sums come first, in their order.
    const turn = (row: number): number => (row < x.length ? this.size : row);
    cells.sort((a, b) => turn(a.row) - turn(b.row));
    this.rowsOfF = cells.map(({ row }) => row);
    this.columnsOfF = cells.map(({ column }) => column);
    this.valuesOfF = cells.map(({ value }) => value);
    this.hasNonNegativeF = this.valuesOfF.every((value) => value >= 0);
  }

  private negatedF(scale: number): Entries {
    return sparseBlock(this.system.newInfections, this.x, this.among, -scale, this.firstSumOfF);
  }

  private timesK(vector: Float64Array): Float64Array {
    const inner = new Float64Array(this.size);
    const image = new Float64Array(vector.length);
    inner.set(this.transitions.solve(vector));
    const { rowsOfF, columnsOfF, valuesOfF } = this;
    for (let k = 0; k < valuesOfF.length; k++) {
      const row = rowsOfF[k]!;
      (row < image.length ? image : inner)[row]! += valuesOfF[k]! * inner[columnsOfF[k]!]!;
    }
    return image;
  }

  /** The spectral radius of a non-negative F V⁻¹. Power iteration closes in from both sides. */
  radius(): number {
    const vector = this.timesK(Float64Array.from(this.x, (_, i) => Number(this.among.has(i))));
    let low = 0;
    let high = 0;
    for (let round = 0; round < POWER_ROUNDS; round++) {
      const image = this.timesK(vector);
      low = Infinity;
      high = 0;
      for (let i = 0; i < image.length; i++) {
        if (!(vector[i]! > 0)) continue;
        low = Math.min(low, image[i]! / vector[i]!);
        high = Math.max(high, image[i]! / vector[i]!);
      }
      if (high - low <= PRECISION * high) return high;
      // Adding the vector itself keeps host and vector from taking turns for ever.
      for (let i = 0; i < image.length; i++) vector[i] = (image[i]! / high + vector[i]! / 2) / 1.5;
    }
    return this.bisected(low, high);
  }

  /** Weak coupling makes that slow. But V − F/s is an M-matrix exactly when s is above R0. */
  private bisected(low: number, high: number): number {
    const pencilAt =
      (s: number): Entries =>
      (put) => {
        this.V(put);
        this.negatedF(1 / s)(put);
      };
    const pencil = new SparseMatrix(this.size, this.among, pencilAt(1));
    for (let round = 0; round < MAX_BISECTIONS && high - low > PRECISION * high; round++) {
      const middle = (low + high) / 2;
      if (pencil.factor(pencilAt(middle))) high = middle;
      else low = middle;
    }
    return high;
  }
}
