import { Names } from "../algebra/abbreviate.js";
import type { Axis } from "../algebra/expression.js";
import { type Index, initialName, sizeOfAxes, splitSubscripts } from "../algebra/indices.js";
import type { Model, Target } from "../model/model.js";
import { outputsUse, R0_NAME, RT_NAME } from "../model/reproduction-numbers.js";
import type { Place } from "./routine.js";
import { referenceTo } from "./shapes.js";

/** How far below 0 a state under a root still counts as 0. The solver sets it. */
export const SLACK = "#slack";

/** A name in letters, digits and underscores. R(0) is `R_initial`, since `R0` is something else. */
export const labelOf = (name: string): string =>
  name
    .replaceAll("(0)", " initial")
    .replace(/^\W+|\W+$/g, "")
    .replace(/\W+/g, "_");

/** Lays quantities out one after another in an array. */
export class Layout {
  private readonly places = new Map<string, Place>();

  constructor(public length: number = 0) {}

  /** A name that has a place already keeps it. */
  add(name: string, axes: readonly Axis[], label: string = labelOf(name)): Place {
    if (!this.places.has(name)) {
      this.places.set(name, { name, label, at: this.length, axes });
      this.length += sizeOfAxes(axes);
    }
    return this.places.get(name)!;
  }

  find(name: string): Place | undefined {
    return this.places.get(name) ?? this.findElement(name);
  }

  /** One element under a name of its own, such as `S[child](0)`, as the derivations write it. */
  private findElement(name: string): Place | undefined {
    if (!name.includes("[")) return undefined;
    const [, stem, labels, initialMark = ""] = /^(.*?)\[(.*)\](\(0\))?$/.exec(name) ?? [];
    const whole = stem && this.places.get(stem + initialMark);
    if (!whole) return undefined;
    let offset = 0;
    for (const [at, label] of splitSubscripts(labels!).entries()) {
      const axis = whole.axes[at]!;
      offset = offset * axis.size + (axis.labels?.indexOf(label) ?? Number(label) - axis.first);
    }
    return { name, label: labelOf(name), at: whole.at + offset, axes: [] };
  }
}

/** Where each value lies. Names of our own start with `#`, which a spec's cannot. */
export class Storage {
  readonly y: Layout = new Layout();
  /** A run keeps the delayed values in y, after the states. */
  readonly delayed: Layout;
  readonly p: Layout = new Layout();
  /** Where the initial values start in p. */
  readonly initialAt: number;
  private readonly labels: Names;
  private readonly ownNames = new Map<string, string>();

  constructor(model: Model) {
    const { states, parameters, inputs } = model;
    for (const { name, axes } of states) this.y.add(name, axes);
    this.delayed = new Layout(this.y.length);
    for (const { name, axes } of parameters) this.p.add(name, axes);
    this.initialAt = this.p.length;
    for (const { name, axes } of states) this.p.add(initialName(name), axes);
    this.p.add(SLACK, []);
    for (const { name } of inputs) this.p.add(initialName(name), []);
    for (const name of [R0_NAME, RT_NAME]) if (outputsUse(model, name)) this.p.add(name, []);
    this.labels = new Names([
      labelOf(SLACK),
      ...[...states, ...parameters].map(({ name }) => name),
    ]);
  }

  /** Whether it lies in y. */
  isState(name: string): boolean {
    return (this.y.find(name) ?? this.delayed.find(name)) !== undefined;
  }

  placeOf(name: string): Place | undefined {
    return this.y.find(name) ?? this.p.find(name) ?? this.delayed.find(name);
  }

  /** A name for a value of our own, the same for the same key. No other has the same label. */
  nameFor(key: string, wanted: string): string {
    if (!this.ownNames.has(key)) this.ownNames.set(key, `#${this.labels.claim(labelOf(wanted))}`);
    return this.ownNames.get(key)!;
  }

  /** Makes room in p for a value with an element for each value of the index variables. */
  store(name: string, variables: readonly Index[]): Target {
    const axes = variables.map(({ axis }) => axis);
    this.p.add(name, axes);
    return referenceTo(name, variables);
  }
}
