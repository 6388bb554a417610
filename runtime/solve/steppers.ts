import { OptionError } from "../core/errors.js";
import { AUTOMATIC, isSeriesMethod, isStochastic, type Method } from "../core/methods.js";
import { hasBoundedKernel, type Operator } from "../core/operators.js";
import type { Problem, Stepper } from "../core/problem.js";
import { checkEquations } from "../core/support.js";
import { DelayedFixedStep } from "../delay/fixed-step.js";
import { Adams } from "../fractional/adams.js";
import { BoundedRadau } from "../fractional/bounded-radau.js";
import { FractalRadau } from "../fractional/fractal-radau.js";
import { FractionalRadau } from "../fractional/fractional-radau.js";
import { Grunwald } from "../fractional/grunwald.js";
import { TwoStep } from "../fractional/two-step.js";
import { Automatic } from "../ode/automatic.js";
import { Embedded } from "../ode/embedded.js";
import { FixedStep } from "../ode/fixed-step.js";
import { Radau } from "../ode/radau.js";
import { SeriesSum } from "../series/series-sum.js";

/** The code of each row of `METHODS` that takes steps. A row without any does not compile. */
function stepperFor(problem: Problem, method: Method): Stepper {
  if (isSeriesMethod(method)) return new SeriesSum(problem, method);
  if (isStochastic(method))
    throw new OptionError(
      `\`${method}\` makes random paths`,
      "Use the method `auto`.",
      "unsupported",
    );
  switch (method) {
    case "auto":
      return new Automatic(problem, { noticesStiffness: true });
    case "taylor":
      return new Automatic(problem, { noticesStiffness: false });
    case "stiff":
      return new Radau(problem);
    case "caputo":
      return new FractionalRadau(problem);
    case "fractional":
      return problem.kernel.derivative && hasBoundedKernel(problem.kernel.derivative.operator)
        ? new BoundedRadau(problem)
        : new FractalRadau(problem);
    case "toufik":
    case "ab2":
      return new TwoStep(problem, method);
    case "tsit5":
    case "rkf45":
      return new Embedded(problem, method);
    case "abm":
      return new Adams(problem);
    case "gl":
      return new Grunwald(problem);
    default:
      return problem.past ? new DelayedFixedStep(problem, method) : new FixedStep(problem, method);
  }
}

interface Choice {
  readonly wanted: Method;
  readonly operator: Operator;
  readonly method: Method;
  readonly stepper: Stepper;
}

/** A model's steppers, each made when first needed. */
export class StepperCache {
  private readonly made = new Map<Method, Stepper>();
  /** Most runs ask for the same as the one before. */
  private latest: Choice | undefined;

  constructor(private readonly problem: Problem) {}

  /** The stepper for a run from the values that are set, unless the method refuses it. */
  choose(wanted: Method = "auto"): Stepper {
    const { problem } = this;
    const operator = problem.values.operator();
    if (this.latest?.wanted !== wanted || this.latest.operator !== operator)
      this.latest = this.decide(wanted, operator);
    const { method, stepper } = this.latest;
    problem.method = method;
    return stepper;
  }

  private decide(wanted: Method, operator: Operator): Choice {
    const { problem, made } = this;
    const method = wanted === "auto" ? AUTOMATIC[operator] : wanted;
    checkEquations(method, problem, problem.values.lowestOrder());
    if (!made.has(method)) made.set(method, stepperFor(problem, method));
    return { wanted, operator, method, stepper: made.get(method)! };
  }
}
