import { coreOf, productOf, sumOf } from "../../algebra/arithmetic.js";
import { asPower, type Expr, indexVariable, isNegated } from "../../algebra/expression.js";
import { isTest } from "../../algebra/functions.js";
import { freeIndexFinder, type Index, reindex, sizeOfAxes } from "../../algebra/indices.js";
import { memoisedFold, nodesOf, withArgs } from "../../algebra/traverse.js";
import { assign, comment, declare, summation } from "../build.js";
import { groupedBy } from "../grouped-by.js";
import type { ModuleContext } from "../module-context.js";
import type { Statement } from "../routine.js";
import { isLeaf, referenceTo } from "../shapes.js";
import { formulasIn, mapFormulas } from "../walk.js";
import type { Draft } from "./draft.js";

/** Longer sums and products are split, since compilers recurse on them. */
const MAX_OPERANDS = 100;
/** A value with more elements than this is worked out where it is used, never stored. */
const MAX_STORED_ELEMENTS = 1_000_000;

/** A value that is worked out once and then referred to. */
interface Temporary {
  readonly value: Expr;
  readonly variables: readonly Index[];
  /** The index that the value is summed over. */
  readonly over?: Index;
  readonly note?: string | undefined;
}

type Join = (parts: readonly Expr[]) => Expr;

/** The same for temporaries that differ only in what they call their indices, as N[a] and N[b]. */
function keyOf({ value, variables, over }: Temporary): string {
  const indices = over ? [...variables, over] : variables;
  const numbered = indices.map(
    ({ name, axis }, at) => [name, indexVariable(`#${at}`, axis)] as const,
  );
  const { key } = indices.length ? reindex(value, new Map(numbered)) : value;
  return `${over ? "total" : "value"} ${key}`;
}

/**
 * Moves into temporaries the lets and flows, the sums over an index, what repeats, and what a loop
 * does not change. One serves one routine, and never works out the same temporary twice.
 */
export class Sharer {
  private readonly definitions: Draft[] = [];
  private readonly useCounts = new Map<string, number>();
  private readonly defined = new Set<string>();
  private readonly freeIn = freeIndexFinder();
  private readonly reduce = memoisedFold<Expr>((expr, args) => this.reduced(expr, args));

  constructor(private readonly context: ModuleContext) {}

  /** The drafts in terms of temporaries, after the definitions of those that are new. */
  within(drafts: readonly Draft[]): Draft[] {
    this.countUses(drafts.flatMap(({ body }) => formulasIn(body)));
    const rewritten = drafts.map((draft) => {
      const depth = draft.variables.length;
      const body = mapFormulas(draft.body, (formula) => this.lifted(this.reduce(formula), depth));
      return { ...draft, body };
    });
    return [...this.takeDefinitions(), ...rewritten];
  }

  /** The same for formulas that stand in no loop and no statement yet. */
  among(formulas: readonly Expr[]): { definitions: Draft[]; formulas: Expr[] } {
    this.countUses(formulas);
    const rewritten = formulas.map((formula) => this.reduce(formula));
    return { definitions: this.takeDefinitions(), formulas: rewritten };
  }

  private takeDefinitions(): Draft[] {
    return this.definitions.splice(0);
  }

  private countUses(roots: readonly Expr[]): void {
    const count = ({ key }: Expr): void => {
      this.useCounts.set(key, (this.useCounts.get(key) ?? 0) + 1);
    };
    for (const { args } of nodesOf(roots)) args.forEach(count);
    roots.forEach(count);
  }

  private reduced(expr: Expr, args: readonly Expr[]): Expr {
    if (isLeaf(expr)) return expr;
    const variables = this.freeIn(expr);
    if (expr.kind === "total") {
      const value = this.lifted(args[1]!, variables.length + 1);
      return this.temporary("total", { value, variables, over: expr.args[0] as Index });
    }
    if (expr.kind === "named") {
      const value = args[0]!;
      if (isLeaf(value) || !this.fits(value)) return value;
      const note = this.context.comments.get(expr.name);
      return this.temporary(expr.name, { value, variables: this.freeIn(value), note });
    }
    const value = this.rebuilt(expr, args, variables.length);
    const repeats = this.useCounts.get(expr.key)! > 1;
    return repeats && this.isWorthStoring(value) ? this.part(value) : value;
  }

  private rebuilt(expr: Expr, args: readonly Expr[], depth: number): Expr {
    if (expr.kind !== "sum" && expr.kind !== "product") {
      const lifted = args.map((arg) => this.lifted(arg, depth));
      return withArgs(expr, lifted);
    }
    const join = expr.kind === "sum" ? sumOf : productOf;
    return join(this.shortened(this.joinedByLoop(args, depth, join), join));
  }

  private fits(value: Expr): boolean {
    return sizeOfAxes(this.freeIn(value).map(({ axis }) => axis)) <= MAX_STORED_ELEMENTS;
  }

  private isWorthStoring(value: Expr): boolean {
    if (value.args.length === 0 || isLeaf(coreOf(value)) || isTest(value)) return false;
    const [, exponent] = asPower(value);
    return !isNegated(exponent) && this.fits(value);
  }

  /** A value that needs fewer loops than it stands in is worked out before them. */
  private lifted(value: Expr, depth: number): Expr {
    const isInvariant = depth > 0 && this.freeIn(value).length < depth;
    return isInvariant && this.isWorthStoring(value) ? this.part(value) : value;
  }

  /** Joins the operands that need the same loops, so that they can be lifted together. */
  private joinedByLoop(args: readonly Expr[], depth: number, join: Join): readonly Expr[] {
    if (depth === 0) return args;
    const groups = groupedBy(args, (arg) => {
      const loops = this.freeIn(arg).map(({ key }) => key);
      return loops.sort().join();
    });
    return [...groups.values()].map((group) => this.lifted(join(group), depth));
  }

  private shortened(args: readonly Expr[], join: Join): readonly Expr[] {
    if (args.length <= MAX_OPERANDS) return args;
    const pieces: Expr[] = [];
    for (let at = 0; at < args.length; at += MAX_OPERANDS) {
      pieces.push(this.part(join(args.slice(at, at + MAX_OPERANDS))));
    }
    return this.shortened(pieces, join);
  }

  private part(value: Expr): Expr {
    return this.temporary("part", { value, variables: this.freeIn(value) });
  }

  private temporary(label: string, temporary: Temporary): Expr {
    const name = this.context.storage.nameFor(keyOf(temporary), label);
    if (!this.defined.has(name)) {
      this.defined.add(name);
      this.context.facts.define(name, temporary.value);
      this.definitions.push(this.definition(name, temporary));
    }
    return referenceTo(name, temporary.variables);
  }

  private definition(name: string, { value, variables, over, note }: Temporary): Draft {
    const { storage, references } = this.context;
    const defines = referenceTo(name, variables);
    if (!references.isLocal(defines)) storage.store(name, variables);
    const holder = references.holderOf(defines);
    const body: Statement<Expr>[] = note ? [comment(note)] : [];
    if (over) body.push(...summation(holder, references.rangeOf(over), value));
    else body.push(holder.kind === "local" ? declare(holder, value) : assign(holder, value));
    return { variables, body, defines };
  }
}
