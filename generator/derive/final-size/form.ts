// The form that has an exact final size: each susceptible class S only loses λS, where the force λ
// is linear in the other states, and those gain fixed shares of λS and otherwise move linearly.
import { diagonalBlocks, eigenvalues } from "../../../runtime/numerics/eigen.js";
import { div, mul, neg, sub, sumOf } from "../../algebra/arithmetic.js";
import { gradienter } from "../../algebra/differentiate.js";
import { type Expr, isUndefined, isZero, symbol, ZERO } from "../../algebra/expression.js";
import { fingerprinter, genericRank } from "../../algebra/fingerprint.js";
import { mapMatrix } from "../../algebra/matrix.js";
import { memoisedFold, namesIn, withArgs } from "../../algebra/traverse.js";
import type { Context } from "../context.js";

/** Constant coefficients by state. */
export type Coefficients = ReadonlyMap<number, Expr>;

/** A state's rate: `slopes` times states, and `shares` of each susceptible class's infections. */
export interface Balance {
  readonly slopes: Coefficients;
  readonly shares: Coefficients;
}

export interface Form {
  /** The force of infection on each susceptible class. */
  readonly forces: ReadonlyMap<number, Coefficients>;
  /** The states that empty in the end, and those that only fill. Of any other, nothing is known. */
  readonly passing: ReadonlyMap<number, Balance>;
  readonly sinks: ReadonlyMap<number, Balance>;
}

/** A state that infection depends on, and that keeps the model from having the form. */
export interface Misfit {
  readonly state: number;
  readonly fault: "rate" | "lasts";
}

/** Reads rates as linear combinations. Derivatives propose each, and an identity confirms it. */
export class Reader {
  /** With each conserved total as the constant that it is. */
  readonly rates: readonly Expr[];
  private readonly fingerprint = fingerprinter();
  private readonly positions: ReadonlyMap<string, number>;
  private readonly gradient: ReturnType<typeof gradienter>;
  private readonly atOrigin: (expr: Expr) => Expr;

  constructor(
    readonly context: Context,
    rates: readonly Expr[],
  ) {
    const { states } = context;
    this.positions = new Map(states.map((name, at) => [name, at]));
    this.gradient = gradienter((expr) => expr.kind === "symbol" && this.positions.has(expr.name));
    this.atOrigin = context.at(states.map((_, state) => [state, ZERO]));
    const atStart = context.at(states.map((_, state) => [state, context.initial(state)]));
    const withTotals = memoisedFold<Expr>((expr, args) =>
      this.isConserved(expr, rates) ? atStart(expr) : withArgs(expr, args),
    );
    this.rates = rates.map((rate) => (this.vanishes(rate) ? ZERO : withTotals(rate)));
  }

  vanishes(expr: Expr): boolean {
    return !isUndefined(expr) && this.fingerprint(expr) === 0n;
  }

  statesIn(expr: Expr): number[] {
    return [...namesIn([expr])].flatMap((name) => this.positions.get(name) ?? []);
  }

  private symbolOf(state: number): Expr {
    return symbol(this.context.states[state]!);
  }

  private slopesOf(expr: Expr): Map<number, Expr> {
    return new Map(this.gradient(expr).map(({ by, slope }) => [this.statesIn(by)[0]!, slope]));
  }

  private slopesAtOrigin(expr: Expr): Coefficients {
    const slopes = [...this.slopesOf(expr)].map(
      ([by, slope]) => [by, this.atOrigin(slope)] as const,
    );
    return new Map(slopes.filter(([, slope]) => !this.vanishes(slope)));
  }

  private combined(coefficients: Coefficients, amount = (at: number) => this.symbolOf(at)): Expr {
    return sumOf([...coefficients].map(([state, factor]) => mul(factor, amount(state))));
  }

  private isConserved(expr: Expr, rates: readonly Expr[]): boolean {
    if ((expr.kind !== "sum" && expr.kind !== "symbol") || !this.context.holdsState(expr))
      return false;
    const slopes = this.slopesOf(expr);
    if ([...slopes.values()].some((slope) => this.context.varies(slope))) return false;
    const isLinear = this.vanishes(sub(expr, sumOf([this.atOrigin(expr), this.combined(slopes)])));
    return isLinear && this.vanishes(this.combined(slopes, (state) => rates[state]!));
  }

