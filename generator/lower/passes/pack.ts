import { assign, entry, integer, local, loop } from "../build.js";
import { INTO, P } from "../parameters.js";
import type { Entry, Place, Position, Routine, Statement } from "../routine.js";
import { Layout } from "../storage.js";
import { withEntriesReplaced } from "../walk.js";

/** Statements that read a packed copy of p, and the routine that makes the copy. */
export interface Packed {
  readonly body: readonly Statement[];
  readonly pack: Routine;
  readonly length: number;
}

/** Gives the constants that some statements read a place each, in the order of their loops. */
class Packer {
  readonly layout = new Layout();
  readonly copies: Statement[] = [];

  /** `lanes` are the counters of the independent loops around, from the outside in. */
  within(statements: readonly Statement[], lanes: readonly string[]): Statement[] {
    return statements.flatMap((statement): Statement[] => {
      if (!("body" in statement))
        return withEntriesReplaced([statement], (read) => this.moved(read, lanes));
      const isLane = statement.kind === "loop" && statement.range.isIndependent;
      const inner = isLane ? [...lanes, statement.range.counter.name] : lanes;
      return [{ ...statement, body: this.within(statement.body, inner) }];
    });
  }

  /** Turns that run side by side read neighbours, so a contact matrix lies column by column. */
  private moved(read: Entry, lanes: readonly string[]): Entry {
    if (read.array.name !== P.name) return read;
    const { place, subscripts } = read.at as Position;
    const depthOf = (axis: number): number => lanes.indexOf(subscripts[axis]!.counter?.name ?? "");
    const order = subscripts.map((_, axis) => axis).sort((a, b) => depthOf(a) - depthOf(b));
    const reordered = order.map((axis) => subscripts[axis]!);
    return entry(P, { kind: "position", place: this.copyOf(place, order), subscripts: reordered });
  }

  private copyOf(place: Place, order: readonly number[]): Place {
    const name = `${place.name} packed ${order.join()}`.replaceAll("[", "(");
    const known = this.layout.find(name);
    if (known) return known;
    // Pairs of numbers are read together, and should not straddle a cache line.
    const even = (size: number): number => size + (size % 2);
    const axes = order.map((axis) => place.axes[axis]!);
    if (axes.length > 0) this.layout.length = even(this.layout.length);
    const padded = axes.map((axis, at) =>
      at === axes.length - 1 ? { ...axis, size: even(axis.size) } : axis,
    );
    const copy = this.layout.add(name, padded, `${place.label}_packed`);

    const own = place.axes.map((_, axis) => ({ counter: local(`i${axis}`), offset: 0 }));
    const from = entry(P, { kind: "position", place, subscripts: own });
    const subscripts = order.map((axis) => own[axis]!);
    const to = entry(INTO, { kind: "position", place: copy, subscripts });
    const inLoop = (inner: Statement, at: number): Statement =>
      loop({ counter: own[at]!.counter, from: 0, to: integer(place.axes[at]!.size) }, [inner]);
    this.copies.push(order.reduceRight(inLoop, { ...assign(to, from), remark: place.label }));
    return copy;
  }
}

export function packed(statements: readonly Statement[]): Packed {
  const packer = new Packer();
  const body = packer.within(statements, []);
  const pack = { description: [], parameters: [P, INTO], body: packer.copies };
  return { body, pack, length: packer.layout.length };
}
