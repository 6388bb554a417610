interface OperatorRow {
  /** What messages call a model with this derivative. */
  readonly adjective: string;
  /** Whether a state depends on the whole past of its right side. */
  readonly hasMemory: boolean;
}

/** The derivatives that the left side of an equation can be. */
export const OPERATORS = {
  ordinary: { adjective: "ordinary", hasMemory: false },
  caputo: { adjective: "fractional (Caputo)", hasMemory: true },
} as const satisfies Record<string, OperatorRow>;

export type Operator = keyof typeof OPERATORS;

/** The derivative that an order stands for. For a whole model, that is its lowest order. */
export const operatorOf = (order: number): Operator => (order < 1 ? "caputo" : "ordinary");

export const hasMemory = (order: number): boolean => OPERATORS[operatorOf(order)].hasMemory;
