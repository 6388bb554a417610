import type { Analysis } from "../derive/analysis.js";
import { type Definitions, type Formula, FormulaWriter, type Quantity } from "./json.js";

export interface AnalysisResult {
  readonly states: readonly string[];
  readonly definitions: Definitions;
  readonly jacobian: Formula[][];
  readonly nextGeneration: {
    readonly infected: readonly string[];
    readonly F: Formula[][];
    readonly V: Formula[][];
    readonly K: Formula[][] | null;
  } | null;
  readonly r0: Quantity;
}

export function analysisJson(analysis: Analysis): AnalysisResult {
  const { system, states } = analysis.context;
  const writer = new FormulaWriter(system.model);
  const reproduction = analysis.reproduction();
  const body = {
    jacobian: writer.matrix(analysis.jacobian()),
    nextGeneration: reproduction
      ? {
          infected: system.infected,
          F: writer.matrix(reproduction.F),
          V: writer.matrix(reproduction.V),
          K: reproduction.K ? writer.matrix(reproduction.K) : null,
        }
      : null,
    r0: writer.quantity(reproduction?.formula, reproduction?.value),
  };
  return { states, definitions: writer.definitions(), ...body };
}
