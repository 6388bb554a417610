// The parameters that several routines take.
import { local } from "./build.js";
import type { Parameter } from "./routine.js";

export const parameter = (label: string, type: Parameter["type"]): Parameter => ({
  ...local(label),
  type,
});

export const T: Parameter = parameter("t", "number");
/** The states. */
export const Y: Parameter = parameter("y", "numbers");
/** The parameters, then the initial values, then whatever is worked out from them. */
export const P: Parameter = parameter("p", "numbers");
/** The results. */
export const INTO: Parameter = parameter("into", "numbers");
/** The step size. */
export const H: Parameter = parameter("h", "number");
