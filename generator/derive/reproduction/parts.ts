// R0 taken apart into the numbers of its strains, hosts and routes.
import { mul, pow, productOf, sqrt, sub, sumOf } from "../../algebra/arithmetic.js";
import { type Expr, isZero, named, num } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { call } from "../../algebra/functions.js";
import { Rational } from "../../algebra/rational.js";
import { namesIn } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { NextGeneration } from "./derivation.js";
import { largerRoot, pairsOf, type Radius } from "./next-generation.js";
import type { Threshold } from "./thresholds.js";

/** More parts of one block than this explain nothing. */
const MAX_PARTS = 20;

/** A `step` leads from one type of case to another, and a `cycle` there and back. */
export type PartKind = "strain" | "host" | "route" | "cycle" | "step";
export type Rule = "max" | "sum" | "geometric mean" | "root of squares" | "quadratic";

export interface Part {
  /** Its name, which abbreviates its formula if it has one. */
  readonly symbol: Expr;
  readonly kind: PartKind;
  readonly states: readonly string[];
  /** The state in which the cases of a step begin. */
  readonly into: string | undefined;
  readonly formula: Expr | undefined;
  readonly value: number;
  readonly split: Split | undefined;
}

/** A number as a function of its parts. */
export interface Split {
  readonly rule: Rule;
  /** In the parts' symbols. */
  readonly combination: Expr;
  readonly parts: readonly Part[];
}

/** A part before it has a name. Its states are positions among the infected. */
interface Draft {
  readonly kind: PartKind;
  readonly states: readonly number[];
  readonly into?: number;
  readonly formula: Expr;
  readonly plan?: Plan | undefined;
}

interface Plan {
  readonly rule: Rule;
  readonly combine: (parts: readonly Expr[]) => Expr;
  readonly drafts: readonly Draft[];
}

type Block = Radius["blocks"][number];

const sumOfSquares = (parts: readonly Expr[]): Expr =>
  sumOf(parts.map((part) => pow(part, num(2))));
const geometricMean = (parts: readonly Expr[]): Expr =>
  pow(productOf(parts), num(Rational.of(1, parts.length)));
const ascending = (states: Iterable<number>): number[] =>
  [...new Set(states)].sort((a, b) => a - b);

/** Whether no two of the sets share a member, and none is empty. */
export function areSeparate<T>(sets: readonly (readonly T[])[]): boolean {
  const all = sets.flatMap((set) => [...new Set(set)]);
  return sets.every((set) => set.length > 0) && new Set(all).size === all.length;
}

class Splitter {
  constructor(
    private readonly context: Context,
    private readonly steps: NextGeneration,
  ) {}

  /** The states that a case passes through if it begins in this one. */
  private courseOf(first: number): number[] {
    return this.steps.inverse!.flatMap((row, state) => (isZero(row[first]!) ? [] : [state]));
  }

  /** The uninfected states in the new infections of some types, which tell hosts apart. */
  private hostsOf(types: readonly number[]): string[] {
    const { states, system } = this.context;
    const names = namesIn(types.flatMap((type) => this.steps.newInfections.terms[type]!));
    return states.filter((name) => names.has(name) && !system.infected.includes(name));
  }

  /** A sum of entries of K, by the state in which infection is passed on. */
  private routes(entries: readonly (readonly [to: number, from: number])[]): Plan {
    const { F, inverse } = this.steps;
    const drafts = F.map((_, state): Draft => {
      const terms = entries.map(([to, from]) => mul(F[to]![state]!, inverse![state]![from]!));
      return { kind: "route", states: [state], formula: this.context.simplify(sumOf(terms)) };
    });
    return { rule: "sum", combine: sumOf, drafts: drafts.filter((one) => !isZero(one.formula)) };
  }

  private entry(to: number, from: number): Draft {
    const common = {
      states: this.courseOf(from),
      formula: this.steps.K![to]![from]!,
      plan: this.routes([[to, from]]),
    };
    return to === from ? { kind: "host", ...common } : { kind: "step", into: to, ...common };
  }

  /** The entries of K among some types that are not 0, by the type that infects. */
  private entriesAmong(types: readonly number[]): Draft[] {
    const isStep = (to: number, from: number): boolean =>
      to !== from && !isZero(this.steps.K![to]![from]!);
    return types.flatMap((from) =>
      types.filter((to) => isStep(to, from)).map((to) => this.entry(to, from)),
    );
  }

  private cycle(kind: PartKind, types: readonly number[]): Draft {
    const drafts = this.entriesAmong(types);
    return {
      kind,
      states: ascending(drafts.flatMap(({ states }) => states)),
      formula: sqrt(this.context.simplify(productOf(drafts.map(({ formula }) => formula)))),
      plan: { rule: "geometric mean", combine: geometricMean, drafts },
    };
  }

