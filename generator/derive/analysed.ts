import type { Model } from "../model/model.js";
import type { Context } from "./context.js";
import type { Numbers } from "./numbers.js";
import type { Reproduction } from "./reproduction/reproduction.js";
import type { SpecialValues } from "./special-values.js";
import type { SymbolicAnalysis } from "./symbolic-analysis.js";

/** What the later chapters of an analysis need of the earlier ones. */
export interface Analysed {
  readonly model: Model;
  readonly excess: string | undefined;
  readonly context: Context;
  readonly symbolic: SymbolicAnalysis | undefined;
  general(): SymbolicAnalysis | undefined;
  layout(): Pick<Context, "states" | "active" | "infected">;
  reproduction(): Reproduction | undefined;
  isPeriodic(): boolean;
  numbers(): Numbers;
  special(): SpecialValues | undefined;
}
