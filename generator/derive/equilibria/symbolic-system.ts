import type { NumericSystem } from "../../../runtime/equilibria/numeric-system.js";
import { evaluator, numericFunction, type Values } from "../../algebra/evaluate.js";
import { type Expr, symbol } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import type { Matrix } from "../../algebra/matrix.js";
import type { Context } from "../context.js";
import { fixedCoordinates } from "../reproduction/disease-free.js";
import type { Law } from "./conservation.js";
import { branchOf, type Solution } from "./solutions.js";

/** The formulas behind a landscape. The generator prints the same ones as code. */
export interface SymbolicSystem {
  readonly jacobian: Matrix<Expr>;
  /** With the infected states at 0, and the others still symbols. */
  readonly F: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  readonly diseaseFree: readonly Solution[] | undefined;
  readonly laws: readonly (Law & { readonly total: Expr })[];
  readonly branches: readonly Solution[] | undefined;
  readonly assumed: readonly Expr[];
}

export const bareTerrain = (jacobian: Matrix<Expr>): SymbolicSystem => ({
  jacobian,
  F: [],
  V: [],
  diseaseFree: undefined,
  laws: [],
  branches: undefined,
  assumed: [],
});

export function numericSystemOf(
  context: Context,
  terrain: SymbolicSystem,
  values: Values,
): NumericSystem {
  const { states, active, infected, system } = context;
  const valueOf = evaluator(values);
  const matrix = (entries: Matrix<Expr>): ((x: readonly number[]) => number[][]) => {
    const flat = numericFunction(entries.flat(), states, values);
    return (x) => {
      const all = flat(x);
      return entries.map((row, i) => all.slice(i * row.length, (i + 1) * row.length));
    };
  };
  const F = matrix(terrain.F);
  const V = matrix(terrain.V);
  return {
    initial: states.map((name) => valueOf(symbol(initialName(name)))),
    orders: system.states.map(({ order }) => valueOf(order)),
    active,
    infected,
    rhs: numericFunction(context.rhs, states, values),
    jacobian: matrix(terrain.jacobian),
    generation: (x) => ({ F: F(x), V: V(x) }),
    laws: terrain.laws.map(({ pivot, weights, total }) => ({
      pivot,
      weights: weights.map(valueOf),
      total: valueOf(total),
    })),
    branches: terrain.branches?.map((solution) => branchOf(context, solution, values)),
    assumed: terrain.assumed.map(valueOf),
    diseaseFree: terrain.diseaseFree?.map((solution) => branchOf(context, solution, values)),
    fixed: new Map([...fixedCoordinates(context)].map(([state, value]) => [state, valueOf(value)])),
  };
}
