import { AUTOMATIC, isSeriesMethod, type Method } from "../core/methods.js";
import { operatorOf } from "../core/operators.js";
import type { Problem, Stepper } from "../core/problem.js";
import { checkChanges, checkEquations } from "../core/support.js";
import { Adams } from "../fractional/adams.js";
import { Grunwald } from "../fractional/grunwald.js";
import { Automatic } from "../ode/automatic.js";
import { Embedded } from "../ode/embedded.js";
import { FixedStep } from "../ode/fixed-step.js";
import { Radau } from "../ode/radau.js";
import { SeriesSum } from "../series/series-sum.js";

/** The code of each row of `METHODS`. A row without any does not compile. */
function stepperFor(problem: Problem, method: Method): Stepper {
  if (isSeriesMethod(method)) return new SeriesSum(problem, method);
  switch (method) {
    case "auto":
      return new Automatic(problem, { noticesStiffness: true });
    case "taylor":
      return new Automatic(problem, { noticesStiffness: false });
    case "stiff":
    case "caputo":
      return new Radau(problem);
    case "tsit5":
    case "rkf45":
      return new Embedded(problem, method);
    case "abm":
      return new Adams(problem);
    case "gl":
      return new Grunwald(problem);
    default:
      return new FixedStep(problem, method);
  }
}

/** A model's steppers, each made when first needed. */
export class StepperCache {
  private readonly made = new Map<Method, Stepper>();

  constructor(private readonly problem: Problem) {}

  /** The stepper for the run that has just begun, unless the method refuses it. */
  choose(wanted: Method = "auto"): Stepper {
    const { problem, made } = this;
    const order = problem.values.lowestOrder();
    const method = wanted === "auto" ? AUTOMATIC[operatorOf(order)] : wanted;
    checkEquations(method, problem, order);
    if (problem.kernel.changes.length > 0) checkChanges(method, problem);
    problem.method = method;
    let stepper = made.get(method);
    if (!stepper) {
      stepper = stepperFor(problem, method);
      made.set(method, stepper);
    }
    return stepper;
  }
}
