import type { Expr } from "../algebra/expression.js";
import { dependence, nodesOf } from "../algebra/traverse.js";
import { type Model, ratesOf } from "../model/model.js";
import { Facts } from "./facts.js";
import { inputReplacer } from "./inputs.js";
import { Hoister } from "./passes/hoist.js";
import { References } from "./references.js";
import { type RightSide, rightSidesOf } from "./right-sides.js";
import { separator } from "./shapes.js";
import { Storage } from "./storage.js";
import { TimeSwitches } from "./time-switches.js";

/** A function cannot have any number of locals. Past this many, scalars stay in arrays. */
const MAX_LOCALS = 4000;

/** What the routines of one module share while they are lowered. */
export class ModuleContext {
  readonly storage: Storage;
  readonly references: References;
  readonly facts: Facts;
  readonly hoister: Hoister;
  readonly timeSwitches: TimeSwitches;
  /** A comment for a let or flow, by its name. */
  readonly comments: Map<string, string> = new Map();
  /** They are smooth between time switches, and nothing is hoisted from them yet. */
  readonly rightSides: readonly RightSide[];
  readonly dependsOnTime: boolean;
  /** The number of distinct operations in the right sides. */
  readonly operationCount: number;
  readonly scalarsAreLocals: boolean;
  /** Drops marks, writes out inputs and tidies sums over an index. */
  readonly plain: (expr: Expr) => Expr;

  constructor(readonly model: Model) {
    const { states, parameters } = model;
    this.operationCount = nodesOf(ratesOf(model)).length;
    this.scalarsAreLocals = this.operationCount + states.length + parameters.length <= MAX_LOCALS;
    this.storage = new Storage(model);
    this.references = new References(this.storage, model.scope.axes, this.scalarsAreLocals);
    this.facts = new Facts(states.map(({ name }) => name));
    this.hoister = new Hoister(this.storage, this.facts);
    this.timeSwitches = new TimeSwitches(this.storage, this.facts);

    const withoutInputs = inputReplacer(this.storage, model.inputs);
    const separate = separator();
    this.plain = (expr) => separate(withoutInputs(expr));
    for (const { name, description } of model.lets) {
      if (description) this.comments.set(name, `${name}: ${description}`);
    }
    const smooth = (rate: Expr): Expr => this.timeSwitches.apply(this.plain(rate));
    this.rightSides = rightSidesOf(model, smooth, this.comments);
    this.dependsOnTime = this.rightSides.map(({ value }) => value).some(dependence(["t"]));
  }
}
