import { outputFormulas } from "../derive/reproduction/output-formulas.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { Instance } from "../instance/instance.js";
import { exportSbml } from "../sbml/export.js";

export function toSbml({ model, analysis }: Instance): { xml: string; diagnostics: Diagnostic[] } {
  const { formulas, warnings } = outputFormulas(analysis);
  const { xml, diagnostics } = exportSbml(model, formulas);
  return { xml, diagnostics: [...warnings, ...diagnostics] };
}
