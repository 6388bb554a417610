import { mul, neg, productOf, sumOf, total } from "../../algebra/arithmetic.js";
import { gradienter } from "../../algebra/differentiate.js";
import { type Expr, factorsOf, indexVariable, isZero, ZERO } from "../../algebra/expression.js";
import { freeIndexFinder, type Index, reindex } from "../../algebra/indices.js";
import { mapMatrix, type Matrix } from "../../algebra/matrix.js";
import {
  dependence,
  finder,
  isVariable,
  memoisedFold,
  nodesOf,
  withArgs,
} from "../../algebra/traverse.js";
import {
  type Model,
  type Rule,
  type State,
  type Target,
  targetOf,
  timeHolder,
} from "../../model/model.js";
import { periodsOf } from "../../model/periods.js";
import { unmarker } from "../../model/system.js";
import { Context } from "../context.js";
import { harmlessGuardRemover, hasGuards, vanishingExponents, zeroer } from "../guards.js";
import type { DiseaseFree } from "../reproduction/choose-disease-free.js";
import { inverseOf, nextGenerationMatrix } from "../reproduction/next-generation.js";
import { SymbolicAnalysis } from "../symbolic-analysis.js";
import type { Groups } from "./groups.js";
import { Stratum, uniformRates } from "./stratum.js";

/** The next-generation method for one stratum `own` that is infected by a stratum `other`. */
export interface Indexed {
  readonly own: Index;
  readonly other: Index;
  readonly context: Context;
  readonly diseaseFree: DiseaseFree;
  /** Its coordinates for all strata. */
  readonly coordinates: readonly Pick<Rule, "target" | "variables" | "value">[];
  /** By infected array. `local` is the part of F within a stratum that no sum over strata holds. */
  readonly F: Matrix<Expr>;
  readonly local: Matrix<Expr>;
  readonly V: Matrix<Expr>;
  readonly K: Matrix<Expr> | undefined;
  /** R0 as a sum over strata, where each entry of K is a factor in `own` times one in `other`. */
  readonly formula: Expr | undefined;
}

const INDEX_NAMES = ["a", "b", "i", "j", "m", "n", "u", "v"];

/** Two free index variables over the one index that all active states share, if they do. */
function sharedIndices(model: Model, states: readonly State[]): [Index, Index] | undefined {
  const axis = states[0]?.axes[0];
  const isShared = states.every(({ axes }) => axes.length === 1 && axes[0] === axis);
  const isStatedAlike = model.diseaseFree.every(({ variables }) => variables.length === 1);
  const [own, other] = INDEX_NAMES.filter((name) => !model.scope.declarations.has(name));
  if (!axis || !isShared || !isStatedAlike || !own || !other) return undefined;
  return [indexVariable(own, axis), indexVariable(other, axis)];
}

/** Whether no rate names another stratum, and no sum over strata is left without disease. */
function areApartWithoutDisease(model: Model, groups: Groups, rates: readonly Expr[]): boolean {
  const holdsState = dependence(groups.active);
  const isForeign = (expr: Expr): boolean =>
    isVariable(expr) && holdsState(expr) && expr.args[0]!.kind !== "index";
  const hasSum = finder((expr) => expr.kind === "total");
  const stated = model.diseaseFree.map(({ value }) => value);
  const withoutDisease = rates.map(zeroer(groups.infected));
  return !nodesOf(rates).some(isForeign) && ![...withoutDisease, ...stated].some(hasSum);
}

/** Whether it takes values to tell the derivatives at the disease-free state. */
function dependsOnValues(groups: Groups, rates: readonly Expr[]): boolean {
  const exponents = vanishingExponents(rates, zeroer(groups.infected));
  return exponents.length > 0 || hasGuards(rates, dependence(groups.active));
}

/** Derivatives by an infected array at the disease-free state. */
class Derivatives {
  /** Set when one is met that a block for two strata cannot hold. */
  isBeyondBlocks = false;
  private readonly gradient: ReturnType<typeof gradienter>;
  private readonly atRest: (expr: Expr) => Expr;

  constructor(
    private readonly groups: Groups,
    private readonly other: Index,
    own: Index,
    point: ReadonlyMap<string, Expr>,
  ) {
    const holdsState = dependence(groups.active);
    this.gradient = gradienter((e) => holdsState(e) && (e.kind === "total" || isVariable(e)));
    this.atRest = memoisedFold<Expr>((expr, args) =>
      expr.kind === "element" && point.has(expr.name)
        ? reindex(point.get(expr.name)!, new Map([[own.name, expr.args[0]!]]))
        : withArgs(expr, args),
    );
  }

  /** By one stratum's element, where it stands outside any sum. */
  direct(expr: Expr, array: string, stratum: Index): Expr {
    const isWanted = (by: Expr): boolean =>
      by.kind === "element" && by.name === array && by.args[0]!.key === stratum.key;
    const parts = this.gradient(expr).filter(({ by }) => isWanted(by));
    return sumOf(parts.map(({ slope }) => this.atRest(slope)));
  }

