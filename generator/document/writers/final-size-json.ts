import type { Analysis } from "../../derive/analysis.js";
import { finiteOrNull, type FormulaWriter, type Quantity } from "./json.js";

export interface FinalSizeResult {
  /** An equation for each susceptible class, joined by "; ". Null in a model too large for it. */
  readonly relation: string | null;
  /** The name that each susceptible class's limit has in the formulas. */
  readonly unknowns: Record<string, string>;
  readonly state: Record<string, Quantity>;
  readonly attackRate: Quantity;
  /** By susceptible class. */
  readonly attackRates: Record<string, number | null>;
}

export function finalSizeJson(
  analysis: Analysis,
  writer: FormulaWriter,
): { finalSize?: FinalSizeResult } {
  const size = analysis.finalSize();
  if (!size || "obstacle" in size) return {};
  const { states } = analysis.layout();
  const { formulas, limits, attackRate, attackRates } = size;
  const relations = formulas?.relations ?? [];
  const equations = relations.map(
    ({ left, right }) => `${writer.formula(left)} = ${writer.formula(right)}`,
  );
  const finalSize: FinalSizeResult = {
    relation: equations.join("; ") || null,
    unknowns: Object.fromEntries(
      relations.map(({ state, unknown }) => [states[state]!, writer.formula(unknown)]),
    ),
    state: Object.fromEntries(
      states.map((name, state) => [name, writer.quantity(formulas?.limits[state], limits[state])]),
    ),
    attackRate: writer.quantity(formulas?.attackRate, attackRate),
    attackRates: Object.fromEntries(
      [...attackRates].map(([state, rate]) => [states[state]!, finiteOrNull(rate)]),
    ),
  };
  return { finalSize };
}
