import { overAndUnder } from "../algebra/arithmetic.js";
import { asPower, type Expr, isNegated } from "../algebra/expression.js";
import { initialName } from "../algebra/indices.js";
import { dependence, isVariable, memoisedFold, nodesOf } from "../algebra/traverse.js";
import { isStratified, type Model, ratesOf } from "../model/model.js";
import { type Change, derivativeOf } from "./derivative.js";
import { Hoister } from "./hoist.js";
import { separator } from "./shapes.js";
import { Storage } from "./storage.js";
import { inputWriter, Switches } from "./switches.js";

/** Past this many nodes, values are kept in arrays, since a function cannot have any number of locals. */
const MAX_LOCALS = 4000;

/** What all the functions of one generated module share. */
export class ModuleContext {
  readonly storage: Storage;
  readonly hoister: Hoister;
  readonly switches: Switches;
  /** A comment for a let or flow, by its name. */
  readonly comments: Map<string, string> = new Map();
  /** The values behind names of our own. */
  readonly meanings: Map<string, Expr> = new Map();
  /** The right sides, smooth between switches, before anything is hoisted. */
  readonly derivative: readonly Change[];
  /** The number of distinct operations in the right sides. */
  readonly weight: number;
  readonly isLarge: boolean;
  readonly isScalar: boolean;
  readonly holdsState: (expr: Expr) => boolean;
  readonly varies: (expr: Expr) => boolean;
  readonly isUnbounded: (expr: Expr) => boolean;
  /** Drops marks, writes out inputs and tidies sums over an index. */
  readonly plain: (expr: Expr) => Expr;

  constructor(readonly model: Model) {
    this.storage = new Storage(model);
    for (const { name } of model.inputs) this.storage.allocate(initialName(name), []);
    const states = model.states.map(({ name }) => name);
    this.holdsState = this.lookingThrough(dependence(states));
    this.varies = this.lookingThrough(dependence([...states, "t"]));
    this.isUnbounded = memoisedFold<boolean>(
      (expr, inner) => this.divides(expr, inner),
      (expr) => this.partsOf(expr),
    );
    this.hoister = new Hoister(this.storage, this.varies, this.holdsState);
    this.switches = new Switches(this.storage, this.holdsState);
    const withoutInputs = inputWriter(this.storage);
    const separate = separator();
    this.plain = (expr) => separate(withoutInputs(expr));
    this.weight = nodesOf(ratesOf(model)).length;
    this.isLarge = this.weight + model.states.length + model.parameters.length > MAX_LOCALS;
    this.isScalar = !isStratified(model);
    for (const { name, description } of model.lets)
      if (description) this.comments.set(name, `${name}: ${description}`);
    this.derivative = derivativeOf(
      model,
      (rate) => this.switches.apply(this.plain(rate)),
      this.comments,
    );
  }

  private partsOf(expr: Expr): readonly Expr[] {
    if (!isVariable(expr)) return expr.args;
    const meaning = this.meanings.get(expr.name) ?? this.hoister.constants.get(expr.name)?.value;
    return meaning ? [meaning] : [];
  }

  private lookingThrough(test: (expr: Expr) => boolean): (expr: Expr) => boolean {
    return memoisedFold<boolean>(
      (expr, inner) => inner.includes(true) || (isVariable(expr) && test(expr)),
      (expr) => this.partsOf(expr),
    );
  }

  /** A product with a state in its numerator guards itself. */
  private divides(expr: Expr, inner: readonly boolean[]): boolean {
    const [base, exponent] = asPower(expr);
    if (exponent.kind === "number" && isNegated(exponent)) return base.kind !== "number";
    if (expr.kind === "call" || !inner.includes(true)) return false;
    const isBounded = (factor: Expr): boolean => inner[expr.args.indexOf(factor)] === false;
    return (
      expr.kind !== "product" ||
      !overAndUnder(expr)[0].some((factor) => this.holdsState(factor) && isBounded(factor))
    );
  }
}
