import type { SolverKernel } from "../../runtime/core/kernel.js";
import type { Assembled } from "../../runtime/core/taylor-recurrences.js";
import { costOfStep } from "../../runtime/ode/taylor-degree.js";
import type { Emitted } from "../emit/module.js";
import { WASM_PATH } from "./link-factories.js";
import { link, toScripts } from "./link.js";

const TYPICAL_STEPS = 30;
const TYPICAL_DEGREE = 12;
/** Runs of this many multiplications lose about as much time in TypeScript as assembling takes. */
const WORTH_ASSEMBLING = 1e7;

/** Gives a kernel its WebAssembly once enough runs have been asked of it. No result changes. */
export function withWasmOnDemand(kernel: SolverKernel, emitted: Emitted): SolverKernel {
  const { taylor, size } = kernel;
  if (!taylor) return kernel;
  let runsLeft = WORTH_ASSEMBLING / (TYPICAL_STEPS * costOfStep(taylor, size, TYPICAL_DEGREE));
  taylor.beforeRuns = (count) => {
    if (taylor.wasm) return;
    runsLeft -= count;
    if (runsLeft > 0) return;
    taylor.wasm = link<{ wasm: Assembled }>(toScripts(emitted.wasmFiles()), WASM_PATH).wasm;
  };
  return kernel;
}
