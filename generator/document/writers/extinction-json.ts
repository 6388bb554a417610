import type { Analysis } from "../../derive/analysis.js";
import type { FormulaWriter, Quantity } from "./json.js";

/** The chance that the initial infections die out. */
export interface ExtinctionResult extends Quantity {
  /** The same for one case, by infected state. */
  readonly perCase: Record<string, Quantity>;
  readonly assumptions: readonly string[];
  /** Why there is no value. */
  readonly obstacle: string | null;
}

export function extinctionJson(analysis: Analysis, writer: FormulaWriter): ExtinctionResult {
  const extinction = analysis.extinction();
  if ("obstacle" in extinction) {
    const { obstacle } = extinction;
    return { formula: null, value: null, perCase: {}, assumptions: [], obstacle };
  }
  const { states, infected } = analysis.layout();
  const perCase = extinction.perCase.map(
    ({ formula, value }, type) =>
      [states[infected[type]!]!, writer.quantity(formula, value)] as const,
  );
  return {
    ...writer.quantity(extinction.formula, extinction.value),
    perCase: Object.fromEntries(perCase),
    assumptions: extinction.assumptions,
    obstacle: null,
  };
}
