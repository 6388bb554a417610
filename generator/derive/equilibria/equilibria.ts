import {
  findEquilibria,
  type Found,
  isSamePoint,
  type Kind,
} from "../../../runtime/equilibria/equilibria.js";
import { pointsOf } from "../../../runtime/equilibria/numeric-system.js";
import { sub } from "../../algebra/arithmetic.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, isZero, num, symbol, termsOf } from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { Rational } from "../../algebra/rational.js";
import { namesIn, substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { Reproduction } from "../reproduction/reproduction.js";
import { type Law, weighted } from "./conservation.js";
import { branchOf, closedForms, type Solution, type Solved, solveFor } from "./solutions.js";
import { numericSystemOf, type SymbolicSystem } from "./symbolic-system.js";

const SYMBOLIC_WORK = 60_000;
const NUMERIC_WORK = 300_000;
/** Past these sizes a formula is no use to a reader, and a system is not worth eliminating. */
const MAX_FORMULA = 3000;
const MAX_STATES = 40;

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

export type TotalledLaw = SymbolicSystem["laws"][number];

/** A total is that of the start, unless a `dfe` statement says how large the population is. */
export function withTotals(
  context: Context,
  laws: readonly Law[],
  reproduction: Reproduction | undefined,
): TotalledLaw[] {
  const { formulas, point } = reproduction?.diseaseFree ?? {};
  const stated =
    formulas ??
    (point?.every(Number.isFinite)
      ? point.map((value) => num(Rational.fromNumber(value)))
      : undefined);
  return laws.map((law) => {
    const isStated =
      stated &&
      context.states.some(
        (name, state) => context.system.diseaseFree.has(name) && !isZero(law.weights[state]!),
      );
    return {
      ...law,
      total: context.simplify(
        weighted(law, (state) => (isStated ? stated[state]! : context.initial(state))),
      ),
    };
  });
}

function equationsOf(context: Context, laws: readonly TotalledLaw[]): Expr[] {
  const rates = context.active
    .filter((state) => !laws.some(({ pivot }) => pivot === state))
    .map((state) => context.rhs[state]!);
  return [
    ...rates,
    ...laws.map((law) =>
      sub(
        weighted(law, (state) => symbol(context.states[state]!)),
        law.total,
      ),
    ),
  ];
}

const sizeOfSolution = ({ point, roots }: Solution): number =>
  [...point, ...roots.flatMap(({ coefficients }) => coefficients)].reduce(
    (size, expr) => size + expr.size,
    0,
  );

/** The same equations solved with different states kept until last, shortest first. Or why there is no solution. */
export function solveSymbolically(
  context: Context,
  laws: readonly TotalledLaw[],
  reproduction: Reproduction | undefined,
): Solved[] | string {
  const { active, infected } = context;
  if (active.length > MAX_STATES) return `the model has more than ${MAX_STATES} states`;
  const question = {
    equations: equationsOf(context, laws),
    unknowns: active,
    known: new Map<number, Expr>(),
    work: SYMBOLIC_WORK,
  };
  const infectious = infected.find((_, j) =>
    reproduction?.terrain.F.some((row) => !isZero(row[j]!)),
  );
  const plain = solveFor(context, { ...question, last: infectious });
  const sizeOf = (solved: Solved | string): number =>
    typeof solved === "string" ? Infinity : Math.max(0, ...solved.solutions.map(sizeOfSolution));
  const sealed =
    sizeOf(plain) > 200 && plain !== "not rational"
      ? solveFor(context, { ...question, keepsSums: true, last: infectious })
      : plain;
  const keepsSums = sealed !== plain && sizeOf(sealed) <= sizeOf(plain);
  const first = keepsSums || plain === "too large" ? sealed : plain;
  if (first === "not rational") return "the rates are not rational functions of the states";
  const hasRoots =
    typeof first === "string" || first.solutions.some(({ roots }) => roots.length > 0);
  const second =
    hasRoots && infectious !== undefined
      ? [
          solveFor(context, {
            ...question,
            keepsSums,
            last: active.find((state) => !infected.includes(state)),
          }),
        ]
      : [];

  const variants = [first, ...second]
    .filter((solved) => typeof solved !== "string")
    .filter((solved) => sizeOf(solved) <= MAX_FORMULA);
  // A polynomial in the infectious state is what papers print, so another must be clearly shorter to win.
  if (variants[1] && sizeOf(variants[1]) < 0.8 * sizeOf(variants[0]!)) variants.reverse();
  return variants.length ? variants : "the formulas outgrow the size budget";
}

/** Elimination with the exact values put in, which is far smaller and still finds every root. */
function solveAtValues(context: Context, laws: readonly TotalledLaw[]): Solved | undefined {
  const { system, active, states } = context;
  const equations = equationsOf(context, laws);
  const names = [...namesIn(equations)].filter((name) => !states.includes(name));
  if (active.length > MAX_STATES || !names.every((name) => Number.isFinite(system.values(name))))
    return undefined;
  const exactly = (name: string): Expr =>
    system.exact.get(name)!.kind === "number"
      ? system.exact.get(name)!
      : num(Rational.fromNumber(system.values(name)!));
  const atValues = substituter(new Map(names.map((name) => [name, exactly(name)])));
  const solved = solveFor(context, {
    equations: equations.map(atValues),
    unknowns: active,
    known: new Map(),
    work: NUMERIC_WORK,
  });
  return typeof solved === "string" ? undefined : solved;
}

export const isolated = ({ solutions }: Solved): Solution[] =>
  solutions.filter(({ free }) => free.length === 0);

/** Whether a value is 0 or rounding noise beside the terms that make it up. */
const isNoise = ({ valueOf }: Context, expr: Expr): boolean =>
  Math.abs(valueOf(expr)) <=
  1e-13 * termsOf(expr).reduce((sum, term) => sum + Math.abs(valueOf(term)), 0);

export function equilibriaOf(
  context: Context,
  terrain: SymbolicSystem,
  variants: Solved[] | string,
  reproduction: Reproduction | undefined,
): Equilibria {
  const { system, infected, active } = context;
  const general = typeof variants === "string" ? undefined : variants[0]!;
  const diseaseFree = reproduction?.diseaseFree;
  const kindOf = (formulas: readonly Expr[]): Kind =>
    infected.length === 0
      ? "other"
      : infected.every((state) => isZero(formulas[state]!))
        ? "disease-free"
        : "endemic";
  const onActive = (formulas: readonly Expr[], valueOf = context.valueOf): number[] =>
    formulas.map((formula, state) => (active.includes(state) ? valueOf(formula) : 0));
  const sample = evaluator(context.valuesOrSamples(1));
  const isFirst = (formulas: readonly Expr[]): boolean =>
    !!diseaseFree?.formulas &&
    active.every(
      (state) =>
        vanishes(sub(formulas[state]!, diseaseFree.formulas![state]!)) ||
        isSamePoint([sample(formulas[state]!)], [sample(diseaseFree.formulas![state]!)], 1e-11),
    );

  const branches = (general ? isolated(general) : []).map((solution) => {
    const kind = kindOf(solution.point);
    return {
      solution,
      kind,
      forms: closedForms(context, solution, kind === "disease-free" ? "0" : "star"),
    };
  });
  const closed: Equilibrium[] = [
    ...(diseaseFree?.formulas
      ? [
          {
            kind: "disease-free",
            formulas: diseaseFree.formulas,
            solution: diseaseFree.chosen,
            found: undefined,
          } as const,
        ]
      : []),
    ...branches.flatMap(({ solution, kind, forms = [] }) =>
      forms
        .filter((formulas) => !isFirst(formulas))
        .map((formulas) => ({ kind, formulas, solution, found: undefined })),
    ),
  ];
  if (active.length === 0)
    return {
      list: [],
      implicit: [],
      free: [],
      complete: true,
      hasNumbers: context.hasValues,
      obstacle: undefined,
    };
  const obstacle = typeof variants === "string" ? variants : undefined;
  const freeIn = (solved: Solved | undefined): number[] => [
    ...new Set(solved?.solutions.flatMap(({ free }) => free)),
  ];
  const implicit = branches.filter(({ forms }) => !forms).map(({ solution }) => solution);
  if (
    !context.hasValues ||
    terrain.laws.some(({ total }) => Number.isNaN(context.valueOf(total)))
  ) {
    return {
      list: closed.sort((a, b) => Number(a.kind === "endemic") - Number(b.kind === "endemic")),
      implicit,
      free: freeIn(general),
      complete: !!general,
      hasNumbers: false,
      obstacle,
    };
  }

  const isSpecial =
    !general || general.assumptions.some((assumption) => isNoise(context, assumption));
  const atValues = isSpecial ? solveAtValues(context, terrain.laws) : undefined;
  const exact = atValues
    ? { ...terrain, branches: isolated(atValues), assumed: [] }
    : isSpecial
      ? { ...terrain, branches: undefined }
      : terrain;
  const { found, complete } = findEquilibria(
    numericSystemOf(context, exact, system.values),
    diseaseFree?.point?.every(Number.isFinite) ? diseaseFree.point : undefined,
  );
  const numeric = found.map((one): Equilibrium => {
    const match = closed.find(({ formulas }) => isSamePoint(one.point, onActive(formulas!), 1e-5));
    const solution =
      match?.solution ??
      implicit.find((branch) =>
        pointsOf(branchOf(context, branch, system.values)).some((x) =>
          isSamePoint(one.point, x, 1e-5),
        ),
      );
    return { kind: one.kind, formulas: match?.formulas, solution, found: one };
  });
  const unreal = closed.filter(
    ({ formulas }) => onActive(formulas!).some(Number.isNaN) && !isSpecial,
  );
  const polynomials =
    general || !atValues ? implicit : isolated(atValues).filter(({ roots }) => roots.length > 0);
  return {
    list: [...numeric, ...unreal],
    implicit: polynomials,
    free: freeIn(atValues ?? general),
    complete,
    hasNumbers: true,
    obstacle,
  };
}
