import { overAndUnder } from "../algebra/arithmetic.js";
import type { Expr } from "../algebra/expression.js";
import { isVariable, memoisedFold } from "../algebra/traverse.js";
import { isDivisor } from "./shapes.js";

type Test = (expr: Expr) => boolean;

/** What is known of a formula, also through the names that lowering has given to its parts. */
export class Facts {
  readonly holdsState: Test;
  readonly holdsTime: Test;
  /** Whether it changes between two time switches, with time or a state. */
  readonly varies: Test;
  /** Whether it may be infinite, because it divides by something that can be 0. */
  readonly isUnbounded: Test;
  private readonly meanings = new Map<string, Expr>();

  /** A delayed value counts as a state, whatever it is the past of. */
  constructor(
    states: readonly string[],
    readonly delayed: readonly string[] = [],
  ) {
    const names = new Set([...states, ...delayed]);
    this.holdsState = this.finder((name) => names.has(name));
    this.holdsTime = this.finder((name) => name === "t");
    this.varies = this.finder((name) => name === "t" || names.has(name));
    this.isUnbounded = this.fold((expr, inner) => this.divides(expr, inner));
  }

  /** Notes what a name of our own stands for. This must come before any question about it. */
  define(name: string, meaning: Expr): void {
    this.meanings.set(name, meaning);
  }

  private fold(combine: (expr: Expr, inner: readonly boolean[]) => boolean): Test {
    return memoisedFold<boolean>(combine, (expr) => {
      if (!isVariable(expr)) return expr.args;
      const meaning = this.meanings.get(expr.name);
      return meaning ? [meaning] : [];
    });
  }

  private finder(isWanted: (name: string) => boolean): Test {
    return this.fold(
      (expr, inner) => inner.includes(true) || (isVariable(expr) && isWanted(expr.name)),
    );
  }

  private divides(expr: Expr, unboundedArgs: readonly boolean[]): boolean {
    if (isDivisor(expr)) return expr.args[0]!.kind !== "number";
    if (expr.kind === "call" || !unboundedArgs.includes(true)) return false;
    if (expr.kind !== "product") return true;
    // A product with a state in its numerator gets a guard.
    const isBoundedState = (factor: Expr): boolean =>
      this.holdsState(factor) && unboundedArgs[expr.args.indexOf(factor)] === false;
    const [numerator] = overAndUnder(expr);
    return !numerator.some(isBoundedState);
  }
}
