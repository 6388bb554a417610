import type { Branch } from "../../../runtime/equilibria/numeric-system.js";
import { add, div, flipped, mul, neg, pow, sqrt, sub } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { type Component, Elimination } from "../../algebra/eliminate.js";
import { numericFunction, type Values } from "../../algebra/evaluate.js";
import { type Expr, isNegated, isZero, num, symbol, ZERO } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { DivisionByZero, type Factor, Fraction } from "../../algebra/fraction.js";
import { linearParts } from "../../algebra/linear-parts.js";
import type { Polynomial } from "../../algebra/polynomial.js";
import { dependence, substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { isAlwaysPositive } from "../proofs/signs.js";

/** Equilibria in which a few states are roots of polynomials, and the others follow from those. */
export interface Solution {
  /** The coefficients start with the constant, and may hold the states of earlier roots. */
  readonly roots: readonly { readonly state: number; readonly coefficients: readonly Expr[] }[];
  readonly point: readonly Expr[];
  /** States that the equations leave open. */
  readonly free: readonly number[];
}

export interface Solved {
  readonly solutions: Solution[];
  /** Expressions in the parameters that were taken to be non-zero. */
  readonly assumptions: Expr[];
}

export type Unsolved = "not rational" | "too large";

export interface Question {
  /** Expressions that must vanish, with the known states already put in. */
  readonly equations: readonly Expr[];
  readonly unknowns: readonly number[];
  readonly known: ReadonlyMap<number, Expr>;
  /** The state that a defining polynomial should be in. */
  readonly last?: number | undefined;
  readonly work: number;
  /** Treats sums of parameters as symbols of their own, which keeps long chains of stages small. */
  readonly keepsSums?: boolean;
}

/** Adds equations so that non-linear terms cancel, as adding those of S and E cancels the incidence. */
function withLinearSums(
  field: Field,
  equations: readonly Expr[],
  holdsUnknown: (expr: Expr) => boolean,
  seal?: (coefficient: Fraction) => Fraction,
): Fraction[] {
  const { functions, rows, nonLinear } = linearParts(field, equations, holdsUnknown);
  const nonLinearTerms = (row: readonly Fraction[]): number =>
    row.slice(0, nonLinear).filter((entry) => !entry.isZero).length;
  const current = rows.map((row) => [...row]);
  const pivots: Fraction[][] = [];
  for (let column = 0; column < nonLinear; column++) {
    const holders = current.filter((row) => !pivots.includes(row) && !row[column]!.isZero);
    // The last holder is usually an infected state's equation, which factors as it stands.
    const pivot = holders.sort((a, b) => nonLinearTerms(b) - nonLinearTerms(a)).pop();
    if (pivot) pivots.push(pivot);
    for (const row of holders) {
      const factor = row[column]!.over(pivot![column]!);
      row.forEach((entry, at) => (row[at] = field.difference(entry, factor.times(pivot![at]!))));
    }
  }
  // Only sums that came out linear replace their equation: the others would lose their factors.
  const combined = (row: readonly Fraction[]): Fraction =>
    field.sum(row.map((entry, column) => (seal?.(entry) ?? entry).times(functions[column]!)));
  return current.map((row, at) =>
    !nonLinearTerms(row) ? combined(row) : seal ? combined(rows[at]!) : field.from(equations[at]!),
  );
}

/** Solves exactly, or says why not. */
export function solveFor(context: Context, question: Question): Solved | Unsolved {
  const { equations, unknowns, known, last, work, keepsSums } = question;
  const field = context.field(work);
  const sums = new Map<string, Expr>();
  const seal = (coefficient: Fraction): Fraction => {
    const isSum = (factor: Factor): boolean => factor.polynomial.terms.length > 1;
    const sealed = [...coefficient.part(isSum).powers].map(([factor, exponent]) => {
      const sum = field.write(Fraction.of(factor));
      // A symbol counts as positive, so only a sum that is gets one.
      if (!isAlwaysPositive(context, field, factor)) return Fraction.of(factor, exponent);
      sums.set(`#${sum.key}`, sum);
      return field.atom(symbol(`#${sum.key}`)).power(exponent);
    });
    return Fraction.product([coefficient.over(coefficient.part(isSum)), ...sealed]);
  };
  const unsealed = substituter(sums);
  const written = (fraction: Fraction): Expr => unsealed(field.write(fraction));
  const variables = unknowns.map((state) => field.variable(symbol(context.states[state]!)));
  const holdsUnknown = dependence(unknowns.map((state) => context.states[state]!));
  const stateOf = (variable: number): number => unknowns[variables.indexOf(variable)]!;
  const coefficientsOf = (parts: readonly Polynomial[]): Expr[] => {
    const fractions = parts.map((part) => field.factored(part));
    const scale =
      parts.every(({ isConstant }) => isConstant) && fractions.at(-1)!.coefficient.bits > 40
        ? fractions.at(-1)!
        : Fraction.ONE;
    return fractions.map((fraction) => written(fraction.over(scale)));
  };
  const write = ({ roots, values, free }: Component): Solution => ({
    roots: roots.map(({ variable, polynomial: { polynomial } }) => ({
      state: stateOf(variable),
      coefficients: coefficientsOf(polynomial.coefficients(variable)),
    })),
    point: context.states.map((name, state) => {
      const value = values.get(variables[unknowns.indexOf(state)]!);
      return value
        ? written(value)
        : unknowns.includes(state)
          ? symbol(name)
          : (known.get(state) ?? ZERO);
    }),
    free: free.map(stateOf),
  });
  // In an epidemic model only non-negative states matter, which spares many cases.
  const isExcluded = (factor: Factor): boolean =>
    context.infected.length > 0 && isAlwaysPositive(context, field, factor);
  const solve = (): Solved | "not rational" | undefined => {
    const denominators = equations.flatMap((equation) => field.from(equation).below);
    if (field.atoms.some((atom) => atom.kind !== "symbol" && holdsUnknown(atom)))
      return "not rational";
    const elimination = new Elimination(field, variables, {
      isExcluded,
      last: variables[unknowns.indexOf(last ?? -1)],
    });
    const components = elimination.solve(
      withLinearSums(field, equations, holdsUnknown, keepsSums ? seal : undefined),
      denominators,
    );
    const solutions = components.map(write);
    const assumptions = [...elimination.assumptions].map((factor) => written(Fraction.of(factor)));
    // Sums that were taken as independent may hide a zero.
    const leads = solutions.flatMap(({ roots }) =>
      roots.map(({ coefficients }) => coefficients.at(-1)!),
    );
    return keepsSums && [...assumptions, ...leads].some(vanishes)
      ? undefined
      : { solutions, assumptions };
  };
  try {
    return withinBudget(solve) ?? "too large";
  } catch (error) {
    if (error instanceof DivisionByZero) return { solutions: [], assumptions: [] };
    throw error;
  }
}

function quadraticRoots(context: Context, coefficients: readonly Expr[]): Expr[] {
  const negative = (expr: Expr): Expr => (expr.kind === "sum" ? flipped(expr) : neg(expr));
  const [c, plainB, a] = (
    isNegated(coefficients[2]!) ? coefficients.map(negative) : coefficients
  ) as [Expr, Expr, Expr];
  if (isZero(plainB))
    return [(root: Expr) => root, neg].map((signed) =>
      signed(sqrt(context.simplify(div(neg(c), a)))),
    );
  const short = (part: Expr, limit: number): Expr =>
    part.size > limit ? context.abbreviator.name(part, "b") : part;
  const b = short(plainB, 6);
  const lead = short(a, 10);
  const root = sqrt(sub(pow(b, num(2)), mul(num(4), lead, short(c, 30))));
  return [add(negative(b), root), sub(negative(b), root)].map((top) => div(top, mul(num(2), lead)));
}

/** The points of a solution as formulas, where its polynomials are quadratic. Each root is named after its state. */
export function closedForms(
  context: Context,
  { roots, point }: Solution,
  mark: string,
): Expr[][] | undefined {
  if (roots.some(({ coefficients }) => coefficients.length !== 3)) return undefined;
  let choices = [new Map<string, Expr>()];
  for (const { state, coefficients } of roots) {
    choices = choices.flatMap((chosen) =>
      quadraticRoots(context, coefficients.map(substituter(chosen))).map(
        (root) =>
          new Map([...chosen, [context.states[state]!, context.coordinate(state, mark, root)]]),
      ),
    );
  }
  return choices.map((chosen) => point.map(substituter(chosen)));
}

export function branchOf(context: Context, { roots, point }: Solution, values: Values): Branch {
  return {
    roots: roots.map(({ state, coefficients }) => ({
      state,
      coefficients: numericFunction(coefficients, context.states, values),
    })),
    point: numericFunction(point, context.states, values),
  };
}
