import { assumptionWarning } from "../../../runtime/equilibria/basic-number.js";
import type { Expr } from "../../algebra/expression.js";
import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.js";
import { outputsUse, R0_NAME, RT_NAME } from "../../model/reproduction-numbers.js";
import type { Analysis } from "../analysis.js";
import { effectiveFormula } from "./effective.js";

/** Formulas for those of R0 and Rt that the outputs use, for a format that cannot work them out. */
export function outputFormulas(analysis: Analysis): {
  formulas: Map<string, Expr>;
  warnings: readonly Diagnostic[];
} {
  const { model } = analysis;
  const usesR0 = outputsUse(model, R0_NAME);
  const formulas = new Map<string, Expr>();
  if (analysis.excess) return { formulas, warnings: [] };
  const r0 = usesR0 && analysis.reproduction()?.formula;
  const rt = outputsUse(model, RT_NAME) && effectiveFormula(analysis.context);
  if (r0) formulas.set(R0_NAME, r0);
  if (rt) formulas.set(RT_NAME, rt);
  if (!r0) return { formulas, warnings: [] };
  const assumed = analysis.assumptions
    .map(assumptionWarning)
    .map(({ code, message }) => diagnostic(code, undefined, message));
  return { formulas, warnings: [...analysis.r0Diagnostics(), ...assumed] };
}
