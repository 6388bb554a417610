import { isDelay, undelayer } from "../../algebra/delays.js";
import { finder } from "../../algebra/traverse.js";
import type { System } from "../../model/system.js";

/** A system as it is where nothing moves, which remembers how it was written. */
export function systemAtRest(system: System): System {
  const { states, flows } = system;
  const rates = [...states.map(({ rhs }) => rhs), ...flows.map(({ rate }) => rate)];
  if (!rates.some(finder(isDelay))) return system;
  const now = undelayer();
  return {
    ...system,
    states: states.map(({ rhs, equation, ...rest }) => ({
      ...rest,
      rhs: now(rhs),
      equation: equation && { ...equation, marked: now(equation.marked) },
    })),
    flows: flows.map((flow) => ({ ...flow, rate: now(flow.rate), marked: now(flow.marked) })),
    withDelays: { states, flows },
  };
}
