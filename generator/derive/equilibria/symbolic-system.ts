import { infectionFrom } from "../../../runtime/equilibria/derived.js";
import type {
  Branch,
  Moment,
  NumericSystem,
  Point,
} from "../../../runtime/equilibria/numeric-system.js";
import type { Slopes } from "../../../runtime/equilibria/slopes.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { evaluator, type Values } from "../../algebra/evaluate.js";
import { numericFunction } from "../../algebra/numeric-function.js";
import { type Expr, isZero } from "../../algebra/expression.js";
import { initialName } from "../../algebra/indices.js";
import type { Matrix } from "../../algebra/matrix.js";
import { patternOf, periodsOf } from "../../model/periods.js";
import { Context } from "../context.js";
import { numericDelaysOf } from "../delays/slopes.js";
import { lazy } from "../lazy.js";
import { numericOperatorOf } from "../operator.js";
import { conservationLaws, type Law } from "./conservation.js";
import { branchOf, type Solution } from "./solutions.js";

/** The formulas behind a numeric system. A generated module holds the same ones as code. */
export interface SymbolicSystem {
  readonly jacobian: Matrix<Expr>;
  /** At any point, and at any time if there are seasons. */
  readonly F: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  /** The coordinates that `dfe` statements fix. */
  readonly stated: ReadonlyMap<number, Expr>;
  readonly diseaseFree: readonly Solution[] | undefined;
  readonly laws: readonly Law[];
  readonly branches: readonly Solution[] | undefined;
  readonly assumed: readonly Expr[];
  /** Where the rates repeat: their periods, and the rates and Jacobian with time in them. */
  readonly seasons: SymbolicSeasons | undefined;
}

interface SymbolicSeasons {
  readonly periods: readonly Expr[];
  readonly pattern: readonly Expr[];
  readonly rhs: readonly Expr[];
  readonly jacobian: Matrix<Expr>;
}

function seasonsOf({ system, states, read, reading }: Context): SymbolicSeasons | undefined {
  const periods = reading.keepsTime ? undefined : periodsOf(system.model);
  if (!periods) return undefined;
  const rhs = system.states.map((state) => read(state.rhs));
  return { periods, pattern: patternOf(system.model), rhs, jacobian: jacobianOf(rhs, states) };
}

function lawsAtRest(context: Context): Law[] {
  const { active, infected, rhs } = context;
  // A law replaces its first state, which should not be an infected one.
  const states = [
    ...active.filter((state) => !infected.includes(state)),
    ...infected.toSorted((a, b) => a - b),
  ];
  return conservationLaws(context, rhs, states);
}

/** Before anything is solved. */
export function unsolvedSystem(
  context: Context,
  laws: readonly Law[] = lawsAtRest(context),
): SymbolicSystem {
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
    seasons: seasonsOf(context),
  };
}

/** Where the Jacobian is not 0. Its average over the seasons needs the same places at all times. */
function placesOfSlopes({ jacobian, seasons }: SymbolicSystem): {
  rows: number[];
  columns: number[];
} {
  const rows: number[] = [];
  const columns: number[] = [];
  jacobian.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (isZero(entry) && (!seasons || isZero(seasons.jacobian[i]![j]!))) return;
      rows.push(i);
      columns.push(j);
    }),
  );
  return { rows, columns };
}

export function numericSystemOf(
  context: Context,
  system: SymbolicSystem,
  values: Values,
): NumericSystem {
  const { states, active, infected } = context;
  const valueOf = evaluator(values);
  const vector = (entries: readonly Expr[]): ((t: number, x: Point) => number[]) => {
    const prepared = lazy(() => numericFunction(entries, [...states, "t"], values));
    const point = new Float64Array(states.length + 1);
    return (t, x) => {
      for (let state = 0; state < states.length; state++) point[state] = x[state]!;
      point[states.length] = t;
      return prepared()(point);
    };
  };
  const matrix = (entries: Matrix<Expr>): ((t: number, x: Point) => number[][]) => {
    const flat = vector(entries.flat());
    return (t, x) => {
      const all = flat(t, x);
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
  const { rows, columns } = placesOfSlopes(system);
  const moments = (rates: readonly Expr[], jacobian: Matrix<Expr>): ((t: number) => Moment) => {
    const rhs = vector(rates);
    const entriesAt = vector(rows.map((row, at) => jacobian[row]![columns[at]!]!));
    const slopesAt = (t: number): Slopes => ({
      sharedSums: 0,
      entries(x, put) {
        const slopes = entriesAt(t, x);
        for (let at = 0; at < slopes.length; at++) put(rows[at]!, columns[at]!, slopes[at]!);
      },
    });
    return (t) => ({ rhs: (x) => rhs(t, x), slopes: slopesAt(t), ...infection.at(t) });
  };
  const { seasons } = system;
  const patternAt = lazy(() => numericFunction(seasons!.pattern, ["t"], values));
  const start = values("t") ?? valueOf(context.system.start);
  return {
    names: states,
    initial: states.map((name) => values(initialName(name)) ?? NaN),
    orders: context.system.states.map(({ order }) => valueOf(order)),
    operator: numericOperatorOf(context.system, valueOf),
    active,
    infected,
    stated: infection.stated,
    exact: infection.exact,
    seasons: seasons && {
      start,
      periods: seasons.periods.map(valueOf),
      pattern: (t) => patternAt()([t]),
      at: moments(seasons.rhs, seasons.jacobian),
    },
    delays: numericDelaysOf(context, values),
    ...moments(context.rhs, system.jacobian)(start),
  };
}
