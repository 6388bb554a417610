import type { SeriesMethod } from "../core/methods.js";
import { hasBoundedKernel } from "../core/operators.js";
import { allFinite, type Problem, type Stepper } from "../core/problem.js";
import { cannotFollow } from "../core/support.js";
import { startIn, warnOfFractalTime } from "../fractional/caveats.js";
import { InstantPart } from "../fractional/instant-part.js";
import { bestHbar } from "./best-hbar.js";
import { padeOf } from "./pade.js";
import { totalOf, valueOf } from "./power-sums.js";
import { numericTerms, warningsOfTerms } from "./series-terms.js";

/** The sum of a series, as a solver that takes the whole span in one step. */
export class SeriesSum implements Stepper {
  /** Each state as a function of time. */
  curves: ((time: number) => number)[] = [];
  /** The ħ that was found, if one was asked for. */
  hbar: number | undefined;
  private isSummed = false;

  constructor(
    private readonly problem: Problem,
    private readonly method: SeriesMethod,
  ) {}

  begin(): void {
    this.curves = Array.from(this.problem.y, (value) => () => value);
    this.hbar = undefined;
    this.isSummed = false;
  }

  /** With a bounded kernel, the terms need not vanish at the start. */
  settle(): void {
    const { problem } = this;
    if (this.isSummed || !hasBoundedKernel(problem.values.operator())) return;
    startIn(problem.kernel.derivative!.start, problem, new InstantPart(problem));
    this.sum();
    this.interpolate(problem.start, problem.y, 0, 1);
  }

  restart(): void {
    const { problem, method } = this;
    const { t, start } = problem;
    // A switch within the right side shows only when the run comes to it.
    if (t > start) throw cannotFollow(method, `the input or switch at t = ${t}`);
    if (problem.values.operator() === "fractal_fractional") warnOfFractalTime(problem);
    if (!this.isSummed) this.sum();
  }

  private sum(): void {
    const { problem, method } = this;
    const { start, settings } = problem;
    this.isSummed = true;
    const span = problem.end - start || 1;
    if (method === "ham" && settings.hbar === "auto") this.hbar = bestHbar(problem, settings, span);
    const hbar = this.hbar ?? settings.hbar;
    const chosen = { ...settings, hbar };
    const found = numericTerms(problem, method, chosen, span);
    for (const { code, message } of warningsOfTerms(problem, method, chosen, found))
      problem.warn(code, message);
    this.curves = found.terms.map((own) => {
      // An iterate is a sum already.
      const terms = method === "vim" ? own.slice(-1) : own;
      const curve = settings.pade ? padeOf(terms) : valueOf.bind(undefined, totalOf(terms));
      return (time) => curve((time - start) / span);
    });
  }

  advance(limit: number): void {
    const { problem } = this;
    problem.t = limit;
    problem.steps++;
    this.interpolate(limit, problem.y, 0, 1);
  }

  interpolate(time: number, into: Float64Array, at: number, stride: number): void {
    const values = Float64Array.from(this.curves, (curve) => curve(time));
    if (!allFinite(values))
      this.problem.fail(
        "bad-series",
        "the series overflows or is not a number",
        "Use fewer terms or a shorter span.",
      );
    values.forEach((value, i) => (into[at + i * stride] = value));
  }
}
