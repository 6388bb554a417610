import { allFinite, type Problem } from "../core/problem.js";
import { InstantMatrix } from "./instant-matrix.js";

const MAX_ITERATIONS = 12;
/** Newton's method ends with a correction of this share of a state and of its term a·f. */
const SETTLED = 1e-11;
const SHORTEST_STRIDE = 1e-13;
const MAX_STRIDES = 2000;
/** A root that has grown by this factor where it is lost has a pole there, and not a fold. */
const POLE = 1e6;

/**
 * With a bounded kernel x = u + a·f(x), and only u is continuous. So x jumps at the start, and
 * wherever f does. This finds where it lands.
 */
export class InstantPart {
  /** The f of the term a·f that the problem's states hold. */
  readonly rates: Float64Array;
  readonly matrix: InstantMatrix;

  constructor(private readonly problem: Problem) {
    this.rates = new Float64Array(problem.y.length);
    this.matrix = new InstantMatrix(problem);
  }

  ratesAt(x: Float64Array): Float64Array {
    const { problem } = this;
    const rates = new Float64Array(x.length);
    problem.kernel.rhs(problem.t, x, problem.p, rates);
    problem.evaluations++;
    return rates;
  }

  /** To first order, the jump of the states if f becomes this. */
  linearJump(rates: Float64Array): Float64Array {
    this.matrix.factorAt(this.problem.y, 1);
    return this.matrix.solve(this.pushOf(rates));
  }

  /**
   * The root of x = y + share·a·(f(x) − rates) at share 1, followed from y at share 0. Only a
   * pole is passed, as that of a linear equation with an eigenvalue above 1/a.
   */
  followRoot(): Float64Array {
    const { y, tolerance } = this.problem;
    let x: Float64Array = y;
    let tangent = this.pushOf(this.ratesAt(y));
    let share = 0;
    for (let k = 0, stride = 1; k < MAX_STRIDES && stride > SHORTEST_STRIDE; k++) {
      const next = Math.min(1, share + stride);
      const root = this.newton(x, next);
      const onward = root && this.matrix.solve(this.pushOf(this.ratesAt(root)));
      if (!root || !onward || this.matrix.sign <= 0 || goesBack(x, root, tangent, onward)) {
        stride /= 4;
        continue;
      }
      if (next === 1) return root;
      [x, tangent, share] = [root, onward, next];
      stride *= 2;
    }
    const hasPole = x.some((value) => Math.abs(value) > POLE * tolerance.scale);
    return hasPole ? this.nearestRoot() : this.failAsSingular();
  }

  nearestRoot(): Float64Array {
    return this.newton(this.problem.y, 1) ?? this.failAsSingular();
  }

  failAsSingular(): never {
    this.problem.fail(
      "singular-kernel",
      "det(I - a*J) reaches 0, where a = (1 - order)/M and J is the Jacobian, " +
        "so the equation of this derivative has no solution that goes on",
      "A growth rate has reached 1/a. Use an order nearer to 1, or the Caputo derivative.",
    );
  }

  private pushOf(rates: Float64Array): Float64Array {
    const { a } = this.problem.values;
    return rates.map((rate, i) => (a[i] ? a[i] * (rate - this.rates[i]!) : 0));
  }

  /** Undefined unless each correction is well below the one before. */
  private newton(guess: Float64Array, share: number): Float64Array | undefined {
    const { y, values } = this.problem;
    const x = guess.slice();
    for (let k = 0, before = Infinity; k < MAX_ITERATIONS; k++) {
      const push = this.pushOf(this.ratesAt(x));
      this.matrix.factorAt(x, share);
      const correction = this.matrix.solve(push.map((own, i) => y[i]! - x[i]! + share * own));
      if (!allFinite(correction)) return undefined;
      let length = 0;
      let isSettled = true;
      for (let i = 0; i < x.length; i++) {
        x[i]! += correction[i]!;
        const size = Math.abs(x[i]!) + Math.abs(y[i]!) + values.a[i]! * Math.abs(this.rates[i]!);
        length = Math.max(length, Math.abs(correction[i]!));
        isSettled &&= Math.abs(correction[i]!) <= SETTLED * size;
      }
      if (isSettled) return x;
      const isRounding = length <= SETTLED * this.problem.tolerance.scale;
      if (length > before / 2 && !isRounding) return undefined;
      if (isRounding && k === MAX_ITERATIONS - 1) return x;
      before = length;
    }
    return undefined;
  }
}

/** Whether a state has moved against its direction at both ends, as it does across a pole. */
function goesBack(
  from: Float64Array,
  to: Float64Array,
  tangent: Float64Array,
  onward: Float64Array,
): boolean {
  return to.some((value, i) => {
    const change = value - from[i]!;
    const isFelt = Math.abs(change) > SETTLED * Math.abs(value);
    return isFelt && change * tangent[i]! < 0 && change * onward[i]! < 0;
  });
}
