import type { Field } from "./field.js";
import { DivisionByZero, type Factor, Fraction } from "./fraction.js";
import { pseudoRemainder } from "./gcd.js";

/**
 * One family of solutions. Every unknown is a root, has a value in terms of roots and free
 * unknowns, or is free.
 */
export interface Component {
  /** Each polynomial holds only its own unknown, earlier roots and free unknowns. */
  readonly roots: readonly { readonly variable: number; readonly polynomial: Factor }[];
  readonly values: ReadonlyMap<number, Fraction>;
  readonly free: readonly number[];
}

interface Case {
  readonly equations: readonly Fraction[];
  readonly nonZero: readonly Factor[];
  readonly roots: Component["roots"];
  readonly values: readonly (readonly [number, Fraction])[];
}

interface Pivot {
  readonly factor: Factor;
  readonly variable: number;
  readonly isSafe: boolean;
}

/** What one step of the search costs for each equation. */
const STEP_WORK = 20;

/** A safe pivot beats all others. Then the fewest unknowns count, and then a short coefficient. */
const PIVOT_COSTS = { unsafe: 1e9, unknown: 1e3, coefficientTerm: 4 };

const lengthOf = (factors: readonly Factor[]): number =>
  factors.reduce((sum, { polynomial }) => sum + polynomial.terms.length, 0);

export interface EliminationOptions {
  /** Tells the factors that cannot vanish at a solution of interest. */
  readonly isExcluded?: (factor: Factor) => boolean;
  /** The unknown to keep until last, so that the defining polynomial is in it. */
  readonly last?: number | undefined;
}

/**
 * Solves rational equations by factoring, splitting into cases, and eliminating one unknown at a
 * time.
 */
export class Elimination {
  /**
   * Factors in the parameters alone that were taken to be non-zero. Where one vanishes, the result
   * may not hold.
   */
  readonly assumptions: Set<Factor> = new Set();

  constructor(
    private readonly field: Field,
    private readonly unknowns: readonly number[],
    private readonly options: EliminationOptions = {},
  ) {}

  solve(equations: readonly Fraction[], nonZero: readonly Factor[] = []): Component[] {
    return this.search({
      equations,
      nonZero: [...nonZero, ...equations.flatMap(({ below }) => below)],
      roots: [],
      values: [],
    });
  }

  private unknownsIn({ polynomial }: Factor): number[] {
    return this.unknowns.filter((variable) => polynomial.degree(variable) > 0);
  }

  /** The factors of an equation that may vanish. */
  private live(equation: Fraction, nonZero: readonly Factor[]): Factor[] {
    return equation.above.filter((factor) => {
      const isConstant = this.unknownsIn(factor).length === 0;
      if (isConstant) this.assumptions.add(factor);
      return !isConstant && !nonZero.includes(factor) && !this.options.isExcluded?.(factor);
    });
  }

  private search(open: Case): Component[] {
    const products = open.equations
      .filter(({ isZero }) => !isZero)
      .map((equation) => this.live(equation, open.nonZero));
    if (products.some((factors) => factors.length === 0)) return [];
    const singles = [
      ...new Set(products.flatMap((factors) => (factors.length === 1 ? factors : []))),
    ];
    const choices = products.filter(
      (factors) => !factors.some((factor) => singles.includes(factor)),
    );
    const equationsWithout = (left: Factor | Factor[]): Fraction[] => [
      ...singles.filter((factor) => factor !== left).map((factor) => Fraction.of(factor)),
      ...choices
        .filter((factors) => factors !== left)
        .map((factors) => Fraction.product(factors.map((factor) => Fraction.of(factor)))),
    ];
    if (singles.length + choices.length === 0) return this.finish(open);
    this.field.budget.spend(STEP_WORK * products.length);

    const pivot = this.bestPivot(singles);
    const [split] = choices.sort((a, b) => lengthOf(a) - lengthOf(b));
    if (pivot && (pivot.isSafe || !split))
      return this.pivotOn({ ...open, equations: equationsWithout(pivot.factor) }, pivot);
    if (!split) return this.reduceDegree(open, singles, equationsWithout);
    const ordered = split.toSorted((a, b) => lengthOf([a]) - lengthOf([b]));
    return ordered.flatMap((factor, at) =>
      this.search({
        ...open,
        equations: [Fraction.of(factor), ...equationsWithout(split)],
        nonZero: [...open.nonZero, ...ordered.slice(0, at)],
      }),
    );
  }

