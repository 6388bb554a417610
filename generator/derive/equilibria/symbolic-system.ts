import { infectionFrom } from "../../../runtime/equilibria/derived.js";
import type { Branch, NumericSystem, Point } from "../../../runtime/equilibria/numeric-system.js";
import { slopesOf } from "../../../runtime/equilibria/slopes.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { evaluator, numericFunction, type Values } from "../../algebra/evaluate.js";
import type { Expr } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import type { Matrix } from "../../algebra/matrix.js";
import { Context } from "../context.js";
import { lazy } from "../lazy.js";
import type { Law } from "./conservation.js";
import { branchOf, type Solution } from "./solutions.js";

/** The formulas behind a numeric system. A generated module holds the same ones as code. */
export interface SymbolicSystem {
  readonly jacobian: Matrix<Expr>;
  /** With the infected states at 0, and the others still symbols. */
  readonly F: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  /** The coordinates that `dfe` statements fix. */
  readonly stated: ReadonlyMap<number, Expr>;
  readonly diseaseFree: readonly Solution[] | undefined;
  readonly laws: readonly Law[];
  readonly branches: readonly Solution[] | undefined;
  readonly assumed: readonly Expr[];
}

/** Before anything is solved. */
export function unsolvedSystem(context: Context, laws: readonly Law[]): SymbolicSystem {
  const stated = [...context.system.diseaseFree].map(
    ([name, { value }]) => [context.states.indexOf(name), context.holdTime(value)] as const,
  );
  return {
    jacobian: jacobianOf(context.rhs, context.states),
    F: [],
    V: [],
    stated: new Map(stated),
    diseaseFree: undefined,
    laws,
    branches: undefined,
    assumed: [],
  };
}

export function numericSystemOf(
  context: Context,
  system: SymbolicSystem,
  values: Values,
): NumericSystem {
  const { states, active, infected } = context;
  const valueOf = evaluator(values);
  const matrix = (entries: Matrix<Expr>): ((x: Point) => number[][]) => {
    const flat = lazy(() => numericFunction(entries.flat(), states, values));
    return (x) => {
      const all = flat()(x);
      return entries.map((row, i) => all.slice(i * row.length, (i + 1) * row.length));
    };
  };
  const branches = (solutions: readonly Solution[] | undefined): Branch[] | undefined =>
    solutions?.map((solution) => branchOf(context, solution, values));
  const infection = infectionFrom(
    { infected, stated: [...system.stated.keys()] },
    {
      stated: () => [...system.stated.values()].map(valueOf),
      F: matrix(system.F),
      V: matrix(system.V),
      diseaseFree: branches(system.diseaseFree),
      laws: () => system.laws.map(({ pivot, weights }) => [pivot, ...weights.map(valueOf)]),
      branches: branches(system.branches),
      assumed: () => system.assumed.map(valueOf),
    },
  );
  return {
    initial: states.map((name) => values(initialName(name)) ?? NaN),
    orders: context.system.states.map(({ order }) => valueOf(order)),
    active,
    infected,
    rhs: numericFunction(context.rhs, states, values),
    slopes: slopesOf([...states.keys()], matrix(system.jacobian)),
    ...infection,
  };
}
