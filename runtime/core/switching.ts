import { Crossings } from "./crossings.js";
import { rounded } from "./errors.js";
import type { Rates, StateSwitches } from "./kernel.js";
import { hasMemory } from "./operators.js";
import type { Problem, Stepper } from "./problem.js";
import { type Member, Sliding } from "./sliding.js";
import { SwitchSettings } from "./switch-settings.js";
import { UNSET } from "./unset.js";

/** An argument is at its threshold within this many times its noise, or this share of the time. */
const AT_THRESHOLD = 1e4;
const SAME_TIME = 1e-13;
/** The pace is judged after this many crossings, and as many more for each switch. */
const JUDGED_AFTER = 200;
const JUDGED_PER_SWITCH = 4;
/** At a pace of this many crossings in the span, they are too many to locate. */
const TOO_MANY = 1e6;

const OUTPUT_ON_THRESHOLD =
  "the states slide along a threshold that an output tests, so rounding decides that output there";
const TRIGGER_ON_THRESHOLD =
  "the states slide along a threshold that a `when` tests, so rounding decides when it fires";
const PAST_ON_THRESHOLD =
  "the states slide along a threshold, and a test reads their past: if it has the same " +
  "threshold, rounding decides it, and the run is wrong. Use a steep smooth function, such as tanh";
const SMOOTH_IT =
  "Replace the jump by a steep smooth function, such as tanh, or use a fixed step: `rk4`, or " +
  "`abm` for a Caputo model.";

/**
 * Holds each switch on states through a step, so that the right side is smooth, and ends the step
 * where one is due.
 */
export class Switching {
  private readonly settings: SwitchSettings;
  private readonly sliding: Sliding;
  private readonly crossings: Crossings;
  private readonly scratch: Float64Array;
  private isHolding = true;
  /** Since this time: the crossings, and those that only undid a switch's last one. */
  private countedFrom = UNSET;
  private crossed = 0;
  private undone = 0;
  private readonly earlier: Float64Array;

  constructor(
    private readonly problem: Problem,
    switches: StateSwitches,
  ) {
    this.settings = new SwitchSettings(problem.kernel, switches, problem.p);
    this.sliding = new Sliding(problem, this.settings);
    this.crossings = new Crossings(problem, this.settings, this.sliding);
    this.scratch = new Float64Array(problem.y.length);
    this.earlier = new Float64Array(this.settings.count);
  }

  readonly rhs: Rates = (t, y, p, into) => {
    if (!this.isHolding) this.problem.kernel.rhs(t, y, p, into);
    else if (this.sliding.isActive) this.sliding.rates(t, y, into);
    else this.settings.rates(t, y, p, into);
  };

  begin(): void {
    this.isHolding = true;
    this.forgetPace();
    this.earlier.fill(NaN);
  }

  /** Crossings that set off events are judged with those. */
  forgetPace(): void {
    this.countedFrom = this.problem.t;
    this.crossed = this.undone = 0;
  }

  /** Sets every switch afresh. A sliding motion that goes on is found again at once. */
  restart(): void {
    const { t, y } = this.problem;
    this.sliding.clear();
    this.problem.hasSeries = this.isHolding;
    if (!this.isHolding) return;
    this.settings.update(t, y, () => true);
    this.settings.measureNoise(t, y);
  }

  /** Takes the problem back to the first crossing in the last step, and tells if there is one. */
  cutShort(stepper: Stepper, from: number): boolean {
    if (!this.isHolding) return false;
    const { problem, scratch } = this;
    const time = this.crossings.firstIn(stepper, from, problem.t);
    if (time === undefined) {
      this.settings.measureNoise(problem.t, problem.y);
      return false;
    }
    stepper.interpolate(time, scratch, 0, 1);
    stepper.cutAt?.(time);
    problem.t = time;
    problem.y.set(scratch);
    return true;
  }

  /** A copy of p with the signs that are due at 0, as they were on the threshold. */
  touching(): Float64Array {
    const { t, y, p, kernel } = this.problem;
    const { settings, sliding } = this;
    const copy = p.slice();
    for (const [which, value] of settings.argumentsAt(t, y).entries()) {
      if (!settings.isFloor[which] && !sliding.holds(which) && !settings.allows(which, value))
        copy[settings.places[which]!] = 0;
    }
    kernel.hoist(copy);
    return copy;
  }