  /** An unknown in which an equation is linear. It is safe if its coefficient holds no unknown. */
  private bestPivot(singles: readonly Factor[]): Pivot | undefined {
    const pivots = singles.flatMap((factor) => {
      const present = this.unknownsIn(factor);
      const isEligible = (variable: number): boolean =>
        factor.polynomial.degree(variable) === 1 &&
        (variable !== this.options.last || present.length === 1);
      return present.filter(isEligible).map((variable) => {
        const [rest, lead] = factor.polynomial.coefficients(variable);
        const isSafe = present.every((other) => lead!.degree(other) === 0);
        const cost =
          (isSafe ? 0 : PIVOT_COSTS.unsafe) +
          PIVOT_COSTS.unknown * present.length +
          PIVOT_COSTS.coefficientTerm * lead!.terms.length +
          rest!.terms.length;
        return { factor, variable, isSafe, cost };
      });
    });
    return pivots.sort((a, b) => a.cost - b.cost)[0];
  }

  private pivotOn(open: Case, { factor, variable, isSafe }: Pivot): Component[] {
    const { field } = this;
    const [rest, lead] = factor.polynomial
      .coefficients(variable)
      .map((part) => field.factored(part)) as [Fraction, Fraction];
    const value = rest.over(lead).negated();
    const vanishing = this.live(lead, open.nonZero);
    const special =
      isSafe || !vanishing.length
        ? []
        : this.search({ ...open, equations: [...open.equations, lead, rest] });
    const guards = open.nonZero.map((guard) =>
      field.substitute(Fraction.of(guard), variable, value),
    );
    if (guards.some(({ isZero }) => isZero)) return special;
    const general = this.search({
      ...open,
      equations: open.equations.map((equation) => field.substitute(equation, variable, value)),
      nonZero: [...new Set([...vanishing, ...guards.flatMap(({ above }) => above)])],
      values: [...open.values, [variable, value]],
    });
    return [...general, ...special];
  }

  /**
   * With no linear unknown left: sets aside an equation that alone holds some unknown, or reduces
   * one by another.
   */
  private reduceDegree(
    open: Case,
    singles: readonly Factor[],
    equationsWithout: (left: Factor) => Fraction[],
  ): Component[] {
    const holding = (variable: number): Factor[] =>
      singles
        .filter(({ polynomial }) => polynomial.degree(variable) > 0)
        .sort((a, b) => a.polynomial.degree(variable) - b.polynomial.degree(variable));
    const present = this.unknowns.filter((variable) => holding(variable).length > 0);
    const candidates =
      present.length > 1 ? present.filter((variable) => variable !== this.options.last) : present;
    const effort = (variable: number): number =>
      holding(variable)
        .slice(1)
        .reduce((sum, f) => sum + f.polynomial.degree(variable), 0);
    const variable = candidates.reduce((best, next) => (effort(next) < effort(best) ? next : best));
    const [low, high] = holding(variable) as [Factor, Factor | undefined];
    if (!high)
      return this.search({
        ...open,
        equations: equationsWithout(low),
        roots: [{ variable, polynomial: low }, ...open.roots],
      });

    const { field } = this;
    const parts = low.polynomial.coefficients(variable).map((part) => field.factored(part));
    const vanishing = this.live(parts.at(-1)!, open.nonZero);
    const remainder = field.factored(pseudoRemainder(high.polynomial, low.polynomial, variable));
    const general = this.search({
      ...open,
      equations: [...equationsWithout(high), remainder],
      nonZero: [...open.nonZero, ...vanishing],
    });
    if (vanishing.length === 0) return general;
    const unknown = field.atom(field.atoms[variable]!);
    const tail = field.sum(parts.slice(0, -1).map((part, k) => part.times(unknown.power(k))));
    return [
      ...general,
      ...this.search({ ...open, equations: [...equationsWithout(low), parts.at(-1)!, tail] }),
    ];
  }

  private finish(solved: Case): Component[] {
    const values = new Map<number, Fraction>();
    const resolved = (value: Fraction): Fraction =>
      [...values].reduce(
        (result, [variable, known]) => this.field.substitute(result, variable, known),
        value,
      );
    try {
      for (const [variable, value] of solved.values.toReversed())
        values.set(variable, resolved(value));
    } catch (error) {
      if (error instanceof DivisionByZero) return [];
      throw error;
    }
    // An equation set aside may hold unknowns that were solved later, so it goes through the search
    // once more.
    const holdsSolved = (polynomial: Factor): boolean =>
      this.unknownsIn(polynomial).some((variable) => values.has(variable));
    if (solved.roots.some(({ polynomial }) => holdsSolved(polynomial))) {
      const equations = solved.roots.map(({ polynomial }) => resolved(Fraction.of(polynomial)));
      return this.search({ ...solved, equations, roots: [] });
    }
    const free = this.unknowns.filter(
      (variable) =>
        !values.has(variable) && !solved.roots.some((root) => root.variable === variable),
    );
    return [{ roots: solved.roots, values, free }];
  }
}
