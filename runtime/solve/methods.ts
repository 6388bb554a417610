import { OptionError } from "../core/errors.js";
import type { Method } from "../core/options.js";
import type { Problem, Stepper } from "../core/problem.js";
import { Adams } from "../fractional/adams.js";
import { Grunwald } from "../fractional/grunwald.js";
import { Automatic } from "../ode/automatic.js";
import { Embedded } from "../ode/embedded.js";
import { FixedStep } from "../ode/fixed-step.js";
import { Radau } from "../ode/radau.js";
import { SeriesSum } from "../series/series-sum.js";

function create(problem: Problem, method: Method): Stepper {
  switch (method) {
    case "auto":
      return new Automatic(problem, true);
    case "taylor":
      if (problem.kernel.taylor) return new Automatic(problem, false);
      throw new OptionError(
        "`taylor` needs a smooth right side, without `if`, `abs`, `min` or `max` of a state",
        "Use the method `auto`.",
      );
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
    case "hpm":
    case "ham":
    case "ladm":
      return new SeriesSum(problem, method);
    default:
      return new FixedStep(problem, method);
  }
}

const FRACTIONAL: readonly Method[] = ["caputo", "abm", "gl", "hpm", "ham", "ladm"];

/** A model's steppers, each made when first needed. */
export class Methods {
  private readonly made = new Map<Method, Stepper>();

  constructor(private readonly problem: Problem) {}

  choose(wanted: Method): Stepper {
    const { problem, made } = this;
    const order = problem.values.lowestOrder();
    const method = wanted === "auto" && order < 1 ? "caputo" : wanted;
    if (order < 1 && !FRACTIONAL.includes(method)) {
      throw new OptionError(
        `\`${method}\` is for order 1, but the model is fractional, of order ${order}`,
        "Use the method `auto`, or set the order to 1.",
      );
    }
    problem.method = method;
    if (!made.has(method)) made.set(method, create(problem, method));
    return made.get(method)!;
  }
}
