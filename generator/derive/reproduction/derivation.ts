import { linearisedAt } from "../../../runtime/equilibria/limit.js";
import { generationAt } from "../../../runtime/equilibria/next-generation.js";
import { sub, sumOf } from "../../algebra/arithmetic.js";
import { jacobianOf } from "../../algebra/differentiate.js";
import { type Expr, isUndefined, ZERO } from "../../algebra/expression.js";
import { genericRank, vanishes } from "../../algebra/fingerprint.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import { definitionsIn } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Model } from "../../model/model.js";
import { infectedSpan } from "../caveats.js";
import type { Context } from "../context.js";
import { numericSystemOf, type SymbolicSystem } from "../equilibria/symbolic-system.js";
import { chooseDiseaseFree, type DiseaseFree } from "./choose-disease-free.js";
import { type NewInfections, newInfections } from "./new-infections.js";
import {
  inverseOf,
  nextGenerationMatrix,
  type Radius,
  spectralRadiusOf,
} from "./next-generation.js";
import { refuseWithoutDiseaseFree } from "./refusals.js";

/** Past this many infected states, K is not written out. */
const MAX_INFECTED_IN_K = 20;

interface Matrices {
  readonly F: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  readonly inverse: Matrix<Expr> | undefined;
  readonly K: Matrix<Expr> | undefined;
  readonly radius: Radius | undefined;
}

/** The next-generation method, step by step. */
export interface NextGeneration extends Matrices {
  readonly newInfections: NewInfections;
  readonly diseaseFree: DiseaseFree;
  readonly system: SymbolicSystem;
  /** R0 in the parameters alone. Without one, `obstacle` says why. */
  readonly formula: Expr | undefined;
  readonly obstacle: string | undefined;
}

/** The length of a formula together with the abbreviations it needs. */
const fullSize = (formula: Expr | undefined): number =>
  formula
    ? definitionsIn([formula]).reduce((size, { args }) => size + args[0]!.size, formula.size)
    : Infinity;

function matricesAt(
  context: Context,
  system: SymbolicSystem,
  point: readonly Expr[] | undefined,
): Matrices {
  const atPoint = context.at(point?.entries() ?? []);
  const tidy = (entry: Expr): Expr =>
    vanishes(atPoint(entry)) ? ZERO : context.simplify(atPoint(entry));
  const F = mapMatrix(system.F, tidy);
  const V = mapMatrix(system.V, tidy);
  const inverse =
    V.length <= MAX_INFECTED_IN_K && genericRank(V) === V.length
      ? inverseOf(context, V)
      : undefined;
  const K = inverse && nextGenerationMatrix(context, F, inverse);
  return { F, V, inverse, K, radius: K && spectralRadiusOf(context, K) };
}

/**
 * Tries the disease-free coordinates written out and named, and keeps what gives the shorter R0.
 */
function shortestMatrices(
  context: Context,
  system: SymbolicSystem,
  point: readonly Expr[] | undefined,
): Matrices {
  const inline = matricesAt(context, system, point);
  const isLong = (coordinate: Expr): boolean => coordinate.size > 4;
  if (!point?.some(isLong) || fullSize(inline.radius?.formula) < 20) return inline;
  const abbreviated = point.map((coordinate, state) =>
    isLong(coordinate) ? context.coordinate(state, "0", coordinate) : coordinate,
  );
  const short = matricesAt(context, system, abbreviated);
  return fullSize(short.radius?.formula) < 0.8 * fullSize(inline.radius?.formula) ? short : inline;
}

function withInfection(
  context: Context,
  system: SymbolicSystem,
  counted: NewInfections,
): SymbolicSystem {
  const { infected, rhs } = context;
  const gains = counted.terms.map(sumOf);
  const losses = infected.map((state, at) => sub(gains[at]!, rhs[state]!));
  const withoutDisease = context.at(infected.map((state) => [state, ZERO]));
  const linearised = (rates: readonly Expr[]): Expr[][] =>
    mapMatrix(jacobianOf(rates, context.system.infected), withoutDisease);
  return { ...system, F: linearised(gains), V: linearised(losses) };
}

const hasNoDerivative = ({ F, V }: Matrices): boolean => [...F, ...V].flat().some(isUndefined);

function checkMatrices(model: Model, matrices: Matrices): void {
  const { V } = matrices;
  if (hasNoDerivative(matrices)) {
    fail(
      "no-r0",
      infectedSpan(model),
      "there is no R0, because the rates have no derivative at the disease-free state",
      "If the population is empty there, fix it with `dfe S = N`.",
    );
  }
  if (genericRank(V) < V.length) {
    const message = "there is no R0, because V is singular: some infected state is never left";
    fail("no-r0", infectedSpan(model), message);
  }
}

/** Why R0 has no formula, if it has none. A formula is held against the spectral radius. */
function obstacleTo(
  context: Context,
  system: SymbolicSystem,
  { formulas, point }: DiseaseFree,
  { K, radius }: Matrices,
): string | undefined {
  if (!formulas) return "the disease-free state has no closed form";
  if (!K) return "V⁻¹ outgrows the size budget";
  if (!radius)
    return "K has a block of rank three or more, whose eigenvalues have no short closed form";
  const numeric = numericSystemOf(context, system, context.system.values);
  const { r0 } = generationAt(linearisedAt(numeric, point!), point!);
  if (Math.abs(context.valueOf(radius.formula) - r0) > 1e-7 * r0 + 1e-14)
    return "K has negative entries at these values, so its structure does not give the radius";
  return undefined;
}

/** Throws where the method does not apply, or the spec has to say more. */
export function nextGenerationOf(context: Context, unsolved: SymbolicSystem): NextGeneration {
  const { model } = context.system;
  const counted = newInfections(context);
  const general = withInfection(context, unsolved, counted);
  const diseaseFree = chooseDiseaseFree(context, general) ?? refuseWithoutDiseaseFree(model);
  const system = { ...general, diseaseFree: diseaseFree.candidates };
  const atPoint = shortestMatrices(context, system, diseaseFree.formulas);
  // Where the formulas are 0/0, the numbers may still have a limit.
  const isLimit = hasNoDerivative(atPoint) && context.hasValues;
  const matrices = isLimit ? matricesAt(context, system, undefined) : atPoint;
  checkMatrices(model, matrices);
  const obstacle = isLimit
    ? "a population is empty at the disease-free state"
    : obstacleTo(context, system, diseaseFree, matrices);
  const [formula] = obstacle ? [] : context.abbreviator.shorten([matrices.radius!.formula]);
  return { ...matrices, newInfections: counted, diseaseFree, system, formula, obstacle };
}
