import type { DelayParameter } from "../../../runtime/equilibria/critical-delay.js";
import { undelayer } from "../../algebra/delays.js";
import { evaluator } from "../../algebra/evaluate.js";
import { dependence, namesIn } from "../../algebra/traverse.js";
import { type Model, ratesOf, valuesOf } from "../../model/model.js";
import { quantitiesInOrder } from "../../model/settings.js";
import { Past } from "./past.js";

/** Whether a parameter bears on the model at rest, by itself or through defaults that use it. */
function bearsOnRest(model: Model, parameter: string): boolean {
  const moving = [parameter];
  for (const { name, settings } of quantitiesInOrder(model)) {
    if (!settings.flatMap(valuesOf).some(dependence(moving))) continue;
    if (model.scope.roleOf(name) === "state") return true;
    moving.push(name);
  }
  const stated = [...model.diseaseFree, ...model.histories].map(({ value }) => value);
  return [...ratesOf(model).map(undelayer()), ...stated].some(dependence(moving));
}

/**
 * The one parameter that sets the delay, where more than a single lag moves with it: a factor such
 * as exp(-mu*tau), or a second lag such as 2*tau.
 */
export function delayParameterOf(model: Model): DelayParameter | undefined {
  const lags = new Past(model).lagsIn();
  const [name, ...others] = namesIn(lags);
  if (!name || others.length > 0 || model.scope.roleOf(name) !== "param") return undefined;
  if (lags.length > 1)
    return lags.every(dependence([name])) ? { name, factor: 1, power: 1 } : undefined;
  if (!bearsOnRest(model, name)) return undefined;
  const lagAt = (value: number): number => evaluator(() => value)(lags[0]!);
  const factor = lagAt(1);
  const isPower = (power: number): boolean =>
    [2, 7].every((value) => Math.abs(lagAt(value) / (factor * value ** power) - 1) < 1e-12);
  const power = [1, -1].find(isPower);
  return power === undefined ? undefined : { name, factor, power };
}
