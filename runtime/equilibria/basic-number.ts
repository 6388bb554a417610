import type { Warning } from "../core/errors.js";
import type { BasicNumber } from "../core/kernel.js";
import { Values } from "../core/values.js";
import type { Derived } from "./derived.js";
import { currentReproduction, refuseUndefined } from "./results.js";

export const assumptionWarning = (assumption: string): Warning => ({
  code: "fixed-r0",
  message: `R0 is one number for the whole run. ${assumption.replace(/\.$/, "")}`,
});

/** R0 for the outputs of a run. What it takes for granted is among its warnings. */
export function basicNumber(place: number, derived: Derived): BasicNumber {
  // The analysis holds time at the start, which must not disturb the run's own values.
  let values: Values | undefined;
  const at: BasicNumber["at"] = (kernel, p) => {
    values ??= new Values(kernel);
    values.p.set(p);
    values.complete(undefined);
    values.holdAtStart();
    const { value, assumptions, warnings } = currentReproduction(values, derived);
    if (!Number.isFinite(value)) refuseUndefined(values);
    // R0 does not depend on the derivative, of which a run speaks itself.
    const ofR0 = assumptions.filter((assumption) => assumption !== derived.derivative);
    return { value, warnings: [...warnings, ...ofR0.map(assumptionWarning)] };
  };
  return { place, at };
}
