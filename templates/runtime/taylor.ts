import { TAYLOR_ORDER, type TaylorKernel } from "./kernel.js";
import type { AdaptiveStepper, Problem } from "./problem.js";
import { firstStep } from "./step-size.js";

const WIDTH = TAYLOR_ORDER + 1;
/** The last term is kept this far below the tolerance, since errors add up over steps. It costs a fifth more steps. */
const SAFETY = 0.05;

/** The polynomial that starts at c[at], in two halves that the processor works on side by side. */
function valueAt(c: Float64Array, at: number, x: number): number {
  const square = x * x;
  let even = c[at + TAYLOR_ORDER]!;
  let odd = c[at + TAYLOR_ORDER - 1]!;
  for (let k = at + TAYLOR_ORDER - 2; k > at; k -= 2) {
    even = even * square + c[k]!;
    odd = odd * square + c[k - 1]!;
  }
  return c[at]! + x * (odd + x * even);
}

/** The series of the model's own recurrences, restarted at every step. It is its own dense output. */
export class Taylor implements AdaptiveStepper {
  taken = 0.5;
  /** Set when there is no usable series, as at 0/0 or a root of 0. No step has been taken then. */
  hasFailed = false;
  private readonly c: Float64Array;
  private readonly next: Float64Array;
  private readonly rates: Float64Array;
  /** The coefficients are for powers of (time − origin)/unit, which keeps them near the size of the states. */
  private origin = 0.5;
  private unit = 0.5;
  private isFresh = true;

  constructor(
    private readonly problem: Problem,
    private readonly series: TaylorKernel,
  ) {
    this.c = new Float64Array(series.length);
    this.next = new Float64Array(problem.kernel.size);
    this.rates = new Float64Array(problem.kernel.size);
  }

  begin(): void {}

  restart(limit: number): void {
    const { problem } = this;
    problem.kernel.rhs(problem.t, problem.y, problem.p, this.rates);
    this.taken = 10 * firstStep(problem, this.rates, limit);
    this.hasFailed = false;
    this.isFresh = true;
  }

  /** How many units the series reaches, judged by its last two terms. */
  private reach(): number {
    const { c } = this;
    const { y, tolerance } = this.problem;
    let last = 0;
    let before = 0;
    for (let i = 0, at = TAYLOR_ORDER; i < y.length; i++, at += WIDTH) {
      const weight = 1 / (SAFETY * tolerance.allowed(i, Math.abs(y[i]!)));
      last = Math.max(last, Math.abs(c[at]!) * weight);
      before = Math.max(before, Math.abs(c[at - 1]!) * weight);
    }
    const reach = 1 / Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(last))));
    return before <= 8 * last * reach ? reach : (before / 8) ** (-1 / (TAYLOR_ORDER - 1));
  }

  /** Whether the polynomial still satisfies the equations at the end of the step. */
  private holdsAt(h: number): boolean {
    const { problem, c, next, rates } = this;
    const theta = h / this.unit;
    problem.kernel.rhs(problem.t + h, next, problem.p, rates);
    for (let i = 0; i < next.length; i++) {
      let slope = 0;
      for (let k = TAYLOR_ORDER; k > 0; k--) slope = slope * theta + k * c[WIDTH * i + k]!;
      const size = Math.max(Math.abs(next[i]!), Math.abs(problem.y[i]!));
      if (!(Math.abs(slope * theta - h * rates[i]!) <= WIDTH * (problem.tolerance.allowed(i, size) + 1e-14 * size))) return false;
    }
    return true;
  }

  advance(limit: number): void {
    const { problem, c, next } = this;
    const { t, y } = problem;
    const unit = (this.unit = this.taken);
    this.origin = t;
    this.series.expand(t, unit, y, problem.p, c);
    problem.evaluations++;
    let h = Math.min(unit * this.reach(), problem.longestStep, limit - t);
    // The last terms may vanish by chance. A step that leaps shows that, and is checked.
    const isChecked = this.isFresh || this.series.mayMislead || h > 2 * unit;
    for (let attempt = 0; attempt < 8 && h > 1e-15 * Math.abs(t) && h > 1e-200; attempt++, h /= 3) {
      let sum = 0;
      for (let i = 0; i < y.length; i++) sum += (next[i] = valueAt(c, WIDTH * i, h / unit)) * 0;
      if (sum !== 0 || (isChecked && !this.holdsAt(h))) continue;
      for (let i = 0; i < y.length; i++) y[i] = next[i]!;
      this.taken = h;
      this.isFresh = attempt > 0;
      return problem.finishStep(h, limit);
    }
    this.hasFailed = true;
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const theta = (time - this.origin) / this.unit;
    for (let i = 0; i < this.next.length; i++) into[at + i * stride] = valueAt(this.c, WIDTH * i, theta);
  }

  /** Fills some rows of a table at once, with each state's coefficients loaded only once. */
  tabulate(table: Float64Array, rows: number, from: number, to: number): void {
    const { c, origin } = this;
    const scale = 1 / this.unit;
    for (let i = 0, at = 0; i < this.next.length; i++, at += WIDTH) {
      const [c0, c1, c2, c3, c4, c5, c6, c7] = [c[at]!, c[at + 1]!, c[at + 2]!, c[at + 3]!, c[at + 4]!, c[at + 5]!, c[at + 6]!, c[at + 7]!];
      const [c8, c9, c10, c11, c12, c13] = [c[at + 8]!, c[at + 9]!, c[at + 10]!, c[at + 11]!, c[at + 12]!, c[at + 13]!];
      const [c14, c15, c16] = [c[at + 14]!, c[at + 15]!, c[at + 16]!];
      for (let row = from; row < to; row++) {
        const x = (table[row]! - origin) * scale;
        const x4 = x * x * (x * x);
        const low = c1 + x * c2 + x * x * (c3 + x * c4) + x4 * (c5 + x * c6 + x * x * (c7 + x * c8));
        const high = c9 + x * c10 + x * x * (c11 + x * c12) + x4 * (c13 + x * c14 + x * x * (c15 + x * c16));
        table[(i + 1) * rows + row] = c0 + x * (low + x4 * x4 * high);
      }
    }
  }
}
