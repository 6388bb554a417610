import type { ModuleAnalysis } from "../derive/for-module.js";
import type { Files } from "../host/host.js";
import { lowerModule } from "../lower/module.js";
import type { Model } from "../model/model.js";
import { typeScriptFiles } from "./typescript/files.js";

/** The model's own source files. Without an analysis they are only what a run needs. */
export const emitModule = (model: Model, analysis?: ModuleAnalysis): Files =>
  typeScriptFiles(lowerModule(model, analysis));
