import type { PartKind, Rule, Split } from "../../derive/reproduction/parts.js";
import type { Formula, FormulaWriter, Quantity } from "./json.js";

export interface PartsResult {
  /** Empty where the number is of one piece. */
  readonly parts: readonly PartResult[];
  /** How the parts give the number. The formula is in their names. */
  readonly combination: { readonly rule: Rule; readonly formula: Formula } | null;
}

export interface PartResult extends Quantity, PartsResult {
  readonly name: string;
  readonly kind: PartKind;
  readonly states: readonly string[];
  /** For a step, the state in which its new cases begin. */
  readonly into?: string;
}

export function partsJson(split: Split | undefined, writer: FormulaWriter): PartsResult {
  if (!split) return { parts: [], combination: null };
  const parts = split.parts.map(
    ({ symbol, kind, states, into, formula, value, split: inner }): PartResult => ({
      name: writer.formula(symbol),
      kind,
      states,
      ...(into && { into }),
      ...writer.quantity(formula, value),
      ...partsJson(inner, writer),
    }),
  );
  return { parts, combination: { rule: split.rule, formula: writer.formula(split.combination) } };
}
