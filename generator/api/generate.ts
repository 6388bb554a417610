import { host } from "#host";
import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.js";
import { stemOf } from "../diagnostics/source.js";
import { formulasPage } from "../document/sections/formulas.js";
import { commentText } from "../emit/typescript/escape.js";
import { isCheckable, unchecked } from "../emit/typescript/unchecked.js";
import { MARK } from "../formats/mark.js";
import type { Files } from "../host/host.js";
import { runtimeSources } from "../host/templates.js";
import { Instance } from "../instance/instance.js";
import { fileSpan, type Model } from "../model/model.js";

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
  const instance = new Instance(model);
  const page = formulasPage(instance.analysis);
  const emitted = instance.files();
  if (isCheckable(emitted)) host.checkTypes?.(emitted, runtimeSources());
  const sources = isCheckable(emitted) ? emitted : unchecked(emitted);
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
  const problems = [...instance.analysis.diagnostics()];
  if (!isCheckable(emitted))
    problems.push(
      diagnostic("unchecked", fileSpan(model), "the module is too large to be type-checked"),
    );
  return { files, warnings: problems.map((problem) => ({ ...problem, severity: "warning" })) };
}
