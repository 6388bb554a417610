import { rounded } from "./errors.js";

interface OperatorRow {
  /** What messages call a model with this derivative. */
  readonly adjective: string;
}

/** The derivatives that the left side of an equation can be. */
export const OPERATORS = {
  ordinary: { adjective: "ordinary" },
  caputo: { adjective: "fractional (Caputo)" },
  caputo_fabrizio: { adjective: "Caputo-Fabrizio" },
  atangana_baleanu: { adjective: "Atangana-Baleanu" },
  fractal_fractional: { adjective: "fractal-fractional" },
} as const satisfies Record<string, OperatorRow>;

export type Operator = keyof typeof OPERATORS;

type ByState = (p: Float64Array, into: Float64Array) => void;

/**
 * A fractional derivative other than Caputo's, by its integral form x = x(0) + a·f + b·J^q f. For a
 * fractal-fractional one, f has the factor τ·t^(τ − 1).
 */
export interface KernelDerivative {
  readonly operator: Exclude<Operator, "ordinary" | "caputo">;
  /** Whether x jumps at the start, or a·f(0) is taken off. */
  readonly start: "jump" | "continuous";
  readonly a: ByState;
  readonly b: ByState;
  /** q. */
  readonly powers: ByState;
  /** M. */
  readonly normalisations: ByState;
  /** τ. */
  readonly dimension: (p: Float64Array) => number;
}

/** The derivative that an order stands for. For a whole model, that is its lowest order. */
export const operatorOf = (order: number): Operator => (order < 1 ? "caputo" : "ordinary");

/** Whether a state of this order depends on the whole past of its right side. */
export const hasMemory = (order: number): boolean => order < 1;

/** The kernels of these two are finite at 0, which gives their integral form the term a·f. */
export const hasBoundedKernel = (operator: Operator): boolean =>
  operator === "caputo_fabrizio" || operator === "atangana_baleanu";

/** An order and a dimension that add up to 1 may miss it by this much. */
const ROUNDING = 1e-15;

/** Why a state cannot have a derivative with these numbers, if it cannot. */
export function faultOfDerivative(
  order: number,
  normalisation: number,
  dimension: number,
  state: string,
): { problem: string; remedy: string } | undefined {
  if (order < 1 && !(normalisation > 0 && normalisation < Infinity))
    return { problem: `the normalisation M is ${normalisation}`, remedy: "Use an M above 0." };
  if (!(dimension > 0 && dimension <= 1))
    return { problem: `the fractal dimension is ${dimension}`, remedy: "Use a tau in (0, 1]." };
  const power = order + dimension - 1;
  if (dimension === 1 || power > ROUNDING) return undefined;
  const shown = power < -ROUNDING ? rounded(power) : 0;
  return {
    problem: `order + tau - 1 is ${shown}, so ${state} does not tend to its initial value`,
    remedy: "Use an order and a tau that add up to more than 1.",
  };
}
