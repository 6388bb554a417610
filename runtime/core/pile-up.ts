import { rounded } from "./errors.js";
import type { Problem } from "./problem.js";

/** The pace is judged after each so many turns of a test. */
const JUDGED_EVERY = 1000;
/** Turns in the whole span that are too many at once, and too many if they keep up. */
const FAR_TOO_MANY = 1e9;
const TOO_MANY = 1e7;
const KEPT_UP = 10_000;
/** Gaps that keep shrinking to this share of the first soon fall below what can be located. */
const SHRUNK = 1e-5;
const ALIKE = 4;

const REMEDY =
  "Give the change a margin, so that the test is clearly false before it turns true again. " +
  "To hold a state at a threshold, put the test into a rate, with `if`.";

/** Notices when one test turns true without end in a finite time. */
export class PileUp {
  private since = NaN;
  private count = 0;
  private latest: number;
  private gap = NaN;
  private ratio = NaN;
  /** The gap from which the later ones have each been shorter. */
  private longGap = NaN;
  private latestStates: Float64Array | undefined;
  /** Whether its change has set states, and twice in a row to the same values. */
  private isReset = false;

  constructor(
    private readonly problem: Problem,
    private readonly label: string,
    /** In a stochastic run, a few short gaps come by chance. */
    private readonly isSmooth: boolean,
  ) {
    this.latest = problem.start;
  }

  /** Its change has given these states. Those that it leaves alone are NaN. */
  noteChange(states: Float64Array): void {
    const isSame = this.latestStates?.every((value, at) => Object.is(value, states[at])) ?? false;
    this.isReset = isSame && !states.every(Number.isNaN);
    this.latestStates = states;
  }

  /** The test has just turned true. */
  note(): void {
    const { t, start, end } = this.problem;
    if (t !== this.latest && this.areGapsVanishing(t - this.latest)) this.meetLimit();
    this.latest = t;
    if (this.count++ === 0) this.since = t;
    if (this.count % JUDGED_EVERY !== 0) return;
    const inSpan = (this.count * (end - start)) / (t - this.since);
    if (inSpan < TOO_MANY) this.count = 0;
    else if (!(inSpan < FAR_TOO_MANY) || this.count >= KEPT_UP) this.fail();
  }

  /** Whether the gaps shrink like a geometric series, as those of a bouncing ball do. */
  private areGapsVanishing(gap: number): boolean {
    const ratio = gap / this.gap;
    const isSteady = ratio < ALIKE * this.ratio && this.ratio < Math.min(1, ALIKE * ratio);
    if (!(ratio < 1)) this.longGap = gap;
    this.gap = gap;
    this.ratio = ratio;
    return this.isSmooth && isSteady && ratio < 1 && ratio * gap < SHRUNK * this.longGap;
  }

  /** Resets to fixed values have a limit, at which they no longer make their test false. */
  private meetLimit(): void {
    if (!this.isReset) this.fail();
    const fact = `the events of \`${this.label}\` pile up until they no longer make the test false`;
    this.problem.warn("pile-up", `${fact}, and the run goes on from there`);
  }

  private fail(): never {
    const gap = this.gap > 0 && this.since !== this.latest ? `, ${rounded(this.gap, 2)} apart` : "";
    this.problem.fail(
      "bad-change",
      `the events of \`${this.label}\` pile up without end${gap}`,
      REMEDY,
      this.label,
    );
  }
}
