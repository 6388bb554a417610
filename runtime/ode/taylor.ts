import { TAYLOR_DEGREE, type TaylorRecurrences } from "../core/kernel.js";
import type { AdaptiveStepper, Problem } from "../core/problem.js";
import { UNSET } from "../core/unset.js";
import { firstStep, MIN_STEP } from "./step-size.js";
import { type Polynomials, polynomialsIn, WIDTH } from "./taylor-polynomials.js";

/**
 * The last term is kept this far below the tolerance, since errors add up over steps. It costs a
 * fifth more steps.
 */
const SAFETY = 0.05;

const FEW_STATES = 16;
/** The last term but one may be this many times as large as the last. */
const TERM_RATIO = 8;
/** The first unit of time, in first steps of a Runge-Kutta method. */
const FIRST_UNIT = 10;
/** A step this many times as long as the one before is a leap. A failed step shrinks as much. */
const LEAP = 3;
const MAX_ATTEMPTS = 8;
/** Shares of a state, and of the time, that are lost in rounding. */
const STATE_ROUNDING = 1e-14;
const TIME_ROUNDING = 1e-15;

/** Views of one number's bits, and which of its two words holds the exponent on this machine. */
const BYTES = /* @__PURE__ */ new ArrayBuffer(8);
const FLOAT = /* @__PURE__ */ new Float64Array(BYTES);
const WORDS = /* @__PURE__ */ new Int32Array(BYTES);
const HIGH_WORD = /* @__PURE__ */ highWord();
const INVERSE_ROOTS = /* @__PURE__ */ inverseRoots();

function highWord(): number {
  FLOAT[0] = 1;
  return WORDS[1] ? 1 : 0;
}

/** For each exponent and first bit of the mantissa, the root of the largest number with them. */
function inverseRoots(): Float64Array {
  return Float64Array.from({ length: 4096 }, (_, bits) => {
    const largest = 2 ** ((bits >> 1) - 1023) * (bits & 1 ? 2 : 1.5);
    return largest ** (-1 / TAYLOR_DEGREE);
  });
}

/**
 * x^(−1/16) to within 3% and never above, looked up by the top bits of x. Every step has to wait
 * for it.
 */
function inverseRoot(x: number): number {
  FLOAT[0] = x;
  return INVERSE_ROOTS[(WORDS[HIGH_WORD]! >> 19) & 4095]!;
}

/**
 * The series of the model's own recurrences, restarted at every step. It is its own dense output.
 */
export class Taylor implements AdaptiveStepper {
  taken = UNSET;
  /** Set when there is no usable series, as at 0/0 or a root of 0. No step has been taken then. */
  hasFailed = false;
  private readonly c: Float64Array;
  private readonly polynomials: Polynomials;
  private readonly next: Float64Array;
  private readonly rates: Float64Array;
  /**
   * The coefficients are for powers of (time − origin)/unit, which keeps them near the size of the
   * states.
   */
  private origin = UNSET;
  private unit = UNSET;
  private isFresh = true;

  constructor(
    private readonly problem: Problem,
    private readonly series: TaylorRecurrences,
  ) {
    this.c = series.coefficients;
    this.polynomials = polynomialsIn(this.c, problem.kernel.size);
    this.next = new Float64Array(problem.kernel.size);
    this.rates = new Float64Array(problem.kernel.size);
  }

  begin(): void {}

  restart(limit: number): void {
    const { problem } = this;
    problem.rhs(problem.t, problem.y, problem.p, this.rates);
    this.taken = FIRST_UNIT * firstStep(problem, this.rates, limit);
    this.hasFailed = false;
    this.isFresh = true;
  }

  /** How many units the series reaches, judged by its last two terms. */
  private reach(): number {
    const { c } = this;
    const { y, tolerance } = this.problem;
    let last = 0;
    let before = 0;
    for (let i = 0, at = TAYLOR_DEGREE; i < y.length; i++, at += WIDTH) {
      const weight = 1 / (SAFETY * tolerance.allowed(i, Math.abs(y[i]!)));
      const ownLast = Math.abs(c[at]!) * weight;
      const ownBefore = Math.abs(c[at - 1]!) * weight;
      // Under a sixteenth root, a sum of a few is as good as their maximum, and quicker.
      if (i < FEW_STATES) {
        last += ownLast;
        before += ownBefore;
      } else {
        last = Math.max(last, ownLast);
        before = Math.max(before, ownBefore);
      }
    }
    const reach = inverseRoot(last);
    if (before <= TERM_RATIO * last * reach) return reach;
    return (before / TERM_RATIO) ** (-1 / (TAYLOR_DEGREE - 1));
  }

  /** Whether the polynomial still satisfies the equations at the end of the step. */
  private holdsAt(h: number): boolean {
    const { problem, c, next, rates } = this;
    const theta = h / this.unit;
    problem.rhs(problem.t + h, next, problem.p, rates);
    for (let i = 0; i < next.length; i++) {
      let slope = 0;
      for (let k = TAYLOR_DEGREE; k > 0; k--) slope = slope * theta + k * c[WIDTH * i + k]!;
      const size = Math.max(Math.abs(next[i]!), Math.abs(problem.y[i]!));
      const defect = Math.abs(slope * theta - h * rates[i]!);
      const allowed = WIDTH * (problem.tolerance.allowed(i, size) + STATE_ROUNDING * size);
      if (!(defect <= allowed)) return false;
    }
    return true;
  }

  advance(limit: number): void {
    const { problem, next } = this;
    const { t, y } = problem;
    if (!problem.hasSeries) {
      this.hasFailed = true;
      return;
    }
    const unit = this.taken;
    this.unit = unit;
    this.origin = t;
    this.series.expand(t, unit, y, problem.p);
    problem.evaluations++;
    const longest = problem.longestStep < limit - t ? problem.longestStep : limit - t;
    let theta = this.reach();
    let h = unit * theta;
    if (h >= longest) {
      h = longest;
      theta = h / unit;
    }
    // The last terms may vanish by chance. A step that leaps shows that, and is checked.
    const isChecked = this.isFresh || this.series.mayMislead || h > LEAP * unit;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++, h /= LEAP, theta /= LEAP) {
      if (!(h > TIME_ROUNDING * Math.abs(t) && h > MIN_STEP)) break;
      const isFinite = this.polynomials.evaluate(theta, next, 0, 1);
      if (!isFinite || (isChecked && !this.holdsAt(h))) continue;
      for (let i = 0; i < y.length; i++) y[i] = next[i]!;
      this.taken = h;
      this.isFresh = attempt > 0;
      return problem.finishStep(h, limit);
    }
    this.hasFailed = true;
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    this.polynomials.evaluate((time - this.origin) / this.unit, into, at, stride);
  }

  tabulate(table: Float64Array, rows: number, from: number, to: number): boolean {
    return this.polynomials.tabulate(table, rows, from, to, this.origin, 1 / this.unit);
  }
}
