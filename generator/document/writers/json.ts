import type { Expr } from "../../algebra/expression.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import { definitionsIn } from "../../algebra/traverse.js";
import type { Model } from "../../model/model.js";
import { printerFor } from "../../print/spec-printer.js";
import type { TextPrinter } from "../../print/text.js";

/** A string in the plain spec language. It may use the names in its result's `definitions`. */
export type Formula = string;
export type Definitions = Record<string, Formula>;

export interface Quantity {
  readonly formula: Formula | null;
  readonly value: number | null;
}

export const finiteOrNull = (value: number | undefined): number | null =>
  Number.isFinite(value) ? value! + 0 : null;

/** Prints the formulas of one result, and remembers which abbreviations they use. */
export class FormulaWriter {
  private readonly used: Expr[] = [];
  private readonly printer: TextPrinter;

  constructor(model: Model) {
    this.printer = printerFor(model);
  }

  formula(expr: Expr): Formula {
    this.used.push(expr);
    return this.printer.print(expr);
  }

  optional(expr: Expr | undefined): Formula | null {
    return expr ? this.formula(expr) : null;
  }

  matrix(rows: Matrix<Expr>): Formula[][] {
    return mapMatrix(rows, (entry) => this.formula(entry));
  }

  optionalMatrix(rows: Matrix<Expr> | undefined): Formula[][] | null {
    return rows ? this.matrix(rows) : null;
  }

  quantity(expr: Expr | undefined, value: number | undefined): Quantity {
    return { formula: this.optional(expr), value: finiteOrNull(value) };
  }

  /** To be called after every formula has been printed. */
  definitions(always: readonly Expr[] = []): Definitions {
    const entries = definitionsIn([...always, ...this.used]).map((name) => [
      this.printer.print(name),
      this.printer.print(name.args[0]!),
    ]);
    return Object.fromEntries(entries) as Definitions;
  }
}
