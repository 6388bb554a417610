import type { Problem } from "../core/problem.js";
import { Pattern, type Put, SparseLu } from "../numerics/sparse.js";

/** I − share·a·J, the Jacobian of x − a·f(x), in factors. */
export class InstantMatrix {
  /** The sign of its determinant, which is 0 if it is singular. */
  sign = 0;
  /** Of its pivots, the least size and whether all are positive. */
  leastPivot = 0;
  hasPositivePivots = false;
  private readonly pattern: Pattern;
  private readonly factors: SparseLu;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private entry = 0;
  private share = 0;

  constructor(private readonly problem: Problem) {
    const { size, sharedSums, partials } = problem.kernel;
    const unknowns = size + sharedSums;
    this.pattern = new Pattern(unknowns, (put) => partials(problem.t, problem.y, problem.p, put));
    this.factors = new SparseLu(this.pattern);
    this.re = new Float64Array(unknowns);
    this.im = new Float64Array(unknowns);
  }

  /** The rows after those of the states define the shared sums. */
  private readonly put: Put = (row, _column, slope) => {
    const { a } = this.problem.values;
    const slot = this.pattern.slots[this.entry++]!;
    const weight = row < a.length ? this.share * a[row]! : 1;
    if (Number.isFinite(slope)) this.factors.re[slot]! -= weight * slope;
  };

  factorAt(x: Float64Array, share: number): void {
    const { problem, factors, pattern } = this;
    for (let slot = 0; slot < pattern.length; slot++) {
      factors.re[slot] = slot < pattern.size ? 1 : 0;
      factors.im[slot] = 0;
    }
    this.entry = 0;
    this.share = share;
    problem.kernel.partials(problem.t, x, problem.p, this.put);
    factors.factor();
    this.sign = 1;
    this.leastPivot = Infinity;
    this.hasPositivePivots = true;
    for (let k = 0; k < pattern.size; k++) {
      const pivot = 1 / factors.re[k]! || 0;
      this.sign *= Math.sign(pivot);
      this.leastPivot = Math.min(this.leastPivot, Math.abs(pivot));
      this.hasPositivePivots &&= pivot > 0;
    }
  }

  /** Solves in place. */
  solve(vector: Float64Array): Float64Array {
    const { re, im } = this;
    const { turnOf } = this.pattern;
    re.fill(0);
    im.fill(0);
    for (let i = 0; i < vector.length; i++) re[turnOf[i]!] = vector[i]!;
    this.factors.solve(re, im);
    for (let i = 0; i < vector.length; i++) vector[i] = re[turnOf[i]!]!;
    return vector;
  }
}
