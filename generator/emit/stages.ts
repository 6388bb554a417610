import { coreOf, productOf, sumOf } from "../algebra/arithmetic.js";
import { asPower, type Expr, indexVariable, isNegated } from "../algebra/expression.js";
import { isTest } from "../algebra/functions.js";
import { freeIndexFinder, type Index, reindex } from "../algebra/indices.js";
import { memoisedFold, nodesOf, withArgs } from "../algebra/traverse.js";
import type { Target } from "../model/model.js";
import { isLeaf, isStorable, referenceTo } from "./shapes.js";
import type { Storage } from "./storage.js";

/** A value that is worked out once and then referred to: a local, or an array over its index variables. */
export interface Stage {
  readonly target: Target;
  readonly variables: readonly Index[];
  readonly value: Expr;
  /** The index that the value is summed over, if any. */
  readonly over?: Index;
  /** The let or flow that it stands for. */
  readonly origin?: string;
}

export interface Placed {
  readonly value: Expr;
  /** The loops that it stands in. */
  readonly variables: readonly Index[];
}

/** Longer sums and products are split, since compilers recurse on them. */
const LONGEST = 100;

/** Decides what gets a name: lets and flows, sums over an index, what repeats, and what a loop does not change. */
export class Planner {
  private stages: Stage[] = [];
  private readonly uses = new Map<string, number>();
  private readonly known = new Map<string, string>();
  private readonly freeIn = freeIndexFinder();
  private readonly reduce = memoisedFold<Expr>((expr, args) => this.reduced(expr, args));

  constructor(private readonly storage: Storage) {}

  /** The stages that the values need beyond those of earlier calls, and the values in terms of them. */
  plan(roots: readonly Placed[]): { stages: Stage[]; values: Expr[] } {
    const parts = nodesOf(roots.map(({ value }) => value)).flatMap(({ args }) => args);
    for (const { key } of [...parts, ...roots.map(({ value }) => value)])
      this.uses.set(key, (this.uses.get(key) ?? 0) + 1);
    this.stages = [];
    const values = roots.map(({ value, variables }) =>
      this.lifted(this.reduce(value), variables.length),
    );
    return { stages: this.stages, values };
  }

  private reduced(expr: Expr, args: readonly Expr[]): Expr {
    if (isLeaf(expr)) return expr;
    if (expr.kind === "total") {
      const variables = this.freeIn(expr);
      return this.stage(this.lifted(args[1]!, variables.length + 1), "total", {
        variables,
        over: expr.args[0] as Index,
      });
    }
    if (expr.kind === "named") {
      const isWorthAName = isStorable(this.freeIn(args[0]!)) && !isLeaf(args[0]!);
      return isWorthAName
        ? this.stage(args[0]!, expr.name.replace("#", ""), { origin: expr.name })
        : args[0]!;
    }
    const depth = this.freeIn(expr).length;
    const join = expr.kind === "sum" ? sumOf : expr.kind === "product" ? productOf : undefined;
    const value = join
      ? join(this.shortened(this.byLoop(args, depth, join), join))
      : withArgs(
          expr,
          args.map((arg) => this.lifted(arg, depth)),
        );
    const repeats = this.uses.get(expr.key)! > 1 && this.isWorthStoring(value);
    return repeats ? this.stage(value, "part") : value;
  }

  private isWorthStoring(value: Expr): boolean {
    const isDivisor = isNegated(asPower(value)[1]);
    return (
      !isLeaf(coreOf(value)) &&
      value.args.length > 0 &&
      !isTest(value) &&
      !isDivisor &&
      isStorable(this.freeIn(value))
    );
  }

  /** A value that needs fewer loops than it stands in is worked out before them. */
  private lifted(value: Expr, depth: number): Expr {
    return this.freeIn(value).length < depth && this.isWorthStoring(value)
      ? this.stage(value, "part")
      : value;
  }

  private byLoop(
    args: readonly Expr[],
    depth: number,
    join: (parts: readonly Expr[]) => Expr,
  ): readonly Expr[] {
    if (depth === 0) return args;
    const groups = new Map<string, Expr[]>();
    for (const arg of args) {
      const loops = this.freeIn(arg)
        .map(({ key }) => key)
        .sort()
        .join();
      groups.set(loops, [...(groups.get(loops) ?? []), arg]);
    }
    return [...groups.values()].map((group) => this.lifted(join(group), depth));
  }

  private shortened(
    args: readonly Expr[],
    join: (parts: readonly Expr[]) => Expr,
  ): readonly Expr[] {
    if (args.length <= LONGEST) return args;
    const pieces = Array.from({ length: Math.ceil(args.length / LONGEST) }, (_, k) =>
      args.slice(k * LONGEST, (k + 1) * LONGEST),
    );
    return this.shortened(
      pieces.map((piece) => this.stage(join(piece), "part")),
      join,
    );
  }

  private stage(value: Expr, wanted: string, details: Partial<Stage> = {}): Expr {
    const { variables = this.freeIn(value), over } = details;
    // N[a] and N[b] are the same array.
    const renamed = [...variables, ...(over ? [over] : [])].map(
      ({ name, axis }, at) => [name, indexVariable(`#${at}`, axis)] as const,
    );
    const key = `${over ? "total" : "value"} ${(renamed.length ? reindex(value, new Map(renamed)) : value).key}`;
    if (!this.known.has(key)) {
      this.known.set(key, this.storage.nameFor(key, wanted));
      this.stages.push({
        ...details,
        target: referenceTo(this.known.get(key)!, variables),
        variables,
        value,
      });
    }
    return referenceTo(this.known.get(key)!, variables);
  }
}
