import { host } from "#host";
import { isLarge } from "../derive/strata/groups.js";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { stemOf } from "../diagnostics/source.js";
import { formulasPage, indexedPage } from "../document/sections/formulas.js";
import { isCheckable, unchecked } from "../emit/unchecked.js";
import { MARK } from "../formats/mark.js";
import type { Files } from "../host/host.js";
import { runtimeSources } from "../host/templates.js";
import { analysisOf, derivedDiagnostics } from "../instance/analyse.js";
import { derivationProblems } from "../instance/findings.js";
import { wholeModule } from "../instance/module.js";
import { fileSpan, type Model } from "../model/model.js";
import { commentText } from "../print/typescript.js";

export interface Generated {
  readonly files: Files;
  readonly warnings: readonly Diagnostic[];
}

/** The runtime, by its paths within a stand-alone module. */
export function runtimeFiles(): Files {
  const mark = `// ${MARK}. Do not edit.\n`;
  return new Map([...runtimeSources()].map(([path, text]) => [path, mark + text]));
}

/** Every file of a model's module, type-checked. */
export function generateModule(model: Model): Generated {
  const emitted = wholeModule(model);
  const sources =
    (isCheckable(emitted) && host.typeChecked?.(emitted, runtimeSources())) || unchecked(emitted);
  const shown = isLarge(model) ? undefined : analysisOf(model);
  const page = shown ? formulasPage(shown) : indexedPage(model);
  const spec = commentText(stemOf(model.scope.tree.source.name)).replace(
    /[^\p{L}\p{N}. _-]|--/gu,
    "_",
  );
  const files: Files = new Map([
    ...[...sources].map(
      ([path, text]) => [path, `// ${MARK} from ${spec}.epi. Do not edit.\n${text}`] as const,
    ),
    ["FORMULAS.md", `<!-- ${MARK} from ${spec}.epi. Do not edit. -->\n\n${page}`],
    ...runtimeFiles(),
  ]);
  // The solvers do not need R0, so its errors do not stop them from being written.
  const problems = (shown ? derivedDiagnostics(shown) : derivationProblems(model)).filter(
    ({ code }) => code !== "modified-series",
  );
  if (!isCheckable(emitted))
    problems.push(
      diagnostic("unchecked", fileSpan(model), "the module is too large to be type-checked"),
    );
  return { files, warnings: problems.map((problem) => ({ ...problem, severity: "warning" })) };
}
