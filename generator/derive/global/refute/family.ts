import { diseaseFreePoint } from "../../../../runtime/equilibria/disease-free.js";
import type { Point } from "../../../../runtime/equilibria/numeric-system.js";
import { independentStates } from "../../../../runtime/equilibria/reduction.js";
import { reproductionNumber } from "../../../../runtime/equilibria/reproduction.js";
import { dot, type Rows, zeroRows } from "../../../../runtime/numerics/dense.js";
import { type Expr, isZero, symbol } from "../../../algebra/expression.js";
import { initialName } from "../../../algebra/indices.js";
import { dependence, nodesOf } from "../../../algebra/traverse.js";
import { ratesOf } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { numericSystemOf, type SymbolicSystem } from "../../equilibria/symbolic-system.js";
import type { SymbolicAnalysis } from "../../symbolic-analysis.js";
import { impliedStates } from "./implied-region.js";
import { type Changes, type Sample, Space } from "./space.js";

/** The model at one sample, with its disease-free state. */
export interface Member extends Sample {
  readonly diseaseFree: Point;
  readonly r0: number;
}

interface Linear {
  readonly rates: Point;
  readonly jacobian: Rows;
}

/** The weights of each conservation law, and its total. */
type Level = readonly { readonly weights: Point; readonly total: number }[];

/** What the numerical core takes for R0, in evaluations of the rates. */
const CORE_WORK = 60;

/** With time held, an equilibrium says nothing of the runs. */
export function isSearchable(symbolic: SymbolicAnalysis): boolean {
  const { model } = symbolic.context.system;
  const holdsTime = dependence(["t", ...model.inputs.map(({ name }) => name)]);
  return !ratesOf(model).some(holdsTime) && !!symbolic.nextGeneration();
}

/**
 * A model at any values, compiled once and made for speed. What a search finds with it is only a
 * proposal, which the numerical core has to confirm.
 */
export class Family {
  readonly context: Context;
  readonly space: Space;
  readonly system: SymbolicSystem;
  readonly independent: readonly number[];
  /** Roughly the operations so far. */
  work = 0;
  private readonly cost: number;
  private readonly entries: readonly (readonly [row: number, column: number])[];
  private readonly ratesAndSlopes: (numbers: Point) => number[];
  private readonly closedForms: ((numbers: Point) => number[]) | undefined;
  private readonly lawWeights: (numbers: Point) => number[];
  private readonly initial: (numbers: Point) => number[];
  private readonly implied: (numbers: Point) => number[];
  readonly ordersAt: (numbers: Point) => number[];

  constructor(
    readonly symbolic: SymbolicAnalysis,
    extra: readonly Expr[] = [],
  ) {
    const { context } = symbolic;
    const { states, active, rhs } = context;
    this.context = context;
    const space = (this.space = new Space(context, extra));
    const { jacobian, laws } = (this.system = symbolic.withDiseaseFree());
    this.independent = independentStates(active, laws);
    this.entries = active.flatMap((i) =>
      active.filter((j) => !isZero(jacobian[i]![j]!)).map((j) => [i, j] as const),
    );
    const compiled = [...rhs, ...this.entries.map(([i, j]) => jacobian[i]![j]!)];
    this.ratesAndSlopes = space.compile(compiled, states);
    this.cost = 700 + 2 * nodesOf(compiled).length + active.length ** 3 / 2;
    const { formula, diseaseFree } = symbolic.nextGeneration()!;
    const { formulas } = diseaseFree;
    this.closedForms = formula && formulas && space.compile([formula, ...formulas]);
    this.lawWeights = space.compile(laws.flatMap(({ weights }) => weights));
    this.initial = space.compile(states.map((name) => symbol(initialName(name))));
    this.implied = space.compile(impliedStates(context), states);
    this.ordersAt = space.compile(this.independent.map((i) => context.system.states[i]!.order));
  }

  private r0AndPoint({ numbers, values }: Sample): Point {
    this.work += this.closedForms ? this.cost / 2 : CORE_WORK * this.cost;
    if (this.closedForms) return this.closedForms(numbers);
    const system = numericSystemOf(this.context, this.system, values);
    const point = diseaseFreePoint(system);
    return point ? [reproductionNumber(system, point), ...point] : [NaN];
  }

  /** Undefined if a value leaves its range, or there is no R0. */
  member(changes: Changes): Member | undefined {
    const sample = this.space.sample(changes);
    if (!sample) return undefined;
    const [r0 = NaN, ...point] = this.r0AndPoint(sample);
    const diseaseFree = point.map((value, i) => (this.context.active.includes(i) ? value : 0));
    const isSound = r0 >= 0 && r0 < Infinity && diseaseFree.every((value) => value >= 0);
    return isSound ? { ...sample, r0, diseaseFree } : undefined;
  }

  linearAt({ numbers }: Sample, x: Point): Linear {
    this.work += this.cost;
    const all = this.ratesAndSlopes(numbers.concat(x));
    const jacobian = zeroRows(x.length, x.length);
    this.entries.forEach(([i, j], at) => (jacobian[i]![j] = all[x.length + at]!));
    return { rates: all.slice(0, x.length), jacobian };
  }

  /** The states that the spec has eliminated. */
  impliedAt({ numbers }: Sample, x: Point): number[] {
    return this.implied(numbers.concat(x));
  }

  /** A total is that of the start, unless a `dfe` statement says how large the population is. */
  levelOf({ numbers, diseaseFree }: Member): Level {
    const { laws, stated } = this.system;
    if (laws.length === 0) return [];
    const all = this.lawWeights(numbers);
    return laws.map(() => {
      const weights = all.splice(0, diseaseFree.length);
      const isStated = [...stated.keys()].some((state) => weights[state] !== 0);
      return { weights, total: dot(weights, isStated ? diseaseFree : this.initial(numbers)) };
    });
  }

  /** The Jacobian in the independent states. */
  reducedJacobian(member: Member, x: Point): Rows {
    const { jacobian } = this.linearAt(member, x);
    const level = this.levelOf(member);
    const entry = (i: number, j: number): number =>
      this.system.laws.reduce(
        (sum, { pivot }, at) => sum - jacobian[i]![pivot]! * level[at]!.weights[j]!,
        jacobian[i]![j]!,
      );
    return this.independent.map((i) => this.independent.map((j) => entry(i, j)));
  }
}
