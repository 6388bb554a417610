import type { ModuleAnalysis } from "../derive/for-module.js";
import { lazy } from "../derive/lazy.js";
import type { Files } from "../host/host.js";
import { ModuleContext } from "../lower/module-context.js";
import { lowerControl, lowerModule } from "../lower/module.js";
import { lowerReactions } from "../lower/reactions/reactions.js";
import { hasControlProblem } from "../model/controls.js";
import type { Model } from "../model/model.js";
import { kernelFiles, typeScriptFiles } from "./typescript/files.js";
import { reactionsFile } from "./typescript/reactions-file.js";
import { steppersFile } from "./typescript/steppers-file.js";
import { wasmFile } from "./typescript/wasm-file.js";
import { wasmModule } from "./wasm/module.js";

/** A model's code. Each part is printed when it is first needed. */
export interface Emitted {
  readonly hasAnalysis: boolean;
  /** The model's own source files, which also run without wasm.ts. */
  readonly files: () => Files;
  /** wasm.ts, if the model has one. It takes longer to make than a few runs do. */
  readonly wasmFiles: () => Files;
  /** model.ts and any analysis.ts, and what a run needs beside them. */
  readonly kernelFiles: () => Files;
  readonly steppersScript: () => string;
  /** reactions.ts, which only stochastic runs need. */
  readonly reactionFiles: () => Files;
}

/** Without an analysis there is only what a run needs. */
export function emitModule(model: Model, analysis?: ModuleAnalysis): Emitted {
  const context = new ModuleContext(model);
  const lowered = lowerModule(model, analysis, context);
  const reactionFiles = lazy(
    () => new Map([["reactions.ts", reactionsFile(lowerReactions(context))]]),
  );
  const { taylor } = lowered.steppers;
  return {
    hasAnalysis: analysis !== undefined,
    files: lazy(
      () =>
        new Map([
          ...typeScriptFiles(lowered, hasControlProblem(model) ? lowerControl(model) : undefined),
          ...reactionFiles(),
        ]),
    ),
    wasmFiles: lazy(() => new Map(taylor ? [["wasm.ts", wasmFile(wasmModule(taylor))]] : [])),
    kernelFiles: lazy(() => kernelFiles(lowered)),
    steppersScript: lazy(() => steppersFile(lowered.steppers, { isScript: true })),
    reactionFiles,
  };
}
