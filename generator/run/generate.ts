import { isLarge } from "../derive/groups.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { formulasPage, indexedPage } from "../document/formulas.js";
import { stemOf } from "../document/model.js";
import type { Files } from "../emit/module.js";
import { runtimeSources } from "../emit/templates.js";
import { isCheckable, typeChecked, unchecked } from "../emit/type-check.js";
import { fileSpan, type Model } from "../model/model.js";
import { commentText } from "../print/typescript.js";
import { analysisOf, derivedDiagnostics } from "./analyse.js";
import { MARK } from "./files.js";
import { derivationProblems } from "./findings.js";
import { wholeModule } from "./module.js";

export interface Generated {
  readonly files: Files;
  readonly warnings: readonly Diagnostic[];
}

/** Every file of a model's module, type-checked. */
export function generateModule(model: Model): Generated {
  const emitted = wholeModule(model);
  const sources = isCheckable(emitted) ? typeChecked(emitted) : unchecked(emitted);
  const shown = isLarge(model) ? undefined : analysisOf(model);
  const page = shown ? formulasPage(shown) : indexedPage(model);
  const spec = commentText(stemOf(model.scope.tree.source.name)).replace(/[^\p{L}\p{N}. _-]|--/gu, "_");
  const files: Files = new Map([
    ...[...sources].map(([path, text]) => [path, `// ${MARK} from ${spec}.epi. Do not edit.\n${text}`] as const),
    ["FORMULAS.md", `<!-- ${MARK} from ${spec}.epi. Do not edit. -->\n\n${page}`],
    ...[...runtimeSources()].map(([path, text]) => [path, `// ${MARK}. Do not edit.\n${text}`] as const),
  ]);
  // The solvers do not need R0, so its errors do not stop them from being written.
  const problems = (shown ? derivedDiagnostics(shown) : derivationProblems(model)).filter(
    ({ code }) => code !== "modified-series",
  );
  if (!isCheckable(emitted))
    problems.push(diagnostic("unchecked", fileSpan(model), "the module is too large to be type-checked"));
  return { files, warnings: problems.map((problem) => ({ ...problem, severity: "warning" })) };
}
