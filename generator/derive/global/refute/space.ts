import type { Values } from "../../../algebra/evaluate.js";
import { numericFunction } from "../../../algebra/numeric-function.js";
import type { Expr } from "../../../algebra/expression.js";
import { initialName } from "../../../algebra/indices.js";
import { namesIn, substituter } from "../../../algebra/traverse.js";
import { type Context, sampleValues } from "../../context.js";
import type { Range } from "../../ranges.js";

/** Values that differ from the spec's, by the name of a parameter or of an initial value `X(0)`. */
export type Changes = ReadonlyMap<string, number>;

/** One choice of all parameters and initial values. */
export interface Sample {
  readonly changes: Changes;
  /** In the order of `Space.names`. */
  readonly numbers: readonly number[];
  readonly values: Values;
}

export const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

export const withChange = (changes: Changes, name: string, value: number): Changes =>
  new Map(changes).set(name, value);

/** As `--set` takes them, where a state's name stands for its initial value. */
export const settingsOf = (changes: Changes): string[] =>
  [...changes].map(([name, value]) => `${name.replace(/\(0\)$/, "")}=${value}`);

/**
 * The values that a search may give to the parameters, with defaults following as under `--set`.
 */
export class Space {
  /** Every parameter and initial value. */
  readonly names: readonly string[];
  /** The parameters of the rates that follow no other. */
  readonly free: readonly string[];
  readonly orders: readonly string[];
  /** What the spec leaves without a value. */
  readonly missing: Changes;
  private readonly positions: ReadonlyMap<string, number>;
  private readonly ranges: readonly Range[];
  private readonly given: readonly number[];
  private readonly resolve: (expr: Expr) => Expr;
  private readonly followers: readonly number[];
  private readonly follow: (numbers: readonly number[]) => number[];
  private readonly shareTerms: (numbers: readonly number[]) => number[];

  /** `extra` are formulas beside the rates whose parameters matter. */
  constructor(
    private readonly context: Context,
    extra: readonly Expr[] = [],
  ) {
    const { system, reading } = context;
    const written = new Map([
      ...system.parameters.map(({ name, value }) => [name, value] as const),
      ...system.states.map(({ name, value }) => [initialName(name), value] as const),
    ]);
    this.names = [...written.keys()];
    this.positions = new Map(this.names.map((name, at) => [name, at]));
    this.ranges = this.names.map((name) => context.ranges().of(name));
    this.given = this.names.map((name) => system.values(name) ?? NaN);

    const formulas = new Map<string, Expr>();
    this.resolve = substituter(formulas);
    // The exact values are listed each after those that it uses.
    for (const name of system.exact.keys()) {
      const formula = written.get(name);
      if (formula && namesIn([formula]).size > 0) formulas.set(name, this.resolve(formula));
    }
    this.resolve = substituter(formulas);
    this.followers = [...formulas.keys()].map((name) => this.positions.get(name)!);
    this.follow = this.compile([...formulas.values()]);
    this.shareTerms = this.compile(context.ranges().groups.flat());

    // The rates have been read at the special values, which therefore stay.
    const frozen = this.rootsOf((reading.special ?? []).flat());
    const used = this.rootsOf([...context.rhs, ...extra]);
    const movable = system.parameters.map(({ name }) => name).filter((name) => !frozen.has(name));
    const ofOrders = this.rootsOf(system.states.map(({ order }) => order));
    this.orders = movable.filter((name) => ofOrders.has(name) && this.rangeOf(name) === "order");
    this.free = movable.filter((name) => used.has(name) && !ofOrders.has(name));
    this.missing = this.filled(this.names.filter((name) => !written.get(name)));
  }

  /** The names that some formulas depend on, through any defaults. */
  rootsOf(exprs: readonly Expr[]): Set<string> {
    return namesIn(exprs.map(this.resolve));
  }

  rangeOf(name: string): Range {
    return this.ranges[this.positions.get(name)!]!;
  }

  /** The spec's value, or the one that stands in for it. */
  baseOf(name: string): number {
    return this.missing.get(name) ?? this.given[this.positions.get(name)!]!;
  }

  /** Prepares formulas for a sample's numbers, which the values of `variables` follow. */
  compile(
    exprs: readonly Expr[],
    variables: readonly string[] = [],
  ): (numbers: ArrayLike<number>) => number[] {
    return numericFunction(exprs, [...this.names, ...variables], this.context.system.values);
  }

  private filled(names: readonly string[]): Changes {
    const { states, infected, active } = this.context;
    const usual = (name: string): number => {
      const state = states.findIndex((one) => initialName(one) === name);
      if (state >= 0) return infected.includes(state) ? 0.01 : Number(active.includes(state));
      return this.rangeOf(name) === "order" ? 1 : rounded(sampleValues(0)(name), 1);
    };
    const changes = new Map(names.map((name) => [name, usual(name)]));
    if (this.sample(changes)) return changes;
    for (const name of names) if (this.rangeOf(name) === "share") changes.set(name, 0.1);
    return changes;
  }

  private keepsRanges(numbers: readonly number[]): boolean {
    const isInRange = (value: number, at: number): boolean => {
      const range = this.ranges[at]!;
      if (value === this.given[at] || range === "any") return true;
      if (range === "negative") return value < 0;
      return value >= 0 && value <= (range === "positive" ? Number.MAX_VALUE : 1);
    };
    const terms = this.shareTerms(numbers);
    const fits = ({ length }: readonly Expr[]): boolean =>
      terms.splice(0, length).reduce((a, b) => a + b) <= 1 + 1e-12;
    return numbers.every(isInRange) && this.context.ranges().groups.every(fits);
  }

  /** Undefined if a value leaves its range. */
  sample(changes: Changes): Sample | undefined {
    const numbers = this.given.slice();
    for (const [name, value] of changes) numbers[this.positions.get(name)!] = value;
    this.follow(numbers).forEach((value, at) => (numbers[this.followers[at]!] = value));
    if (!this.keepsRanges(numbers)) return undefined;
    const values: Values = (name) =>
      numbers[this.positions.get(name) ?? -1] ?? this.context.system.values(name);
    return { changes, numbers, values };
  }

  /** A parameter times 10 to a power. A share's odds are multiplied instead. */
  moved(name: string, from: number, decades: number): number {
    const factor = 10 ** decades;
    if (this.rangeOf(name) !== "share") return (from || ZERO_STAND_IN) * factor;
    const share = Math.min(Math.max(from, ZERO_STAND_IN), 1 - ZERO_STAND_IN);
    return (share * factor) / (share * factor + 1 - share);
  }

  /** Without what is as in the spec, and in the order of the declarations. */
  tidied(changes: Changes): Changes {
    const differs = (name: string, at: number): boolean =>
      changes.has(name) && (changes.get(name) !== this.given[at] || this.followers.includes(at));
    return new Map(this.names.filter(differs).map((name) => [name, changes.get(name)!]));
  }
}

/** A value of 0 moves as if it were this. */
const ZERO_STAND_IN = 0.001;
