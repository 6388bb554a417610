import type { Method } from "../core/methods.js";
import { type AdaptiveStepper, type Problem, rowByRow, type Stepper } from "../core/problem.js";
import { Embedded } from "./embedded.js";
import { Radau } from "./radau.js";
import { Taylor } from "./taylor.js";

const CHECK_EVERY = 50;
/** With fewer explicit steps than this left, an implicit method cannot pay for itself. */
const WORTH_SWITCHING = 1500;
/** The step times the largest rate at which a method is stiff: 3/4 of its stability limit. */
const STIFF_FOR_TAYLOR = 5.5;
const STIFF_FOR_TSIT5 = 2.6;
/** Below this, an explicit method can take Radau's steps. */
const NO_LONGER_STIFF = 0.5;

/** The rounds of the power iteration that are left to settle, and those that are averaged. */
const SETTLING_ROUNDS = 6;
const AVERAGED_ROUNDS = 6;
/** The share of a state by which it is moved for a difference. */
const NUDGE = 1e-6;

/**
 * Takes Taylor steps where the model has a series, and Tsit5 steps where it has none. If
 * `noticesStiffness`, it moves to Radau while stability and not accuracy limits the step.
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

  private implicit(): Radau {
    return (this.radau ??= new Radau(this.problem));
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

  private nameOf(stepper: AdaptiveStepper): Method {
    if (stepper === this.taylor) return "taylor";
    return stepper === this.tsit5 ? "tsit5" : "stiff";
  }

  private moveTo(stepper: AdaptiveStepper, limit: number): void {
    const { problem } = this;
    const name = this.nameOf(stepper);
    if (!problem.method.includes(name))
      problem.method = problem.steps ? `${problem.method}, ${name}` : name;
    this.current = stepper;
    stepper.begin();
    stepper.restart(limit);
  }

  advance(limit: number, wanted: number): void {
    this.untilCheck--;
    if (this.untilCheck === 0 && this.noticesStiffness) this.checkStiffness(limit);
    this.current.advance(limit, wanted);
    if (this.current !== this.taylor || !this.taylor.hasFailed) return;
    this.moveTo(this.rungeKutta(), limit);
    this.rungeKutta().advance(limit);
  }

  private checkStiffness(limit: number): void {
    const { problem, current } = this;
    this.untilCheck = CHECK_EVERY;
    if (current === this.radau) {
      if (current.taken * largestRate(problem) < NO_LONGER_STIFF)
        this.moveTo(this.taylor ?? this.rungeKutta(), limit);
    } else if (problem.end - problem.t > WORTH_SWITCHING * current.taken) {
      const stiff = current === this.taylor ? STIFF_FOR_TAYLOR : STIFF_FOR_TSIT5;
      if (current.taken * largestRate(problem) > stiff) this.moveTo(this.implicit(), limit);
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

/**
 * The size of the Jacobian's largest eigenvalue, by power iteration on differences of the right
 * side.
 */
function largestRate({ rhs, t, y, p, tolerance }: Problem): number {
  const rates = new Float64Array(y.length);
  const shifted = new Float64Array(y.length);
  const scales = y.map((value) => NUDGE * (Math.abs(value) + NUDGE * tolerance.scale));
  rhs(t, y, p, rates);
  // An uneven start is unlikely to miss the leading eigenvector.
  let direction = y.map((_, i) => 1 + 0.5 * Math.sin(7 * i));
  let growth = 0;
  for (let round = 0; round < SETTLING_ROUNDS + AVERAGED_ROUNDS; round++) {
    const nudged = y.map((value, i) => value + scales[i]! * direction[i]!);
    rhs(t, nudged, p, shifted);
    const image = shifted.map((rate, i) => (rate - rates[i]!) / scales[i]!);
    const norm = image.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    direction = image.map((entry) => entry / norm);
    if (round >= SETTLING_ROUNDS) growth += Math.log(norm) / AVERAGED_ROUNDS;
  }
  return Math.exp(growth);
}
