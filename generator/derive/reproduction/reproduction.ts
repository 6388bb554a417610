import { reproductionNumber } from "../../../runtime/equilibria/numeric-system.js";
import { sub, sumOf } from "../../algebra/arithmetic.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { type Expr, isUndefined, ZERO } from "../../algebra/expression.js";
import { genericRank, vanishes } from "../../algebra/fingerprint.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import { definitionsIn } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { Law } from "../equilibria/conservation.js";
import {
  bareTerrain,
  numericSystemOf,
  type SymbolicSystem,
} from "../equilibria/symbolic-system.js";
import { chooseDiseaseFree, type DiseaseFree } from "./choose-disease-free.js";
import { infectedSpan } from "./disease-free.js";
import { type NewInfections, newInfections } from "./new-infections.js";
import {
  inverseOf,
  nextGenerationMatrix,
  type Radius,
  spectralRadiusOf,
} from "./next-generation.js";

/** Past this many infected states, K is not written out. */
const MAX_SYMBOLIC = 20;

interface Matrices {
  readonly F: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  readonly inverse: Matrix<Expr> | undefined;
  readonly K: Matrix<Expr> | undefined;
  readonly radius: Radius | undefined;
}

export interface Reproduction extends Matrices {
  readonly newInfections: NewInfections;
  readonly diseaseFree: DiseaseFree;
  readonly terrain: SymbolicSystem;
  /** R0 in the parameters alone. Without one, `obstacle` says why. */
  readonly formula: Expr | undefined;
  readonly obstacle: string | undefined;
  /** NaN without values. */
  readonly value: number;
}

/** The length of a formula together with the abbreviations it needs. */
const fullSize = (formula: Expr | undefined): number =>
  formula
    ? definitionsIn([formula]).reduce((size, { args }) => size + args[0]!.size, formula.size)
    : Infinity;

function matricesAt(
  context: Context,
  terrain: SymbolicSystem,
  point: readonly Expr[] | undefined,
): Matrices {
  const atPoint = context.at(point?.entries() ?? []);
  const tidy = (entry: Expr): Expr =>
    vanishes(atPoint(entry)) ? ZERO : context.simplify(atPoint(entry));
  const F = mapMatrix(terrain.F, tidy);
  const V = mapMatrix(terrain.V, tidy);
  const inverse =
    V.length <= MAX_SYMBOLIC && genericRank(V) === V.length ? inverseOf(context, V) : undefined;
  const K = inverse && nextGenerationMatrix(context, F, inverse);
  return { F, V, inverse, K, radius: K && spectralRadiusOf(context, K) };
}

/** Tries the disease-free coordinates written out and named, and keeps what gives the shorter R0. */
function shortestMatrices(
  context: Context,
  terrain: SymbolicSystem,
  point: readonly Expr[] | undefined,
): Matrices {
  const inline = matricesAt(context, terrain, point);
  const isLong = (coordinate: Expr): boolean => coordinate.size > 4;
  if (!point?.some(isLong) || fullSize(inline.radius?.formula) < 20) return inline;
  const abbreviated = point.map((coordinate, state) =>
    isLong(coordinate) ? context.coordinate(state, "0", coordinate) : coordinate,
  );
  const short = matricesAt(context, terrain, abbreviated);
  return fullSize(short.radius?.formula) < 0.8 * fullSize(inline.radius?.formula) ? short : inline;
}

/** R0 by the next-generation method, or undefined, with a warning, where the method does not apply. */
export function reproductionOf(
  context: Context,
  jacobian: Matrix<Expr>,
  laws: readonly Law[],
): Reproduction | undefined {
  const { system, infected, reporter } = context;
  const refuse = (message: string, help?: string): undefined =>
    void reporter.report("no-r0", infectedSpan(context), message, help);
  const counted = newInfections(context);
  const gains = counted.terms.map(sumOf);
  const withoutDisease = context.at(infected.map((state) => [state, ZERO]));
  const linearised = (rates: readonly Expr[]): Expr[][] =>
    mapMatrix(jacobianOf(rates, system.infected), withoutDisease);
  const general: SymbolicSystem = {
    ...bareTerrain(jacobian),
    F: linearised(gains),
    V: linearised(infected.map((state, at) => sub(gains[at]!, context.rhs[state]!))),
  };
  const diseaseFree = chooseDiseaseFree(context, laws, (values) =>
    numericSystemOf(context, general, values),
  );
  if (!diseaseFree) {
    return refuse(
      "there is no R0, because there is no disease-free equilibrium",
      "Look for an inflow into an infected state, or a population that grows without bound.",
    );
  }
  const terrain = { ...general, diseaseFree: diseaseFree.candidates };
  const matrices = shortestMatrices(context, terrain, diseaseFree.formulas);
  if ([...matrices.F, ...matrices.V].flat().some(isUndefined)) {
    return refuse(
      "there is no R0, because the rates have no derivative at the disease-free state",
      "If the population is empty there, fix it with `dfe S = N`.",
    );
  }
  if (genericRank(matrices.V) < infected.length)
    return refuse("there is no R0, because V is singular: some infected state is never left");

  const { point } = diseaseFree;
  const value = point
    ? reproductionNumber(numericSystemOf(context, terrain, system.values), point)
    : NaN;
  const found = diseaseFree.formulas && matrices.radius?.formula;
  const formulaValue = found ? context.valueOf(found) : NaN;
  const disagrees = Math.abs(formulaValue - value) > 1e-7 * value + 1e-14;
  if (context.hasValues && point?.every(Number.isFinite) && !Number.isFinite(value))
    refuse("R0 has no finite value at these parameters");
  let obstacle: string | undefined;
  if (!diseaseFree.formulas) obstacle = "the disease-free state has no closed form";
  else if (!matrices.K) obstacle = "V⁻¹ outgrows the size budget";
  else if (!found)
    obstacle = "K has a block of rank three or more, whose eigenvalues have no short closed form";
  else if (disagrees)
    obstacle =
      "K has negative entries at these values, so its structure does not give the spectral radius";
  const formula = obstacle ? undefined : context.abbreviator.shorten([found!])[0];
  return {
    ...matrices,
    newInfections: counted,
    diseaseFree,
    terrain,
    formula,
    obstacle,
    value: formula && Number.isFinite(formulaValue) ? formulaValue : value,
  };
}