  private incidence(state: number, force: Coefficients): Expr {
    return mul(this.symbolOf(state), this.combined(force));
  }

  private areConstant(coefficients: Coefficients): boolean {
    return ![...coefficients.values()].some((one) => this.context.varies(one));
  }

  /** The force of infection on a state, if it is a susceptible class. */
  forceOn(state: number): Coefficients | undefined {
    const rate = this.rates[state]!;
    const force = this.slopesAtOrigin(neg(this.slopesOf(rate).get(state) ?? ZERO));
    const fits = force.size > 0 && this.vanishes(sumOf([rate, this.incidence(state, force)]));
    return fits && this.areConstant(force) ? force : undefined;
  }

  private shareOf(slope: Expr, force: Coefficients): Expr {
    const { valueOf, simplify } = this.context;
    // A source that does not infect at these values would give 0/0.
    const [source, strength] = [...force].find(([, one]) => valueOf(one) !== 0) ?? [...force][0]!;
    return simplify(div(this.slopesAtOrigin(slope).get(source) ?? ZERO, strength));
  }

  balanceOf(state: number, forces: Form["forces"]): Balance | undefined {
    const rate = this.rates[state]!;
    const slopes = this.slopesAtOrigin(rate);
    const shares = new Map<number, Expr>();
    for (const [from, slope] of this.slopesOf(rate)) {
      const share = forces.has(from) ? this.shareOf(slope, forces.get(from)!) : ZERO;
      if (!isZero(share)) shares.set(from, share);
    }
    const gains = this.combined(shares, (from) => this.incidence(from, forces.get(from)!));
    const fits = this.vanishes(sub(rate, sumOf([gains, this.combined(slopes)])));
    return fits && this.areConstant(slopes) && this.areConstant(shares)
      ? { slopes, shares }
      : undefined;
  }

  /** The infected states, and all that their rates depend on. */
  core(): Set<number> {
    const core = new Set(this.context.infected);
    for (const state of core)
      for (const other of this.statesIn(this.rates[state]!)) core.add(other);
    return core;
  }
}

/** Whether some states that feed each other empty when left alone, as far as the values tell. */
function empties(context: Context, block: readonly number[], rows: readonly Balance[]): boolean {
  const matrix = rows.map(({ slopes }) => block.map((state) => slopes.get(state) ?? ZERO));
  if (genericRank(matrix) < block.length) return false;
  return !eigenvalues(mapMatrix(matrix, (entry) => context.cleanValueOf(entry))).some(
    ({ re }) => re >= 0,
  );
}

export function formOf(reader: Reader): Form | Misfit {
  const { context } = reader;
  const core = reader.core();
  const forces = new Map<number, Coefficients>();
  for (const state of context.states.keys()) {
    const force = !context.infected.includes(state) && reader.forceOn(state);
    if (force) forces.set(state, force);
  }
  const balances = context.states.map((_, state) =>
    forces.has(state) ? undefined : reader.balanceOf(state, forces),
  );
  const unfit = [...core].find((state) => !forces.has(state) && !balances[state]);
  if (unfit !== undefined) return { state: unfit, fault: "rate" };

  const passing = new Map<number, Balance>();
  const sinks = new Map<number, Balance>();
  for (const block of diagonalBlocks(balances.length, (i, j) => !!balances[i]?.slopes.has(j))) {
    const rows = block.flatMap((state) => balances[state] ?? []);
    const sources = rows.flatMap(({ slopes }) => [...slopes.keys()]);
    const outside = sources.filter((state) => !block.includes(state));
    if (rows.length === 0 || !outside.every((state) => passing.has(state))) continue;
    if (outside.length === sources.length) sinks.set(block[0]!, rows[0]!);
    else if (empties(context, block, rows))
      block.forEach((state, at) => passing.set(state, rows[at]!));
  }
  const sources = [...forces.values()].flatMap((force) => [...force.keys()]);
  const needed = [...sources, ...[...core].filter((state) => !forces.has(state))];
  const lasting = needed.find((state) => !passing.has(state));
  return lasting === undefined ? { forces, passing, sinks } : { state: lasting, fault: "lasts" };
}
