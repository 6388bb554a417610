import type { Files } from "../../host/host.js";
import type { LoweredControl, LoweredModule } from "../../lower/module.js";
import { analysisFile } from "./analysis-file.js";
import { indexFile } from "./index-file.js";
import { controlFile, modelFile } from "./model-file.js";
import { steppersFile } from "./steppers-file.js";

/** What R0 and the equilibria need of a module. */
export function kernelFiles(module: LoweredModule): Files {
  const files: Files = new Map([["model.ts", modelFile(module)]]);
  if (module.analysis) files.set("analysis.ts", analysisFile(module.analysis));
  return files;
}

/**
 * A module's own source files, but for wasm.ts and reactions.ts. Each depends on the lowered module
 * alone.
 */
export function typeScriptFiles(module: LoweredModule, control?: LoweredControl): Files {
  const files = kernelFiles(module);
  files.set("steppers.ts", steppersFile(module.steppers));
  if (control) files.set("control.ts", controlFile(control));
  if (module.analysis) files.set("index.ts", indexFile(module, control));
  return files;
}
