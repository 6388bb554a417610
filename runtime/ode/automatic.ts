import { type AdaptiveStepper, type Problem, rowByRow, type Stepper } from "../core/problem.js";
import { Embedded } from "./embedded.js";
import { Radau } from "./radau.js";
import { Taylor } from "./taylor.js";

const CHECK_EVERY = 50;
/** With fewer explicit steps than this left, an implicit method cannot pay for itself. */
const WORTH_SWITCHING = 1500;

/**
 * Takes Taylor steps where the model has a series, and Tsit5 steps where it has none. If `noticesStiffness`, it moves to
 * Radau while stability and not accuracy limits the step.
 */
export class Automatic implements Stepper {
  private readonly taylor: Taylor | undefined;
  private readonly noticesStiffness: boolean;
  private tsit5: Embedded | undefined;
  private radau: Radau | undefined;
  private current: AdaptiveStepper;
  private untilCheck = 0;

  constructor(
    private readonly problem: Problem,
    { noticesStiffness }: { noticesStiffness: boolean },
  ) {
    this.noticesStiffness = noticesStiffness;
    const { taylor } = problem.kernel;
    this.taylor = taylor && new Taylor(problem, taylor);
    this.current = this.taylor ?? this.rungeKutta();
  }

  private rungeKutta(): Embedded {
    return (this.tsit5 ??= new Embedded(this.problem, "tsit5"));
  }

  begin(): void {
    this.current = this.taylor ?? this.rungeKutta();
    this.problem.method = this.taylor ? "taylor" : "tsit5";
    this.untilCheck = CHECK_EVERY;
  }

  restart(limit: number): void {
    if (this.current === this.tsit5 && this.taylor) this.current = this.taylor;
    this.current.restart(limit);
  }

  private moveTo(stepper: AdaptiveStepper, limit: number): void {
    const { problem } = this;
    const name = stepper === this.taylor ? "taylor" : stepper === this.tsit5 ? "tsit5" : "stiff";
    if (!problem.method.includes(name))
      problem.method = problem.steps ? `${problem.method}, ${name}` : name;
    this.current = stepper;
    stepper.begin();
    stepper.restart(limit);
  }

  advance(limit: number, wanted: number): void {
    if (--this.untilCheck === 0 && this.noticesStiffness) this.checkStiffness(limit);
    this.current.advance(limit, wanted);
    if (this.current !== this.taylor || !this.taylor.hasFailed) return;
    this.moveTo(this.rungeKutta(), limit);
    this.rungeKutta().advance(limit);
  }

  private checkStiffness(limit: number): void {
    const { problem, current } = this;
    this.untilCheck = CHECK_EVERY;
    if (current === this.radau) {
      if (current.taken * largestRate(problem) < 0.5)
        this.moveTo(this.taylor ?? this.rungeKutta(), limit);
    } else if (problem.end - problem.t > WORTH_SWITCHING * current.taken) {
      // These are three quarters of the stability limits.
      if (current.taken * largestRate(problem) > (current === this.taylor ? 5.5 : 2.6))
        this.moveTo((this.radau ??= new Radau(problem)), limit);
    }
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    this.current.interpolate(time, into, at, stride);
  }

  tabulate(table: Float64Array, rows: number, from: number, to: number): boolean {
    return this.current === this.taylor
      ? this.taylor.tabulate(table, rows, from, to)
      : rowByRow(this.current, table, rows, from, to);
  }
}

/** The size of the Jacobian's largest eigenvalue, by power iteration on differences of the right side. */
function largestRate({ kernel, t, y, p, tolerance }: Problem): number {
  const rates = new Float64Array(y.length);
  const shifted = new Float64Array(y.length);
  const scales = y.map((value) => 1e-6 * (Math.abs(value) + 1e-6 * tolerance.scale));
  kernel.rhs(t, y, p, rates);
  let direction = y.map((_, i) => 1 + 0.5 * Math.sin(7 * i));
  let growth = 0;
  for (let round = 0; round < 12; round++) {
    kernel.rhs(
      t,
      y.map((value, i) => value + scales[i]! * direction[i]!),
      p,
      shifted,
    );
    const image = shifted.map((rate, i) => (rate - rates[i]!) / scales[i]!);
    const norm = image.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    direction = image.map((entry) => entry / norm);
    if (round >= 6) growth += Math.log(norm) / 6;
  }
  return Math.exp(growth);
}
