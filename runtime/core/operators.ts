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
