import { type Expr, isCall } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { dependence, namesIn, nodesOf } from "../algebra/traverse.js";
import { roughnessFinder } from "../derive/series/recurrence.js";
import { type Model, ratesOf, TIME } from "../model/model.js";
import { RT_NAME } from "../model/reproduction-numbers.js";
import { DelayedValues } from "./delayed-values.js";
import { Facts } from "./facts.js";
import { type PulseShapes, pulseShapesOf } from "./forcings.js";
import { inputReplacer } from "./inputs.js";
import { Hoister } from "./passes/hoist.js";
import { References } from "./references.js";
import { type RightSide, rightSidesOf } from "./right-sides.js";
import { isLinearInTime, separator } from "./shapes.js";
import { Storage } from "./storage.js";
import { Switches } from "./switches.js";

/** A function cannot have any number of locals. Past this many, scalars stay in arrays. */
const MAX_LOCALS = 4000;

/** What the routines of one module share while they are lowered. */
export class ModuleContext {
  readonly storage: Storage;
  readonly references: References;
  readonly facts: Facts;
  readonly delayedValues: DelayedValues;
  readonly hoister: Hoister;
  readonly timeSwitches: Switches;
  readonly stateSwitches: Switches;
  /** A comment for a let or flow, by its name. */
  readonly comments: Map<string, string> = new Map();
  /** They are smooth between time switches, and nothing is hoisted from them yet. */
  readonly rightSides: readonly RightSide[];
  /** The same with their delays, which those above take to be 0. */
  readonly runSides: readonly RightSide[];
  /** These with the switches on states held too, as the adaptive methods take them. */
  readonly heldSides: readonly RightSide[];
  readonly dependsOnTime: boolean;
  /** The names that the tests in outputs read, among them those of switches. */
  readonly testedInOutputs: ReadonlySet<string>;
  readonly testedInTriggers: ReadonlySet<string>;
  /** The states whose past a test or a floor reads. */
  readonly testedLater: ReadonlySet<string>;
  readonly inRates: PulseShapes;
  readonly inOutputs: PulseShapes;
  /** The number of distinct operations in the right sides. */
  readonly operationCount: number;
  readonly scalarsAreLocals: boolean;
  /** Drops marks and delays, writes out inputs and tidies sums over an index. */
  readonly plain: (expr: Expr) => Expr;
  /** The same for a run, which keeps the delays. */
  readonly delayed: (expr: Expr) => Expr;
  /** Rt is worked out only where outputs are written, so no step can watch what holds it. */
  readonly holdsRt: (expr: Expr) => boolean = dependence([RT_NAME]);

  constructor(readonly model: Model) {
    const { states, parameters } = model;
    this.operationCount = nodesOf(ratesOf(model)).length;
    this.scalarsAreLocals = this.operationCount + states.length + parameters.length <= MAX_LOCALS;
    this.storage = new Storage(model);
    this.references = new References(this.storage, model.scope.axes, this.scalarsAreLocals);
    this.delayedValues = new DelayedValues(this.storage, model);
    const delayedNames = [...this.delayedValues.all.keys()];
    this.facts = new Facts(
      states.map(({ name }) => name),
      delayedNames,
    );
    // Though it lies in p, it is no constant.
    this.facts.define(RT_NAME, TIME);
    this.hoister = new Hoister(this.storage, this.facts);
    const { holdsState, varies } = this.facts;
    const holdsTime = dependence(["t"]);
    this.timeSwitches = new Switches(
      this.storage,
      (args) => args.some(holdsTime) && !args.some(holdsState),
    );
    this.stateSwitches = new Switches(this.storage, (args) => args.some(varies));

    const withoutInputs = inputReplacer(this.storage, model.inputs);
    const separate = separator();
    this.plain = (expr) => separate(withoutInputs(this.delayedValues.drop(expr)));
    this.delayed = (expr) => separate(withoutInputs(this.delayedValues.apply(expr)));
    for (const { name, description } of model.lets) {
      if (description) this.comments.set(name, `${name}: ${description}`);
    }
    const sidesBy = (prepare: (rate: Expr) => Expr): RightSide[] =>
      rightSidesOf(model, (rate) => this.timeSwitches.apply(prepare(rate)), this.comments);
    this.rightSides = sidesBy(this.plain);
    this.runSides = this.delayedValues.hasDelays ? sidesBy(this.delayed) : this.rightSides;
    const isRough = roughnessFinder(varies);
    this.heldSides = this.runSides.map((side) =>
      isRough(side.value) ? { ...side, value: this.stateSwitches.apply(side.value) } : side,
    );
    this.dependsOnTime = this.rightSides.some(({ value }) => holdsTime(value));
    const rates = this.heldSides.map(({ value }) => value);
    const outputs = model.lets.flatMap(({ isOutput, value }) =>
      isOutput ? [this.delayed(value)] : [],
    );
    this.inRates = pulseShapesOf(rates, this.heldSides, this.facts);
    const isUnwatched = (expr: Expr): boolean => isRough(expr) || this.holdsRt(expr);
    this.inOutputs = pulseShapesOf(outputs, this.heldSides, this.facts, isUnwatched);
    this.testedInOutputs = this.watchTestsIn(outputs);
    const tests = model.changes.flatMap(({ trigger }) =>
      trigger.kind === "test" ? trigger.test : [],
    );
    this.testedInTriggers = namesIn(tests.map((test) => this.held(this.delayed(test))));
    this.testedLater = this.statesTestedLater([
      ...this.runSides.map(({ value }) => value),
      ...outputs,
      ...tests.map(this.delayed),
    ]);
    this.watchCurvedTimeSwitches();
  }

  private statesTestedLater(formulas: readonly Expr[]): Set<string> {
    if (!this.delayedValues.hasDelays) return new Set();
    const jumps = (expr: Expr): boolean =>
      isTest(expr) || ["floor", "ceil", "mod"].some((name) => isCall(expr, name));
    const tested = namesIn(nodesOf(formulas).filter(jumps));
    const sources = [...this.delayedValues.all].flatMap(([name, { source }]) =>
      tested.has(name) && this.facts.holdsState(source) ? [source.name] : [],
    );
    return new Set(sources);
  }

  /** A test that reads only switches. A step then ends wherever it may turn. */
  held(test: Expr): Expr {
    return this.stateSwitches.apply(this.timeSwitches.apply(test));
  }

  /** The integral of an output is taken step by step, so a step must end where it jumps. */
  private watchTestsIn(outputs: readonly Expr[]): Set<string> {
    const tests = nodesOf(outputs).filter((expr) => isTest(expr) && !this.holdsRt(expr));
    return namesIn(tests.map((test) => this.held(test)));
  }

  /** The clock only samples what is not linear in time, and may miss a short pulse. */
  private watchCurvedTimeSwitches(): void {
    const watched = this.stateSwitches.all;
    for (const [name, one] of this.timeSwitches.all) {
      const followsWatched = [...namesIn([one.argument])].some((other) => watched.has(other));
      if (followsWatched || !isLinearInTime(one.argument)) watched.set(name, one);
    }
  }
}
