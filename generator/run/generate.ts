import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { formulasPage } from "../document/formulas.js";
import { stemOf } from "../document/model.js";
import { emitModule, type Files } from "../emit/module.js";
import { runtimeSources } from "../emit/templates.js";
import { typeChecked } from "../emit/type-check.js";
import type { Model } from "../model/model.js";
import { commentText } from "../print/typescript.js";
import { analysisOf, derivedDiagnostics } from "./analyse.js";
import { MARK } from "./files.js";

export interface Generated {
  readonly files: Files;
  readonly warnings: readonly Diagnostic[];
}

/** Every file of a model's module, type-checked. */
export function generateModule(model: Model): Generated {
  const general = analysisOf(model, true);
  const sources = typeChecked(emitModule(model, general));
  const shown = analysisOf(model);
  const page = formulasPage(shown);
  const spec = commentText(stemOf(model.scope.tree.source.name)).replace(/[^\p{L}\p{N}. _-]|--/gu, "_");
  const files: Files = new Map([
    ...[...sources].map(([path, text]) => [path, `// ${MARK} from ${spec}.epi. Do not edit.\n${text}`] as const),
    ["FORMULAS.md", `<!-- ${MARK} from ${spec}.epi. Do not edit. -->\n\n${page}`],
    ...[...runtimeSources()].map(([path, text]) => [path, `// ${MARK}. Do not edit.\n${text}`] as const),
  ]);
  // The solvers do not need R0, so its errors do not stop them from being written.
  const problems = derivedDiagnostics(shown).filter(({ code }) => code !== "modified-series");
  return { files, warnings: problems.map((problem) => ({ ...problem, severity: "warning" })) };
}
