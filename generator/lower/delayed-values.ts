import { isDelay, undelayer } from "../algebra/delays.js";
import type { Expr } from "../algebra/expression.js";
import { freeIndexFinder, type Index } from "../algebra/indices.js";
import { memoisedFold, withEqualArgs } from "../algebra/traverse.js";
import { allDelaysOf, earlier } from "../model/delays.js";
import type { Model, Target } from "../model/model.js";
import { referenceTo } from "./shapes.js";
import type { Storage } from "./storage.js";

/** A state, input or parameter at an earlier time. A run puts it into y, after the states. */
export interface DelayedValue {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly source: Target;
  readonly lag: Expr;
}

type Rewrite = (expr: Expr) => Expr;

/** Gives each delayed value of a model its place. */
export class DelayedValues {
  readonly all: Map<string, DelayedValue> = new Map();
  /** A delayed let may hold only time, and then it needs none of those. */
  readonly hasDelays: boolean;
  /** Writes each delay as formulas of those. */
  readonly apply: Rewrite = (expr) => expr;
  /** Takes each delayed quantity now. */
  readonly drop: Rewrite = (expr) => expr;
  private readonly freeIn = freeIndexFinder();

  constructor(
    private readonly storage: Storage,
    model: Model,
  ) {
    const delays = allDelaysOf(model);
    this.hasDelays = delays.length > 0;
    if (!this.hasDelays) return;
    const replacing = (replacement: Rewrite): Rewrite =>
      memoisedFold(
        (expr, args) => (isDelay(expr) ? replacement(expr) : withEqualArgs(expr, args)),
        (expr) => (isDelay(expr) ? [] : expr.args),
      );
    const placed = replacing((delay) => this.placed(delay));
    this.apply = replacing(({ args }) => placed(earlier(model.scope, args[0]!, args[1]!)));
    this.drop = undelayer();
    for (const delay of delays) this.apply(delay);
  }

  private placed(delay: Expr): Target {
    const [source, lag] = delay.args as [Target, Expr];
    const variables = this.freeIn(delay);
    const name = this.storage.nameFor(`delay ${delay.key}`, `${source.name}_delayed`);
    const axes = variables.map(({ axis }) => axis);
    this.storage.delayed.add(name, axes);
    const target = referenceTo(name, variables);
    this.all.set(name, { target, variables, source, lag });
    return target;
  }
}
