import {
  findEquilibria,
  type Found,
  type Kind,
  kindOf,
} from "../../../runtime/equilibria/equilibria.js";
import { isSamePoint, pointsOf } from "../../../runtime/equilibria/numeric-system.js";
import { sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isZero, termsOf } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import type { Context } from "../context.js";
import { IN_TRANSIT } from "../delays/totals.js";
import type { Numbers } from "../numbers.js";
import type { DiseaseFree } from "../reproduction/choose-disease-free.js";
import { isolated, solveAtValues, type TotalledLaw } from "./elimination.js";
import { branchOf, closedForms, type Solution, type Solved } from "./solutions.js";
import { numericSystemOf, type SymbolicSystem } from "./symbolic-system.js";

export interface Equilibrium {
  readonly kind: Kind;
  readonly formulas: readonly Expr[] | undefined;
  /** The branch that it lies on. */
  readonly solution: Solution | undefined;
  /** Undefined without values, or where it is not real. */
  readonly found: Found | undefined;
}

export interface Equilibria {
  readonly list: readonly Equilibrium[];
  /** Branches without a closed form, given by their polynomials. */
  readonly implicit: readonly Solution[];
  /** The states that are free on some continuum of equilibria. */
  readonly free: readonly number[];
  readonly complete: boolean;
  readonly hasNumbers: boolean;
  /** Why there are no formulas, if there are none. */
  readonly obstacle: string | undefined;
}

const NONE = { list: [], implicit: [], free: [] };

/** Whether a value is 0 or rounding noise beside the terms that make it up. */
const isNoise = ({ valueOf }: Context, expr: Expr): boolean =>
  Math.abs(valueOf(expr)) <=
  1e-13 * termsOf(expr).reduce((sum, term) => sum + Math.abs(valueOf(term)), 0);

const valuesOnActive = ({ active, valueOf }: Context, formulas: readonly Expr[]): number[] =>
  formulas.map((formula, state) => (active.includes(state) ? valueOf(formula) : 0));

const freeIn = (solved: Solved | undefined): number[] => [
  ...new Set(solved?.solutions.flatMap(({ free }) => free)),
];

function areSameFormulas(context: Context, a: readonly Expr[], b: readonly Expr[]): boolean {
  const sample = evaluator(context.valuesOrSamples(1));
  return context.active.every(
    (state) =>
      vanishes(sub(a[state]!, b[state]!)) ||
      isSamePoint([sample(a[state]!)], [sample(b[state]!)], 1e-11),
  );
}

/** The points with closed forms, starting with the one at which R0 is taken, and the others. */
function generalBranches(
  context: Context,
  general: Solved | undefined,
  diseaseFree: DiseaseFree | undefined,
): { closed: Equilibrium[]; implicit: Solution[] } {
  const closed: Equilibrium[] = [];
  const implicit: Solution[] = [];
  const first = diseaseFree?.formulas;
  if (first) {
    const solution = diseaseFree.chosen;
    closed.push({ kind: "disease-free", formulas: first, solution, found: undefined });
  }
  for (const solution of general ? isolated(general) : []) {
    const kind = kindOf(context.infected, (state) => isZero(solution.point[state]!));
    const forms = closedForms(context, solution, kind === "disease-free" ? "0" : "star");
    if (!forms) implicit.push(solution);
    for (const formulas of forms ?? []) {
      if (!first || !areSameFormulas(context, formulas, first))
        closed.push({ kind, formulas, solution, found: undefined });
    }
  }
  return { closed, implicit };
}

/** A point with the formulas, or at least the branch, that give it. */
function withFormulas(
  context: Context,
  { closed, implicit }: ReturnType<typeof generalBranches>,
  found: Found,
): Equilibrium {
  const isHere = (x: readonly number[]): boolean => isSamePoint(found.point, x, 1e-5);
  const passesHere = (branch: Solution): boolean =>
    pointsOf(branchOf(context, branch, context.system.values)).some(isHere);
  const match = closed.find(({ formulas }) => isHere(valuesOnActive(context, formulas!)));
  const solution = match?.solution ?? implicit.find(passesHere);
  return { kind: found.kind, formulas: match?.formulas, solution, found };
}

/** The equilibria by elimination, with their numbers. `general` is its result, or why it failed. */
export function eliminatedEquilibria(
  context: Context,
  system: SymbolicSystem,
  laws: readonly TotalledLaw[],
  general: Solved | string,
  diseaseFree: DiseaseFree | undefined,
): Equilibria {
  const solved = typeof general === "string" ? undefined : general;
  const obstacle = typeof general === "string" ? general : undefined;
  if (context.active.length === 0)
    return { ...NONE, complete: true, hasNumbers: context.hasValues, obstacle: undefined };
  const branches = generalBranches(context, solved, diseaseFree);
  const { closed, implicit } = branches;
  if (!context.hasValues || laws.some(({ total }) => Number.isNaN(context.valueOf(total)))) {
    const list = closed.sort((a, b) => Number(a.kind === "endemic") - Number(b.kind === "endemic"));
    return {
      list,
      implicit,
      free: freeIn(solved),
      complete: !!solved,
      hasNumbers: false,
      obstacle,
    };
  }

  const holdsHere = !!solved && !solved.assumptions.some((one) => isNoise(context, one));
  const atValues = holdsHere ? undefined : solveAtValues(context, laws);
  const exact = holdsHere
    ? system
    : { ...system, branches: atValues && isolated(atValues), assumed: [] };
  const { found, complete } = findEquilibria(
    numericSystemOf(context, exact, context.system.values),
    diseaseFree?.point?.every(Number.isFinite) ? diseaseFree.point : undefined,
  );
  const isUnreal = ({ formulas }: Equilibrium): boolean =>
    holdsHere && valuesOnActive(context, formulas!).some(Number.isNaN);
  const hasRoots = ({ roots }: Solution): boolean => roots.length > 0;
  return {
    list: [...found.map((one) => withFormulas(context, branches, one)), ...closed.filter(isUnreal)],
    implicit:
      !solved && atValues && obstacle !== IN_TRANSIT
        ? isolated(atValues).filter(hasRoots)
        : implicit,
    free: freeIn(atValues ?? solved),
    complete,
    hasNumbers: true,
    obstacle,
  };
}

/** The same numbers where there is no elimination, and `obstacle` says why. */
export function searchedEquilibria(
  numbers: Numbers,
  diseaseFree: readonly number[] | undefined,
  obstacle: string,
): Equilibria {
  if (!numbers.hasValues) return { ...NONE, complete: false, hasNumbers: false, obstacle };
  const { found, complete } = findEquilibria(numbers.systemAt(), diseaseFree);
  const list = found.map((one) => ({
    kind: one.kind,
    formulas: undefined,
    solution: undefined,
    found: one,
  }));
  return { ...NONE, list, complete, hasNumbers: true, obstacle };
}
