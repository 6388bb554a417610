import { Solver } from "../../runtime/solve/solver.js";
import { kernelFor } from "./models.js";

/** Solvers of one spec in WebAssembly and in TypeScript alone. */
export function bothTargets(text) {
  const kernel = kernelFor(text);
  const plain = { ...kernel, taylor: { ...kernel.taylor, beforeRuns: undefined } };
  kernel.taylor.beforeRuns(Infinity);
  // WebAssembly that failed to compile would pass every comparison.
  kernel.taylor.march = () => {
    throw new Error("the steps should be taken in WebAssembly");
  };
  return { wasm: new Solver(kernel), typeScript: new Solver(plain) };
}
