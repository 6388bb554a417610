import { hasBoundedKernel } from "../core/operators.js";
import type { Problem } from "../core/problem.js";
import type { Modes } from "../numerics/exponential-sums.js";
import { gamma } from "../numerics/special.js";
import { type Reading, startIn, warnOfFractalTime } from "./caveats.js";
import { FractionalGrid } from "./fractional-grid.js";
import { History, LAGS, NEAR } from "./history.js";
import { InstantPart } from "./instant-part.js";

/** Below this rate, a mode's weight comes from its series. */
const SLOW = 1e-3;

/** The weight, in units of h^q/Γ(q + 2), of a line that rises from 0 to 1 in the step at a lag. */
const rampAt = (lag: number, q: number): number => (lag + 1) ** (q + 1) - lag ** q * (lag + 1 + q);

const rampOfMode = (rate: number): number =>
  rate < SLOW
    ? 1 / 2 - rate / 6 + rate ** 2 / 24 - rate ** 3 / 120
    : (rate + Math.expm1(-rate)) / rate ** 2;

/**
 * x(n + 1) = x(0) + a·f(n) + b·J^q f, where f goes on in each step along the line through its two
 * latest values, and is constant in the first. That is the scheme of Toufik and Atangana (2017).
 * With q = 1 and an Euler step first, it is the two-step Adams-Bashforth scheme.
 */
export class TwoStep extends FractionalGrid {
  /** The reading of a bounded kernel's start that the scheme converges to. */
  private readonly reading: Reading;
  private instant: InstantPart | undefined;
  /** What the first row shows, if the states jump at the start. */
  private landing: Float64Array | undefined;
  private hasStarted = false;
  /** For each state, the first f times h^q/Γ(q + 2). */
  private readonly firstTerms = new Float64Array(this.current.length);

  constructor(problem: Problem, method: "toufik" | "ab2") {
    super(problem);
    this.reading = method === "toufik" ? "jump" : "continuous";
  }

  override begin(): void {
    super.begin();
    this.hasStarted = false;
    this.landing = undefined;
    if (this.problem.values.dimension !== 1) warnOfFractalTime(this.problem);
  }

  settle(): void {
    const { problem, reading, shown } = this;
    if (this.hasStarted) return;
    this.hasStarted = true;
    if (!hasBoundedKernel(problem.values.operator())) return;
    this.instant ??= new InstantPart(problem);
    this.landing = startIn(reading, problem, this.instant);
    if (!this.landing) return;
    this.landing.forEach((value, i) => (shown[i]! += value - problem.y[i]!));
    problem.y.set(this.landing);
    const stated = problem.kernel.derivative!.start;
    if (stated === reading) return;
    problem.warn(
      "other-reading",
      `\`${problem.method}\` converges to the solution with \`start = ${reading}\`, but the ` +
        `model has \`start = ${stated}\`. A smaller step does not close the gap`,
    );
  }

  protected historyFor(q: number, modes: Modes): History {
    const scale = this.h ** q / gamma(q + 2);
    const far = modes.rates.map(
      (rate, i) => this.h ** q * modes.weights[i]! * Math.exp(-rate * NEAR) * rampOfMode(rate),
    );
    const near = LAGS.map((lag) => scale * rampAt(lag, q));
    return new History(modes, this.rectangles(q, modes), { near, far });
  }

  protected step(): void {
    const { current, rates, histories, origin, firstTerms, index } = this;
    const { a, b, powers } = this.problem.values;
    this.evaluate(index, current);
    const pace = this.paceAt(index);
    if (index === 0) this.takeFirstRates(pace);
    for (let i = 0, ramp = 0; i < current.length; i++) {
      if (i === 0 || powers[i] !== powers[i - 1]) ramp = rampAt(index, powers[i]!);
      const history = histories[i]!;
      const earlierRamps = history.second + ramp * firstTerms[i]!;
      history.push(pace * rates[i]!);
      const integral = history.first + (history.second - earlierRamps);
      current[i] = origin[i]! + a[i]! * rates[i]! + b[i]! * integral;
    }
  }

  private takeFirstRates(pace: number): void {
    const { h, rates, origin, firstTerms, landing } = this;
    const { a, b, powers } = this.problem.values;
    if (landing) this.previous.set(landing);
    powers.forEach((q, i) => {
      firstTerms[i] = (pace * rates[i]! * h ** q) / gamma(q + 2);
      // This turns the first step into Euler's, x(0) + h·f(0).
      if (this.reading === "continuous") origin[i]! += ((1 - b[i]!) * h - a[i]!) * rates[i]!;
    });
  }

  /** The factor τ·t^(τ − 1). It is infinite at the start, where its mean over a step serves. */
  private paceAt(index: number): number {
    const tau = this.problem.values.dimension;
    if (tau === 1) return 1;
    return index === 0 ? this.h ** (tau - 1) : tau * (index * this.h) ** (tau - 1);
  }
}
