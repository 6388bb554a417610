import { diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { findEquilibria, type Found } from "../../../runtime/equilibria/equilibria.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { type Expr, num, symbol } from "../../algebra/expression.js";
import { Rational } from "../../algebra/rational.js";
import { memoisedFold, namesIn } from "../../algebra/traverse.js";
import type { Analysis } from "../../derive/analysis.js";
import type { Context } from "../../derive/context.js";
import { numericSystemOf } from "../../derive/equilibria/symbolic-system.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { atGivenValues, type Point, rounded, samplePoints } from "../points.js";
import { feasiblePoint } from "../subjects.js";
import { equationsAtRest } from "./reduction.js";

/** An endemic equilibrium in numbers. */
export interface Witness {
  readonly parameters: Point;
  readonly coordinates: readonly number[];
  /** Of the parameters and the states. */
  readonly values: Values;
}

/** A search for equilibria costs far more than formulas do. */
const SAMPLES = { withFormulas: 24, bySearch: 8 };
/** The values of R0 that samples aim at. Below 1 there may be a backward branch. */
const LEVELS = [2, 5, 1.3, 0.95, 12];
/** An equilibrium counts if its equations hold to this share of their terms. */
const RESIDUAL = 1e-11;
/** Far above the error of such an equilibrium. */
const CLEAR_GAP = 1e-6;

/** How large a formula would be if nothing in it cancelled. Its error is a share of that. */
function magnitudes(values: Values): (expr: Expr) => number {
  const valueOf = evaluator(values);
  return memoisedFold<number>((expr, args) => {
    if (expr.kind === "sum") return args.reduce((a, b) => a + b);
    if (expr.kind === "product") return args.reduce((a, b) => a * b);
    if (expr.kind === "named") return args[0]!;
    const size = Math.abs(valueOf(expr));
    if (expr.kind === "call") return Math.max(size, ...args);
    if (expr.kind !== "power") return size;
    const exponent = valueOf(expr.args[1]!);
    if (exponent > 0) return args[0]! ** exponent;
    return (size * args[0]!) / Math.abs(valueOf(expr.args[0]!));
  });
}

/** Whether a formula in the states is 0 at a witness. Undefined where it has no value. */
export function vanishesAt(
  { values }: Witness,
  expr: Expr,
  share = CLEAR_GAP,
): boolean | undefined {
  const value = evaluator(values)(expr);
  return Number.isFinite(value) ? Math.abs(value) <= share * magnitudes(values)(expr) : undefined;
}

export const isPositive = (
  { active }: Pick<Context, "active">,
  coordinates: readonly number[],
): boolean => active.every((state) => coordinates[state]! > 0);

/** The equilibria with every state positive, or all if there is none such. */
export function positiveOrAll<T>(
  context: Context,
  equilibria: readonly T[],
  coordinatesOf: (equilibrium: T) => readonly number[],
): readonly T[] {
  const positive = equilibria.filter((one) => isPositive(context, coordinatesOf(one)));
  return positive.length > 0 ? positive : equilibria;
}

/** A point moved so that R0, or that of each strain, is near one of the levels. */
function nearLevel(symbolic: SymbolicAnalysis, sample: Point, seed: number): Point {
  const point = new Map(sample);
  const valueOf = (name: string): number | undefined => point.get(name);
  const ranges = symbolic.context.ranges();
  symbolic.thresholds().forEach(({ levers }, strain) => {
    const level = num(Rational.fromNumber(LEVELS[(seed * (strain + 1)) % LEVELS.length]!));
    const free = levers.filter(({ name }) => ranges.of(name) === "positive");
    const lever = free[0];
    const value = lever ? rounded(evaluator(valueOf)(lever.at(level)), 2) : NaN;
    if (value > 0 && value < Infinity) point.set(lever!.name, value);
  });
  return point;
}

/** The spec's values, and then seeded short decimals. */
function parameterPoints(symbolic: SymbolicAnalysis, names: readonly string[]): Point[] {
  const { context } = symbolic;
  const count = symbolic.withBranches().branches ? SAMPLES.withFormulas : SAMPLES.bySearch;
  const samples = samplePoints(context, names.map(symbol), count, (seed) => seed > count / 2);
  const short = (point: Point): Point =>
    new Map([...point].map(([name, value]) => [name, rounded(value, 2)]));
  const given = atGivenValues(context, samples[0]!);
  const points = [given, ...samples.map(short)];
  const moved = points.map((point, seed) => nearLevel(symbolic, point, seed));
  // A backward branch is positive only at rare values.
  const onBranches = symbolic.equilibria().list.flatMap(({ kind, formulas, found }) => {
    const point =
      kind === "endemic" && formulas && !found?.feasible && feasiblePoint(context, formulas);
    return point ? [new Map([...given, ...point])] : [];
  });
  return [given, ...moved, ...onBranches].filter(
    (point) => !context.ranges().exceeded((name) => point.get(name)),
  );
}

function witnessesAt(context: Context, parameters: Point, found: readonly Found[]): Witness[] {
  const positions = new Map(context.states.map((name, at) => [name, at]));
  return found
    .filter(({ kind, feasible }) => kind === "endemic" && feasible)
    .map(({ point }) => ({
      parameters,
      coordinates: point,
      values: (name) =>
        point[positions.get(name) ?? -1] ?? parameters.get(name) ?? context.system.values(name),
    }));
}

/** Endemic equilibria at many values of the parameters, also of those in `formulas` alone. */
export function witnessesOf(analysis: Analysis, formulas: readonly Expr[]): readonly Witness[] {
  const { symbolic } = analysis;
  const context = symbolic?.context ?? analysis.context;
  const equations = symbolic ? equationsAtRest(symbolic) : [];
  const rationals = symbolic?.thresholds().map(({ rational }) => rational) ?? [];
  const names = [...namesIn([...equations, ...rationals, ...formulas])].filter(
    (name) => !context.states.includes(name),
  );
  const atValues = (): Witness[] => {
    const given = new Map(names.map((name) => [name, context.system.values(name) ?? NaN]));
    const found = analysis.equilibria().list.flatMap((one) => one.found ?? []);
    return witnessesAt(context, given, found);
  };
  const at = (point: Point): Witness[] => {
    const values = (name: string): number | undefined =>
      point.get(name) ?? context.system.values(name);
    const system = numericSystemOf(context, symbolic!.withBranches(), values);
    return witnessesAt(context, point, findEquilibria(system, diseaseFreePoint(system)).found);
  };
  const all = symbolic ? parameterPoints(symbolic, names).flatMap(at) : atValues();
  const exact = all.filter((one) => equations.every((zero) => vanishesAt(one, zero, RESIDUAL)));
  return positiveOrAll(context, exact, ({ coordinates }) => coordinates);
}
