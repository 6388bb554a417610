import { byName } from "./by-name.js";
import { OptionError } from "./errors.js";
import { denseJacobian } from "./jacobian.js";
import { elementNames } from "./kernel.js";
import type { Setup } from "./options.js";
import type { Values } from "./values.js";

/** Sets the values for time t, and returns the checked state. */
function stateAt(values: Values, t: number, y: ArrayLike<number>, setup: Setup): Float64Array {
  const { kernel, p } = values;
  if (y?.length !== kernel.size)
    throw new OptionError(
      `the state must be ${kernel.size} numbers`,
      "Give them in the order of `stateNames`.",
    );
  values.override(setup);
  values.complete(setup.scenario);
  values.require(kernel.initialAt);
  values.enter(t, t);
  p[kernel.slackAt] = 0;
  return Float64Array.from(y);
}

export function rhsAt(values: Values, t: number, y: ArrayLike<number>, setup: Setup): Float64Array {
  const rates = new Float64Array(values.kernel.size);
  values.kernel.rhs(t, stateAt(values, t, y, setup), values.p, rates);
  return rates;
}

export function jacobianAt(
  values: Values,
  t: number,
  y: ArrayLike<number>,
  setup: Setup,
): number[][] {
  return denseJacobian(values.kernel, t, stateAt(values, t, y, setup), values.p);
}

/** Each parameter's value, or null where it has none. */
export function defaultsOf(
  values: Values,
  overrides: object = {},
  scenario?: string,
): Record<string, number | null> {
  const { kernel, p } = values;
  values.setMixed(overrides, scenario);
  const names = kernel.parameters.flatMap(elementNames);
  return byName(names, (at) => (Number.isNaN(p[at]) ? null : p[at]!));
}

export const stateNamesOf = ({ stateNames }: Values): string[] => [...stateNames];
