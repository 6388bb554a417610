import type { Files } from "../../host/host.js";
import type { LoweredModule } from "../../lower/module.js";
import { analysisFile } from "./analysis-file.js";
import { indexFile } from "./index-file.js";
import { modelFile } from "./model-file.js";
import { steppersFile } from "./steppers-file.js";

/** A module's own source files, but for wasm.ts. Each depends on the lowered module alone. */
export function typeScriptFiles(module: LoweredModule): Files {
  const files: Files = new Map();
  files.set("model.ts", modelFile(module));
  files.set("steppers.ts", steppersFile(module.steppers));
  if (module.analysis) {
    files.set("analysis.ts", analysisFile(module.analysis));
    files.set("index.ts", indexFile(module));
  }
  return files;
}
