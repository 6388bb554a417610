import type { Expr } from "../algebra/expression.js";
import type { Ids } from "./ids.js";
import type { Inventory, Item } from "./inventory.js";
import type { MathReader, Meanings } from "./read-math.js";
import type { Element } from "./xml.js";

/** How an item appears in the spec. */
export interface Variable {
  readonly item: Item;
  /** What formulas call it. */
  readonly name: string;
  /**
   * The parameter or state that holds its value, unless a formula gives it. Where that has another
   * name, `name` is an output.
   */
  readonly holder: { readonly name: string; readonly role: "param" | "state" } | undefined;
  /** The compartment by which a species' amount is divided, if its id means a concentration. */
  readonly volume: Item | undefined;
  /** The holder keeps the amount if the compartment changes, or if the species is counted. */
  readonly holdsAmount: boolean;
  readonly isColumn: boolean;
}

/** What the parts of a `Translation` may ask of the whole. */
export interface Variables {
  readonly inventory: Inventory;
  readonly math: MathReader;
  readonly names: Ids;
  readonly locals: ReadonlyMap<Item, unknown>;
  readonly start: Expr;
  readonly writtenOut: Meanings;
  readonly numberOf: (expr: Expr) => number;
  all(): Variable[];
  variable(id: string | undefined, at: Element): Variable;
  attributeValue(element: Element | undefined, name: string): Expr | undefined;
  moves(name: string): boolean;
  isConstant(name: string): boolean;
  meaningsAt(
    time: Expr,
    valueOf: (variable: Variable, meanings: Meanings) => Expr,
    earlier: Meanings["earlier"],
  ): Meanings;
  formulaOf(variable: Variable, meanings: Meanings, held?: (variable: Variable) => Expr): Expr;
  initialOf(variable: Variable, meanings?: Meanings): Expr | undefined;
}