  /** Moves the switches that are due, and starts or ends a sliding motion. */
  cross(): void {
    const { problem, settings, sliding } = this;
    const { t, y } = problem;
    const isDue = (which: number, value: number): boolean =>
      !sliding.holds(which) && !settings.allows(which, value);
    const before = settings.places.map((_, which) => settings.get(which));
    const arriving = this.slopes();
    settings.update(t, y, isDue);
    sliding.refresh();
    const repelled = this.repelled(before, arriving, this.slopes());
    if (repelled.length > 0) sliding.add(repelled);
    sliding.release();
    settings.update(t, y, isDue);
    sliding.refresh();
    if (!sliding.isDetermined()) {
      const what = "the states slide along a threshold, where switches act on one another";
      problem.fail("stalled", `${what}, so the motion is not determined`, SMOOTH_IT);
    }
    if (settings.isInOutput.some((is, which) => is && sliding.holds(which)))
      problem.warn("accuracy", OUTPUT_ON_THRESHOLD);
    if (settings.isInTrigger.some((is, which) => is && sliding.holds(which)))
      problem.warn("accuracy", TRIGGER_ON_THRESHOLD);
    if (settings.isTestedLater.some((is, which) => is && sliding.holds(which)))
      problem.warn("accuracy", PAST_ON_THRESHOLD);
    settings.measureNoise(t, y);
    this.judgePace(before);
    problem.hasSeries = this.isHolding && !sliding.isActive;
  }

  /** How fast the arguments change. The rate of a state with memory does not tell, so it is NaN. */
  private slopes(): number[] {
    const { t, y, p, values } = this.problem;
    const { scratch } = this;
    this.rhs(t, y, p, scratch);
    for (let i = 0; i < y.length; i++)
      if (hasMemory(values.orders[i]!) || values.dimension !== 1) scratch[i] = NaN;
    return this.settings.slopesAt(t, y, scratch);
  }

  /** The switches at a threshold whose arguments have just been turned back. */
  private repelled(was: number[], arriving: number[], leaving: number[]): Member[] {
    const { settings, sliding } = this;
    const { t, y } = this.problem;
    return settings.argumentsAt(t, y).flatMap((value, which): Member[] => {
      const speed = arriving[which]!;
      const way = Math.sign(speed);
      if (sliding.holds(which) || way * Math.sign(leaving[which]!) !== -1) return [];
      const threshold = settings.thresholdNear(which, value);
      const near = AT_THRESHOLD * settings.noise[which]! + SAME_TIME * Math.abs(speed * t);
      const hasPassed = way * (settings.get(which) - was[which]!) > 0;
      if (!hasPassed && !(Math.abs(value - threshold) <= near)) return [];
      const before = hasPassed ? was[which]! : settings.settingFor(which, threshold - way / 2);
      return [{ which, before, after: settings.settingFor(which, threshold + way / 2) }];
    });
  }

  private judgePace(before: readonly number[]): void {
    const { problem, settings, earlier } = this;
    let isUndone = false;
    for (const [which, setting] of before.entries()) {
      if (Object.is(setting, settings.get(which))) continue;
      isUndone ||= settings.get(which) === earlier[which];
      earlier[which] = setting;
    }
    if (isUndone) this.undone++;
    if (++this.crossed < JUDGED_AFTER + JUDGED_PER_SWITCH * settings.count) return;
    const share = (problem.t - this.countedFrom) / (problem.end - problem.start);
    if (this.crossed > TOO_MANY * share) this.giveUp();
    this.forgetPace();
  }

  private giveUp(): void {
    const { problem } = this;
    if (2 * this.undone > this.crossed)
      problem.fail("stalled", "a switch on states chatters: it flips back and forth", SMOOTH_IT);
    const what = "switches on states come too often to be located";
    if (this.settings.isInTrigger.includes(true))
      problem.fail("stalled", `${what}, so events would be missed`, SMOOTH_IT);
    this.isHolding = false;
    const since = `from t = ${rounded(problem.t)}`;
    problem.warn("accuracy", `${since}, ${what}, so the error may exceed \`rtol\``);
  }
}
