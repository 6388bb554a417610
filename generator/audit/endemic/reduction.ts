import { type Expr, ZERO } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { type Factor, Fraction } from "../../algebra/fraction.js";
import { dependence, namesIn } from "../../algebra/traverse.js";
import type { Context } from "../../derive/context.js";
import { equationsOf } from "../../derive/equilibria/elimination.js";
import { isPositiveAtom } from "../../derive/proofs/signs.js";
import type { SymbolicAnalysis } from "../../derive/symbolic-analysis.js";
import { Canonical } from "../canonical.js";

const WORK = 200_000;

/** What is 0 at an equilibrium: the rates, and each conserved sum less its total. */
export const equationsAtRest = (symbolic: SymbolicAnalysis): Expr[] =>
  equationsOf(symbolic.context, symbolic.totalledLaws());

interface Removal {
  readonly variable: number;
  readonly value: Fraction;
  readonly cost: number;
}

/**
 * Solves each equation of an equilibrium for one symbol, a state or a parameter, dividing only by
 * what cannot be 0. So it needs no closed form, and a formula that comes to 0 is 0 at every
 * equilibrium at which just the states in `support` are positive.
 */
export class Reduction {
  private readonly canonical: Canonical;
  private readonly field: Field;
  private readonly removals: Removal[] = [];
  /** Factors that are not 0, because they are part of a positive symbol's value. */
  private nonZero: Factor[] = [];
  private readonly onSupport: (expr: Expr) => Expr;
  private readonly context: Context;
  /** Whether an equation shows that there is no such equilibrium. */
  isEmpty = false;

  constructor(symbolic: SymbolicAnalysis, support: readonly number[]) {
    const { context } = symbolic;
    this.context = context;
    this.canonical = new Canonical(context);
    this.field = this.canonical.field;
    const absent = context.active.filter((state) => !support.includes(state));
    this.onSupport = context.at(absent.map((state) => [state, ZERO]));
    const equations = equationsAtRest(symbolic).flatMap(
      (one) => this.canonical.of(this.onSupport(one)) ?? [],
    );
    for (const equation of equations.toReversed())
      this.field.attempt(WORK, () => this.use(equation, equations));
  }

  private isNonZero(factor: Factor): boolean {
    const { hasPositiveCoefficients, degrees } = factor.polynomial;
    const isPositive =
      hasPositiveCoefficients &&
      [...degrees.keys()].every((variable) =>
        isPositiveAtom(this.context, this.field.atoms[variable]!),
      );
    return isPositive || this.nonZero.includes(factor);
  }

  private reduced(fraction: Fraction): Fraction {
    return this.removals.reduce(
      (result, { variable, value }) => this.field.substitute(result, variable, value),
      fraction,
    );
  }

  private removalsBy({ polynomial }: Factor, equations: readonly Fraction[]): Removal[] {
    return [...polynomial.degrees].flatMap(([variable, degree]) => {
      if (degree !== 1) return [];
      const [rest, lead] = polynomial
        .coefficients(variable)
        .map((part) => this.field.factored(part));
      if (!lead!.above.every((factor) => this.isNonZero(factor))) return [];
      const value = rest!.over(lead!).negated();
      // The fewer equations it stands in, the less they grow. A symbol inside a function stays
      // there.
      const holds = ({ powers }: Fraction): boolean =>
        [...powers.keys()].some((factor) => factor.polynomial.degree(variable) > 0);
      const atom = this.field.atoms[variable]!;
      const isHidden = this.field.atoms.some(
        (other) => other !== atom && dependence(namesIn([atom]))(other),
      );
      const isPlain = value.above.every((factor) => this.isNonZero(factor));
      const cost = equations.filter(holds).length + (isHidden ? 100 : 0) + (isPlain ? 0 : 10);
      return [{ variable, value, cost }];
    });
  }

  private use(equation: Fraction, equations: readonly Fraction[]): void {
    const reduced = this.reduced(equation);
    if (reduced.isZero) return;
    const live = reduced.above.filter((factor) => !this.isNonZero(factor));
    if (live.length === 0) this.isEmpty = true;
    if (live.length !== 1) return;
    const [best] = this.removalsBy(live[0]!, equations).sort((a, b) => a.cost - b.cost);
    if (!best) return;
    const { variable, value } = best;
    const known = [
      ...this.nonZero.map((factor) => Fraction.of(factor)),
      this.field.atom(this.field.atoms[variable]!),
    ].filter(({ above }) => above.every((factor) => this.isNonZero(factor)));
    this.nonZero = known.flatMap((one) => [
      ...this.field.substitute(one, variable, value).powers.keys(),
    ]);
    this.removals.push(best);
  }

  /** Whether a formula in the states is proved to be 0. */
  annuls(expr: Expr): boolean {
    const fraction = this.canonical.of(this.onSupport(expr));
    if (!fraction) return false;
    const isZero = (): boolean => this.reduced(fraction.part((_, exponent) => exponent > 0)).isZero;
    return fraction.isZero || (this.field.attempt(5 * WORK, isZero) ?? false);
  }
}
