import type { ModuleAnalysis } from "../derive/for-module.js";
import { lazy } from "../derive/lazy.js";
import type { Files } from "../host/host.js";
import { lowerModule } from "../lower/module.js";
import type { Model } from "../model/model.js";
import { typeScriptFiles } from "./typescript/files.js";
import { wasmFile } from "./typescript/wasm-file.js";
import { wasmModule } from "./wasm/module.js";

export interface Emitted {
  /** The model's own source files, which also run without the next. */
  readonly files: Files;
  /** wasm.ts, if the model has one. It takes longer to make than a few runs do. */
  readonly wasmFiles: () => Files;
}

/** Without an analysis there is only what a run needs. */
export function emitModule(model: Model, analysis?: ModuleAnalysis): Emitted {
  const lowered = lowerModule(model, analysis);
  const { taylor } = lowered.steppers;
  return {
    files: typeScriptFiles(lowered),
    wasmFiles: lazy(() => new Map(taylor ? [["wasm.ts", wasmFile(wasmModule(taylor))]] : [])),
  };
}
