import type { Expr } from "../../algebra/expression.js";
import type { Index } from "../../algebra/indices.js";
import type { Target } from "../../model/model.js";
import type { Statement } from "../routine.js";

/** Statements over formulas, to run for each value of some index variables. */
export interface Draft {
  readonly variables: readonly Index[];
  readonly body: readonly Statement<Expr>[];
  /** The element of the routine's results that it sets or adds to. */
  readonly result?: Target;
  /** The element that it works out for later drafts to read. */
  readonly defines?: Target;
  /** What it reads, if its statements hold no formulas that show it. */
  readonly reads?: readonly Expr[];
}

export function draft(statement: Statement<Expr>, variables: readonly Index[] = []): Draft {
  return { variables, body: [statement] };
}
