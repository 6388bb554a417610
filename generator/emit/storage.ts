import { Names } from "../algebra/abbreviate.js";
import type { Axis } from "../algebra/expression.js";
import { initialName, sizeOfAxes } from "../algebra/indices.js";
import type { Model } from "../model/model.js";

/** Words of the language, and the names that the templates use themselves. */
const RESERVED =
  `abstract any arguments as asserts async await boolean break case catch class const constructor continue
  debugger declare default delete do else enum eval export extends false finally for function if implements import in
  infer instanceof interface is keyof let module namespace never new null number object of package private protected
  public readonly require return static string super switch symbol this throw true try type typeof undefined unique
  unknown var void while with yield exports __proto__ Math NaN Infinity Number Float64Array Map Pieces
  t y p h k n c s w x j dy into put next error steps unit clock sum slack roots nextY nextP start order
  fill fillAll chained convolved scale ratio acting nonNegative modulo digamma gammaFunction`.split(
    /\s+/,
  );

export interface Place {
  readonly array: "y" | "p";
  readonly at: number;
  readonly axes: readonly Axis[];
}

export const SLACK = "#slack";

/** Where each value lies, and what it is called in code. Names of our own start with `#`, which a spec's cannot. */
export class Storage {
  readonly size: number;
  readonly initialAt: number;
  length = 0;
  private readonly places = new Map<string, Place>();
  private readonly identifiers = new Map([[SLACK, "slack"]]);
  private readonly names = new Names(RESERVED);
  private readonly own = new Map<string, string>();

  constructor(readonly model: Model) {
    let size = 0;
    for (const { name, axes } of model.states) {
      this.places.set(name, { array: "y", at: size, axes });
      size += sizeOfAxes(axes);
    }
    this.size = size;
    for (const { name } of [...model.states, ...model.parameters]) this.identifier(name);
    for (const { name, axes } of model.parameters) this.allocate(name, axes);
    this.initialAt = this.length;
    for (const { name, axes } of model.states) this.allocate(initialName(name), axes);
    this.allocate(SLACK, []);
  }

  allocate(name: string, axes: readonly Axis[]): Place {
    if (!this.places.has(name)) {
      this.places.set(name, { array: "p", at: this.length, axes });
      this.length += sizeOfAxes(axes);
    }
    return this.places.get(name)!;
  }

  place(name: string): Place | undefined {
    const [, stem, labels, atStart = ""] =
      (!this.places.has(name) && /^(.*)\[(.*)\](\(0\))?$/.exec(name)) || [];
    if (!stem) return this.places.get(name);
    // One element under its own name, as the derivations write it.
    const { array, at, axes } = this.places.get(stem + atStart)!;
    const offset = labels!
      .split(",")
      .reduce(
        (sum, label, k) =>
          sum * axes[k]!.size + (axes[k]!.labels?.indexOf(label) ?? Number(label) - axes[k]!.first),
        0,
      );
    return { array, at: at + offset, axes: [] };
  }

  /** The same name always gets the same identifier, and no other name gets it. */
  identifier(name: string, wanted = name): string {
    if (!this.identifiers.has(name)) {
      const plain = wanted
        .replace("(0)", "0")
        .replace(/[^\w$]+/g, "_")
        .replace(/^(?=\d|$)/, "_");
      this.identifiers.set(name, this.names.claim(plain));
    }
    return this.identifiers.get(name)!;
  }

  /** A name for a value of our own, the same for the same key. */
  nameFor(key: string, wanted: string): string {
    if (!this.own.has(key)) {
      this.own.set(key, `#${this.own.size}`);
      this.identifier(this.own.get(key)!, wanted);
    }
    return this.own.get(key)!;
  }
}
