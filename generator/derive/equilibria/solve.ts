import { withinBudget } from "../../algebra/budget.js";
import { type Component, Elimination } from "../../algebra/eliminate.js";
import { type Expr, ONE, symbol, ZERO } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { DivisionByZero, type Factor, Fraction } from "../../algebra/fraction.js";
import { call } from "../../algebra/functions.js";
import { linearParts } from "../../algebra/linear-parts.js";
import type { Polynomial } from "../../algebra/polynomial.js";
import { dependence, namesIn, substituter } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import { isAlwaysPositive } from "../proofs/signs.js";
import type { Solution, Solved } from "./solutions.js";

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

/**
 * Adds equations so that non-linear terms cancel, as adding those of S and E cancels the incidence.
 */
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
  return current.map((row, at) => {
    if (!nonLinearTerms(row)) return combined(row);
    return seal ? combined(rows[at]!) : field.from(equations[at]!);
  });
}

/** Past this many bits, a numerical polynomial is easier to read with a leading 1. */
const MAX_LEADING_BITS = 40;

/** One question in one field: from expressions to fractions, and back. */
class ExactSolver {
  private readonly field: Field;
  private readonly variables: readonly number[];
  /** The sums that stand as symbols, by those symbols' names. */
  private readonly sums = new Map<string, Expr>();
  private readonly unsealed = substituter(this.sums);

  constructor(
    private readonly context: Context,
    private readonly question: Question,
  ) {
    this.field = context.field(question.work);
    this.variables = question.unknowns.map((state) => this.field.variable(this.symbolOf(state)));
  }

  private symbolOf(state: number): Expr {
    return symbol(this.context.states[state]!);
  }

  private variableOf(state: number | undefined): number | undefined {
    return this.variables[this.question.unknowns.indexOf(state ?? -1)];
  }

  private stateOf(variable: number): number {
    return this.question.unknowns[this.variables.indexOf(variable)]!;
  }

  /** Puts a symbol in the place of each sum. A symbol counts as positive, so the sum must be. */
  private sealed(coefficient: Fraction): Fraction {
    const { field } = this;
    const sums = coefficient.part((factor) => factor.polynomial.terms.length > 1);
    const symbols = [...sums.powers].map(([factor, exponent]) => {
      const sum = field.write(Fraction.of(factor));
      if (!isAlwaysPositive(this.context, field, factor)) return Fraction.of(factor, exponent);
      this.sums.set(`#${sum.key}`, sum);
      return field.atom(symbol(`#${sum.key}`)).power(exponent);
    });
    return Fraction.product([coefficient.over(sums), ...symbols]);
  }

  private written(fraction: Fraction): Expr {
    return this.unsealed(this.field.write(fraction));
  }

  private coefficientsOf(parts: readonly Polynomial[]): Expr[] {
    const fractions = parts.map((part) => this.field.factored(part));
    const lead = fractions.at(-1)!;
    const isNumeric = parts.every(({ isConstant }) => isConstant);
    const scale = isNumeric && lead.coefficient.bits > MAX_LEADING_BITS ? lead : Fraction.ONE;
    return fractions.map((fraction) => this.written(fraction.over(scale)));
  }

  private solutionOf({ roots, values, free }: Component): Solution {
    const coordinate = (state: number): Expr => {
      const variable = this.variableOf(state);
      if (variable === undefined) return this.question.known.get(state) ?? ZERO;
      return values.has(variable) ? this.written(values.get(variable)!) : this.symbolOf(state);
    };
    return {
      roots: roots.map(({ variable, polynomial: { polynomial } }) => ({
        state: this.stateOf(variable),
        coefficients: this.coefficientsOf(polynomial.coefficients(variable)),
      })),
      point: this.context.states.map((_, state) => coordinate(state)),
      free: free.map((variable) => this.stateOf(variable)),
    };
  }

  /** What is not 0 as long as some factors have no non-negative root: a + S has one at a = 0. */
  private whilePositive(factors: readonly Factor[]): Expr[] {
    const { context } = this;
    const sums = factors.map((factor) => this.written(Fraction.of(factor)));
    const atOrigin = context.at(context.states.map((_, state) => [state, ZERO]));
    const parameters = [...namesIn(sums)].filter((name) => !context.states.includes(name));
    if (parameters.length === 0) return [];
    const areNonNegative = call(">=", call("min", ...parameters.map(symbol)), ZERO);
    return [...sums.map(atOrigin), call("if", areNonNegative, ONE, ZERO)];
  }

  solve(): Solved | Unsolved {
    const { context, field } = this;
    const { equations, unknowns, last, keepsSums } = this.question;
    const holdsUnknown = dependence(unknowns.map((state) => context.states[state]!));
    const denominators = equations.flatMap((equation) => field.from(equation).below);
    if (field.atoms.some((atom) => atom.kind !== "symbol" && holdsUnknown(atom)))
      return "not rational";
    const excluded = new Set<Factor>();
    const elimination = new Elimination(field, [...this.variables], {
      // In an epidemic model only non-negative states matter, which spares many cases.
      isExcluded: (factor) => {
        const isPositive = context.infected.length > 0 && isAlwaysPositive(context, field, factor);
        if (isPositive) excluded.add(factor);
        return isPositive;
      },
      last: this.variableOf(last),
    });
    const seal = keepsSums ? (coefficient: Fraction) => this.sealed(coefficient) : undefined;
    const prepared = withLinearSums(field, equations, holdsUnknown, seal);
    const solutions = elimination.solve(prepared, denominators).map((one) => this.solutionOf(one));
    const assumptions = [...elimination.assumptions].map((one) => this.written(Fraction.of(one)));
    assumptions.push(...this.whilePositive([...excluded]));
    // Sums that were taken as independent may hide a zero.
    const roots = solutions.flatMap((solution) => solution.roots);
    const divisors = [...assumptions, ...roots.map(({ coefficients }) => coefficients.at(-1)!)];
    return keepsSums && divisors.some(vanishes) ? "too large" : { solutions, assumptions };
  }
}

/** Solves exactly, or says why not. */
export function solveFor(context: Context, question: Question): Solved | Unsolved {
  try {
    return withinBudget(() => new ExactSolver(context, question).solve()) ?? "too large";
  } catch (error) {
    if (error instanceof DivisionByZero) return { solutions: [], assumptions: [] };
    throw error;
  }
}
