import * as fill from "../../runtime/core/fill.js";
import * as inputs from "../../runtime/core/inputs.js";
import {
  type Kernel,
  type SolverKernel,
  type Steppers,
  withSteppers,
} from "../../runtime/core/kernel.js";
import * as basicNumber from "../../runtime/equilibria/basic-number.js";
import * as effectiveNumber from "../../runtime/equilibria/effective-number.js";
import * as bits from "../../runtime/numerics/bits.js";
import * as extremes from "../../runtime/numerics/extremes.js";
import * as special from "../../runtime/numerics/special.js";

/** One generated file, as a CommonJS function. */
export type Factory = (exports: object, require: (path: string) => object) => void;

/** A module that lacks this file runs in TypeScript alone. */
export const WASM_PATH = "./wasm.js";

const RUNTIME: Readonly<Record<string, object>> = {
  "./runtime/core/fill.js": fill,
  "./runtime/core/inputs.js": inputs,
  "./runtime/equilibria/basic-number.js": basicNumber,
  "./runtime/equilibria/effective-number.js": effectiveNumber,
  "./runtime/numerics/bits.js": bits,
  "./runtime/numerics/extremes.js": extremes,
  "./runtime/numerics/special.js": special,
};

/** Runs generated code against the runtime that is already loaded. */
export function linkFactories<Exports>(
  factories: Readonly<Record<string, Factory>>,
  entry: string,
): Exports {
  const load = (path: string): object => {
    // A plain copy is quicker to call through than a module namespace.
    if (RUNTIME[path]) return { ...RUNTIME[path] };
    const exports = {};
    if (path !== WASM_PATH || path in factories) factories[path]!(exports, load);
    return exports;
  };
  return load(entry) as Exports;
}

/** Joins `model.ts` and `steppers.ts`, as a module's `index.ts` does. */
export function kernelIn(factories: Readonly<Record<string, Factory>>): SolverKernel {
  const { kernel } = linkFactories<{ kernel: Kernel }>(factories, "./model.js");
  const { steppers } = linkFactories<{ steppers: Steppers }>(factories, "./steppers.js");
  return withSteppers(kernel, steppers);
}