  /** Cycles that share one type, the vector, and are otherwise of separate populations. */
  private areHosts(pairs: readonly (readonly number[])[]): boolean {
    const vector = pairs[0]?.find((type) => pairs.every((pair) => pair.includes(type)));
    const hosts = pairs.map((pair) => this.hostsOf(pair.filter((type) => type !== vector)));
    return vector !== undefined && (hosts.flat().length === 0 || areSeparate(hosts));
  }

  private ofBlock({ members, structure }: Block): Plan {
    const K = this.steps.K!;
    if (structure === "rank one") return this.routes(members.map((type) => [type, type]));
    const pairs = pairsOf(members).filter(([i, j]) => !isZero(mul(K[i]![j]!, K[j]![i]!)));
    if (structure === "cycle" && pairs.length <= 1)
      return { rule: "geometric mean", combine: geometricMean, drafts: this.entriesAmong(members) };
    if (structure === "cycle") {
      const kind = this.areHosts(pairs) ? "host" : "cycle";
      const drafts = pairs.map((pair) => this.cycle(kind, pair));
      return { rule: "root of squares", combine: (parts) => sqrt(sumOfSquares(parts)), drafts };
    }
    const own = members.filter((i) => !isZero(K[i]![i]!)).map((i) => this.entry(i, i));
    return {
      rule: "quadratic",
      combine: (parts) =>
        largerRoot(parts.slice(0, own.length), sumOfSquares(parts.slice(own.length))),
      drafts: [...own, ...pairs.map((pair) => this.cycle("cycle", pair))],
    };
  }

  /** A block's states, without those in which it only ends up among other blocks' cases. */
  private statesOf(block: Block, blocks: readonly Block[]): number[] {
    const reach = ({ members }: Block): number[] => members.flatMap((type) => this.courseOf(type));
    const ofOthers = blocks.filter((other) => other !== block).flatMap(reach);
    const matters = (state: number): boolean =>
      block.members.some((type) => type === state || !isZero(this.steps.F[type]![state]!));
    return ascending(reach(block).filter((state) => matters(state) || !ofOthers.includes(state)));
  }

  plan(blocks: readonly Block[]): Plan {
    if (blocks.length === 1) return this.ofBlock(blocks[0]!);
    const kind = areSeparate(blocks.map(({ members }) => this.hostsOf(members)))
      ? "host"
      : "strain";
    const drafts = blocks.map((block): Draft => ({
      kind,
      states: this.statesOf(block, blocks),
      formula: block.radius,
      plan: this.ofBlock(block),
    }));
    return { rule: "max", combine: (parts) => call("max", ...parts), drafts };
  }
}

/** Whether the parts give the whole exactly, and none is negative or the root of such a number. */
function isConfirmed(context: Context, { rule, combine, drafts }: Plan, whole: Expr): boolean {
  const formulas = drafts.map(({ formula }) => formula);
  if (drafts.length < 2 || (rule !== "max" && drafts.length > MAX_PARTS)) return false;
  if (!vanishes(sub(combine(formulas), whole))) return false;
  return Number.isNaN(context.valueOf(whole)) || formulas.every((one) => context.valueOf(one) >= 0);
}

/** Names the parts after the whole, as R0_1 and then R0_1_2, unless they have `symbols` already. */
function splitOf(
  context: Context,
  plan: Plan | undefined,
  whole: { readonly name: string; readonly formula: Expr },
  symbols: readonly Expr[] = [],
): Split | undefined {
  if (!plan || !isConfirmed(context, plan, whole.formula)) return undefined;
  const { infected } = context.system;
  const parts = plan.drafts.map(({ kind, states, into, formula, plan: inner }, at): Part => {
    const name = `${whole.name}_${at + 1}`;
    return {
      symbol: symbols[at] ?? named(context.names.claim(name), formula),
      kind,
      states: states.map((state) => infected[state]!),
      into: into === undefined ? undefined : infected[into],
      formula,
      value: context.valueOf(formula),
      split: splitOf(context, inner, { name, formula }),
    };
  });
  return { rule: plan.rule, combination: plan.combine(parts.map(({ symbol }) => symbol)), parts };
}

/** The parts of an R0 that has a formula from K. Undefined where it is of one piece. */
export function partsOfFormula(
  context: Context,
  steps: NextGeneration,
  thresholds: readonly Threshold[],
): Split | undefined {
  const { blocks, formula } = steps.radius!;
  if (blocks.length === 0) return undefined;
  const symbols = blocks.length > 1 ? thresholds.map(({ symbol }) => symbol) : [];
  return splitOf(
    context,
    new Splitter(context, steps).plan(blocks),
    { name: "R0", formula },
    symbols,
  );
}
