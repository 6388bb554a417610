import { sub } from "../../algebra/arithmetic.js";
import { type Expr, isZero, num, symbol } from "../../algebra/expression.js";
import { Rational } from "../../algebra/rational.js";
import { namesIn, substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { NextGeneration } from "../reproduction/derivation.js";
import { type Law, weighted } from "./conservation.js";
import type { Solution, Solved } from "./solutions.js";
import { solveFor } from "./solve.js";

const SYMBOLIC_WORK = 60_000;
const NUMERIC_WORK = 300_000;
/** Past this size a formula is no use to a reader. */
const MAX_FORMULA_SIZE = 3000;

export interface TotalledLaw extends Law {
  readonly total: Expr;
}

/** A total is that of the start, unless a `dfe` statement says how large the population is. */
export function withTotals(
  context: Context,
  laws: readonly Law[],
  reproduction: NextGeneration | undefined,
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

export function equationsOf(
  context: Pick<Context, "active" | "states" | "rhs">,
  laws: readonly TotalledLaw[],
): Expr[] {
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

/**
 * The same equations solved with different states kept until last, shortest first. Or why there is
 * no solution.
 */
export function solveSymbolically(
  context: Context,
  laws: readonly TotalledLaw[],
  reproduction: NextGeneration | undefined,
): Solved[] | string {
  const { active, infected } = context;
  const question = {
    equations: equationsOf(context, laws),
    unknowns: active,
    known: new Map<number, Expr>(),
    work: SYMBOLIC_WORK,
  };
  const withoutDisease = context.withoutDisease();
  const infectious = infected.find((_, j) =>
    reproduction?.system.F.some((row) => !isZero(withoutDisease(row[j]!))),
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
    .filter((solved) => sizeOf(solved) <= MAX_FORMULA_SIZE);
  // A polynomial in the infectious state is what papers print, so another must be clearly shorter
  // to win.
  if (variants[1] && sizeOf(variants[1]) < 0.8 * sizeOf(variants[0]!)) variants.reverse();
  return variants.length ? variants : "the formulas outgrow the size budget";
}

/** Elimination with the exact values put in, which is far smaller and still finds every root. */
export function solveAtValues(context: Context, laws: readonly TotalledLaw[]): Solved | undefined {
  const { system, active, states } = context;
  const equations = equationsOf(context, laws);
  const names = [...namesIn(equations)].filter((name) => !states.includes(name));
  if (!names.every((name) => Number.isFinite(system.values(name)))) return undefined;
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
