import { areApart, diseaseFreePoint } from "../../../runtime/equilibria/disease-free.js";
import { idleStates } from "../../../runtime/equilibria/next-generation.js";
import { reproductionNumber } from "../../../runtime/equilibria/reproduction.js";
import { type Expr, isUndefined, isZero, ONE, ZERO } from "../../algebra/expression.js";
import { genericRank, vanishes } from "../../algebra/fingerprint.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import { definitionsIn, dependence } from "../../algebra/traverse.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { infectedSpan } from "../caveats.js";
import type { Context } from "../context.js";
import { numericSystemOf, type SymbolicSystem } from "../equilibria/symbolic-system.js";
import { averagedRadius } from "./averages.js";
import { chooseDiseaseFree, type DiseaseFree, foundNumerically } from "./choose-disease-free.js";
import { nearDiseaseFree } from "./near-disease-free.js";
import type { Infection, NewInfections } from "./new-infections.js";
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
  /** Set where the formulas rest on a guard's branch or on a cycle, of which nothing is proved. */
  readonly footing: "branch" | "cycle" | undefined;
}

/** The length of a formula together with the abbreviations it needs. */
const fullSize = (formula: Expr | undefined): number =>
  formula
    ? definitionsIn([formula]).reduce((size, { args }) => size + args[0]!.size, formula.size)
    : Infinity;

/** V as it is inverted. */
function withIdleLeft({ hasDelays }: Context, { F, V }: Pick<Matrices, "F" | "V">): Matrix<Expr> {
  const idle = hasDelays ? idleStates(F, V, isZero) : [];
  return V.map((row, at) => (idle.includes(at) ? row.with(at, ONE) : row));
}

function matricesAt(
  context: Context,
  system: SymbolicSystem,
  point: readonly Expr[] | undefined,
): Matrices {
  const atPoint = context.at(point?.entries() ?? []);
  const withoutDisease = context.withoutDisease();
  const tidy = (entry: Expr): Expr => {
    const here = atPoint(withoutDisease(entry));
    return vanishes(here) ? ZERO : context.simplify(here);
  };
  const F = mapMatrix(system.F, tidy);
  const V = mapMatrix(system.V, tidy);
  if ([...F, ...V].flat().some(dependence(["t"])))
    return { F, V, inverse: undefined, K: undefined, radius: averagedRadius(context, F, V) };
  const regular = withIdleLeft(context, { F, V });
  const inverse =
    V.length <= MAX_INFECTED_IN_K && genericRank(regular) === V.length
      ? inverseOf(context, regular)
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

const hasNoDerivative = ({ F, V }: Matrices): boolean => [...F, ...V].flat().some(isUndefined);

function checkMatrices(context: Context, matrices: Matrices): void {
  const { model } = context.system;
  const V = withIdleLeft(context, matrices);
  if (hasNoDerivative(matrices)) {
    fail(
      "no-r0",
      infectedSpan(model),
      "there is no R0, because the rates have no derivative at the disease-free state",
      "If the population is empty there, fix it with `dfe S = N`.",
    );
  }
  if (genericRank(V) < V.length) {
    const cause = context.hasDelays ? "left only after a fixed time, or never" : "never left";
    const message = `there is no R0, because V is singular: some infected state is ${cause}`;
    fail("no-r0", infectedSpan(model), message);
  }
}

/** Why R0 has no formula, if it has none. A formula is held against the number. */
function obstacleTo(
  context: Context,
  system: SymbolicSystem,
  { formulas, point }: DiseaseFree,
  { F, V, K, radius }: Matrices,
): string | undefined {
  if (!formulas && (!radius || context.holdsState(radius.formula)))
    return "the disease-free state has no closed form at these values";
  if (!radius && [...F, ...V].flat().some(dependence(["t"])))
    return "the seasons cannot simply be averaged";
  if (!radius && !K) return "V⁻¹ outgrows the size budget";
  if (!radius)
    return "K has a block of rank three or more, whose eigenvalues have no short closed form";
  if (!context.hasValues) return undefined;
  const r0 = reproductionNumber(numericSystemOf(context, system, context.system.values), point);
  if (!(Math.abs(context.valueOf(radius.formula) - r0) > 1e-6 * r0 + 1e-14)) return undefined;
  return K?.flat().some((entry) => context.valueOf(entry) < 0)
    ? "K has negative entries at these values, so its structure does not give the radius"
    : "the general one differs from the number, likely because these values are special";
}

/** The algebra's point, unless the numbers show that it is not the one at these values. */
function confirmed(
  context: Context,
  system: SymbolicSystem,
  chosen: DiseaseFree | undefined,
): DiseaseFree | undefined {
  if (!context.hasValues)
    return chosen?.formulas?.some(dependence(["t"])) ? foundNumerically(undefined) : chosen;
  if (chosen && !chosen.candidates && !system.seasons) return chosen;
  const numeric = numericSystemOf(context, system, context.system.values);
  const actual = diseaseFreePoint(numeric);
  if (!actual) return numeric.initial.some(Number.isNaN) || !system.seasons ? chosen : undefined;
  const isSteady = !chosen?.formulas?.some(dependence(["t"]));
  const holds = chosen?.point && isSteady && !areApart(numeric, chosen.point, actual);
  return holds ? chosen : foundNumerically(actual);
}

/** Throws where the method does not apply, or the spec has to say more. */
export function nextGenerationOf(context: Context, infection: Infection): NextGeneration {
  const { model } = context.system;
  const { footing, ...near } = nearDiseaseFree(context, infection);
  const chosen = chooseDiseaseFree(near.context, near.system);
  const solved = { ...infection.system, diseaseFree: footing ? undefined : chosen?.candidates };
  const diseaseFree = confirmed(context, solved, chosen) ?? refuseWithoutDiseaseFree(model);
  const system = diseaseFree.candidates ? solved : infection.system;
  const atPoint = shortestMatrices(near.context, near.system, diseaseFree.formulas);
  // Where the formulas are 0/0, the numbers may still have a limit.
  const isLimit = hasNoDerivative(atPoint) && context.hasValues;
  const matrices = isLimit ? matricesAt(near.context, near.system, undefined) : atPoint;
  checkMatrices(context, matrices);
  const obstacle = isLimit
    ? "a population is empty at the disease-free state"
    : obstacleTo(context, system, diseaseFree, matrices);
  const [formula] = obstacle ? [] : context.abbreviator.shorten([matrices.radius!.formula]);
  return {
    ...matrices,
    newInfections: infection.counted,
    diseaseFree,
    system,
    formula,
    obstacle,
    footing,
  };
}
