import type { Expr } from "../../algebra/expression.js";
import type { Analysis } from "../../derive/analysis.js";
import { isCaputo, typicalOrder } from "../../derive/operator.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { hasBoundedKernel, normalisationOf } from "../../model/derivative.js";
import type { Derivative } from "../../model/model.js";
import { limitsOf, ulamHyersValue } from "../sections/uniqueness.js";
import type { Formula, FormulaWriter, Quantity } from "./json.js";

/** A fractional derivative other than Caputo's. What it does not have is null. */
export interface DerivativeResult {
  readonly operator: Derivative["operator"];
  readonly start: Derivative["start"] | null;
  /** Where the states differ in their orders, `order` stands for each one's own. */
  readonly normalisation: Formula | null;
  readonly dimension: Formula | null;
}

export interface UniquenessResult {
  /** Of the whole system, where no state is negative and each `total` is at most its `bound`. */
  readonly lipschitz: Quantity;
  /** Empty for a linear model, whose constant holds everywhere. */
  readonly set: readonly { readonly total: Formula; readonly bound: Quantity }[];
  /** Whether solutions are proved to stay in that set. */
  readonly invariant: boolean;
  /** The condition is that this is below 1. */
  readonly contraction: Quantity;
  readonly holds: boolean | null;
  readonly longestTime: number | null;
  /** It has a value only where the condition holds. */
  readonly ulamHyers: Quantity;
  /** The Ulam-Hyers constant by Gronwall's inequality, which needs no contraction. */
  readonly gronwall: number | null;
}

const finite = (value: number | undefined): number | null =>
  Number.isFinite(value) ? value! : null;

export function derivativeJson(
  { model }: Analysis,
  writer: FormulaWriter,
): { derivative?: DerivativeResult } {
  if (isCaputo(model)) return {};
  const { operator, start, dimension } = model.derivative;
  const M = normalisationOf(model.derivative, typicalOrder(model));
  return {
    derivative: hasBoundedKernel(model.derivative)
      ? { operator, start, normalisation: writer.formula(M), dimension: null }
      : { operator, start: null, normalisation: null, dimension: writer.formula(dimension) },
  };
}

export function uniquenessJson(
  symbolic: SymbolicAnalysis | undefined,
  writer: FormulaWriter,
): UniquenessResult | null {
  const found = symbolic?.uniqueness();
  if (!symbolic || typeof found !== "object") return null;
  const { context } = symbolic;
  const quantity = (expr: Expr): Quantity => writer.quantity(expr, context.valueOf(expr));
  return {
    lipschitz: quantity(found.lipschitz),
    set: limitsOf(context, found).map(([total, bound]) => ({
      total: writer.formula(total),
      bound: quantity(bound),
    })),
    invariant: found.isInvariant,
    contraction: quantity(found.contraction),
    holds: found.holds ?? null,
    longestTime: finite(found.longestTime),
    ulamHyers: writer.quantity(found.ulamHyers, ulamHyersValue(context, found)),
    gronwall: finite(found.gronwall?.value),
  };
}
