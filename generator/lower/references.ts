import type { Axis, Expr, Node } from "../algebra/expression.js";
import { asShift, type Index } from "../algebra/indices.js";
import { type Target, TIME } from "../model/model.js";
import { entry, integer, local, minus, plus } from "./build.js";
import { P, T, Y } from "./parameters.js";
import type { Entry, Local, Place, Position, Range, Subscript, Value } from "./routine.js";
import { labelOf, type Storage } from "./storage.js";

export type Reference = Node<"symbol" | "element" | "index">;

/** The local that holds a scalar of the model, or one of our own. */
export const localFor = (name: string): Local => local(labelOf(name), name);

const counterFor = ({ name }: Index): Local => local(labelOf(name), `index ${name}`);

/** Turns the names in formulas into locals, entries of arrays and the counters of loops. */
export class References {
  // A large model names each scalar many times, and all those uses share one value.
  private readonly scalars = new Map<string, Value>();
  private readonly scalarPositions = new Map<string, Position>();

  constructor(
    private readonly storage: Storage,
    private readonly declaredAxes: ReadonlyMap<string, Axis>,
    private readonly scalarsAreLocals: boolean,
  ) {
    this.scalars.set(TIME.key, T);
  }

  valueOf(reference: Reference): Value {
    if (reference.kind === "index") return this.indexValue(reference);
    if (reference.kind === "element") return this.entryOf(reference);
    if (!this.scalars.has(reference.key)) this.scalars.set(reference.key, this.holderOf(reference));
    return this.scalars.get(reference.key)!;
  }

  isLocal(target: Target): boolean {
    return target.kind === "symbol" && this.scalarsAreLocals;
  }

  holderOf(target: Target): Local | Entry {
    return this.isLocal(target) ? localFor(target.name) : this.entryOf(target);
  }

  /** Its entry of y or p, or of another array that is laid out in the same way. */
  entryOf(target: Target, array: Local = this.storage.isState(target.name) ? Y : P): Entry {
    return entry(array, this.positionOf(target));
  }

  positionOf(target: Target): Position {
    const known = this.scalarPositions.get(target.key);
    if (known) return known;
    const position = this.positionIn(this.storage.placeOf(target.name)!, target.args);
    if (target.kind === "symbol") this.scalarPositions.set(target.key, position);
    return position;
  }

  positionIn(place: Place, subscripts: readonly Expr[]): Position {
    const counted = subscripts.map((subscript, at) => this.subscript(subscript, place.axes[at]!));
    return { kind: "position", place, subscripts: counted };
  }

  rangeOf(variable: Index): Range {
    const from = variable.axis.first - this.originOf(variable);
    return { counter: counterFor(variable), from, to: integer(from + variable.axis.size) };
  }

  /** A counter is 0 at the first value of the index as declared, even if a loop starts later. */
  private originOf({ axis }: Index): number {
    return this.declaredAxes.get(axis.name)!.first;
  }

  private indexValue(variable: Index): Value {
    const counter = counterFor(variable);
    const origin = this.originOf(variable);
    if (origin === 0) return counter;
    return origin > 0 ? plus(counter, integer(origin)) : minus(counter, integer(-origin));
  }

  private subscript(subscript: Expr, { first }: Axis): Subscript {
    const { variable, offset } = asShift(subscript)!;
    if (!variable) return { counter: undefined, offset: offset - first };
    return { counter: counterFor(variable), offset: offset + this.originOf(variable) - first };
  }
}