  /** By the element of the stratum `other`, within the sums over strata. */
  throughSums(expr: Expr, array: string): Expr {
    const parts = this.gradient(expr).map(({ by, slope }) => {
      if (by.kind !== "total" || isZero(this.atRest(slope))) return ZERO;
      const [index, term] = by.args as [Index, Expr];
      const body = reindex(term, new Map([[index.name, this.other]]));
      this.isBeyondBlocks ||= index.axis.name !== this.other.axis.name || this.isNested(body);
      return mul(this.atRest(slope), this.direct(body, array, this.other));
    });
    return sumOf(parts);
  }

  /** Whether the term of a sum depends on the infection of a third stratum. */
  private isNested(body: Expr): boolean {
    const isInfection = (by: Expr): boolean =>
      by.kind === "total" || this.groups.infected.includes((by as Target).name);
    return this.gradient(body).some(
      ({ by, slope }) =>
        by.args[0]?.key !== this.other.key && !isZero(this.atRest(slope)) && isInfection(by),
    );
  }
}

/** The trace of K as a sum over strata, if K has one row, whose entry is a product of two parts. */
function traceOf(K: Matrix<Expr>, context: Context, own: Index, other: Index): Expr | undefined {
  const [row, ...others] = [...K.keys()].filter((i) => !K[i]!.every(isZero));
  if (row === undefined || others.length > 0) return undefined;
  const entry = context.factored(K[row]![row]!) ?? K[row]![row]!;
  const freeIn = freeIndexFinder();
  if (factorsOf(entry).some((factor) => freeIn(factor).length > 1)) return undefined;
  const diagonal = factorsOf(reindex(entry, new Map([[other.name, own]])));
  const inside = productOf(diagonal.filter((factor) => freeIn(factor).length > 0));
  const outside = productOf(diagonal.filter((factor) => freeIn(factor).length === 0));
  return mul(outside, total(own, inside));
}

const isZeroMatrix = (matrix: Matrix<Expr>): boolean => matrix.flat().every(isZero);

/** Undefined unless all states share one index, and strata meet only in the new infections. */
export function indexedAnalysis(
  model: Model,
  groups: Groups,
  keepZeros: boolean,
): Indexed | undefined {
  const states = model.states.filter(({ name }) => groups.active.includes(name));
  const indices = sharedIndices(model, states);
  if (!indices || periodsOf(model)) return undefined;
  const [own, other] = indices;
  const unguarded = harmlessGuardRemover(groups.active, () => false);
  const ratesIn = (part: Model): Map<string, Expr> | undefined => {
    const all = uniformRates(part, own, groups.active);
    return all && new Map([...all].map(([name, rate]) => [name, unguarded(rate)]));
  };
  const written = ratesIn(model);
  const gains = ratesIn(groups.gains);
  const rest = ratesIn(groups.rest);
  if (!written || !gains || !rest) return undefined;
  const holdTime = timeHolder(model);
  const unmarked = unmarker();
  const rates = new Map([...written].map(([name, rate]) => [name, holdTime(unmarked(rate))]));
  const all = [...rates.values()];
  if (!areApartWithoutDisease(model, groups, all) || dependsOnValues(groups, all)) return undefined;

  const stratum = new Stratum(model, groups.infected, own, rates, gains);
  const context = new Context(stratum.system, { keepZeros });
  const diseaseFree = new SymbolicAnalysis(context).nextGeneration()?.diseaseFree;
  const { formulas, candidates, chosen } = diseaseFree ?? {};
  if (!formulas || candidates!.length > 1 || chosen!.roots.length > 0) return undefined;
  const point = new Map(states.map(({ name }, at) => [name, stratum.restored(formulas[at]!)]));

  const by = new Derivatives(groups, other, own, point);
  const matrix = (entry: (row: string, column: string) => Expr): Expr[][] =>
    groups.infected.map((i) => groups.infected.map((j) => context.simplify(entry(i, j))));
  const F = matrix((row, column) => by.throughSums(gains.get(row)!, column));
  const local = matrix((row, column) => by.direct(gains.get(row)!, column, own));
  const V = matrix((row, column) => neg(by.direct(rest.get(row)!, column, own)));
  const travel = matrix((row, column) => by.throughSums(rest.get(row)!, column));
  if (!isZeroMatrix(travel) || by.isBeyondBlocks) return undefined;

  const otherV = mapMatrix(V, (entry) => reindex(entry, new Map([[own.name, other]])));
  const inverse = isZeroMatrix(local) ? inverseOf(context, otherV) : undefined;
  const K = inverse && nextGenerationMatrix(context, F, inverse);
  const formula = K && traceOf(K, context, own, other);
  const coordinates = states.map(({ name, axes }) => ({
    target: targetOf(name, axes, [own]),
    variables: [own],
    value: point.get(name)!,
  }));
  return { own, other, context, diseaseFree: diseaseFree!, coordinates, F, local, V, K, formula };
}
