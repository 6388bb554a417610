// The fixed point by elimination. The numbers say which factor and which root it lies on.
import { justInfected } from "../../../runtime/equilibria/limit.js";
import type { NumericSystem, Point } from "../../../runtime/equilibria/numeric-system.js";
import { mul, neg, pow, productOf, sub, sumOf } from "../../algebra/arithmetic.js";
import { differentiate } from "../../algebra/differentiate.js";
import { evaluator } from "../../algebra/evaluate.js";
import { type Expr, HALF, integerOf, num, ONE, symbol } from "../../algebra/expression.js";
import type { Field } from "../../algebra/field.js";
import { type Factor, Fraction } from "../../algebra/fraction.js";
import { range } from "../../algebra/matrix.js";
import { Rational } from "../../algebra/rational.js";
import { shortest } from "../../algebra/writer.js";
import { type Context, sampleValues } from "../context.js";
import { branchPicker } from "../guards.js";
import type { Chances } from "./chances.js";
import type { InfectionEvent } from "./events.js";

const WORK = 20_000;
const MAX_UNKNOWNS = 8;
const MAX_OFFSPRING = 4;

/** The chance that a type's line lasts. In these unknowns, the root 0 splits off by itself. */
const unknownOf = (type: number): Expr => symbol(`lasts ${type}`);

/** Makes a function that gives a rate's slope by each type at the disease-free state. */
export function slopeFinder(
  context: Context,
  system: NumericSystem,
  point: Point,
  formulas: readonly Expr[],
): (rate: Expr, type: number) => Expr {
  const trace = justInfected(system, point);
  const onBranch = branchPicker(
    context.holdsState,
    (name) => trace[context.states.indexOf(name)] ?? context.system.values(name),
  );
  const withoutDisease = context.withoutDisease();
  const atPoint = context.at(formulas.entries());
  return (rate, type) => {
    const name = context.states[context.infected[type]!]!;
    return atPoint(withoutDisease(differentiate(onBranch(context.read(rate)), name)));
  };
}

class Elimination {
  private readonly field: Field;

  constructor(
    private readonly context: Context,
    private readonly lasts: Float64Array,
    private readonly types: readonly number[],
  ) {
    this.field = context.field(WORK, { propose: undefined });
  }

  private variableOf(type: number): number {
    return this.field.variable(unknownOf(type));
  }

  /** With `scale` times the true chances in the place of the unknowns. */
  private valueOf(fraction: Fraction, scale = 1): number {
    const valueOf = (name: string): number | undefined =>
      name.startsWith("lasts ")
        ? scale * this.lasts[Number(name.slice("lasts ".length))]!
        : this.context.system.values(name);
    return evaluator(valueOf)(this.field.write(fraction));
  }

  private unknownsIn({ polynomial }: Factor): number[] {
    return this.types.filter((type) => polynomial.degree(this.variableOf(type)) > 0);
  }

  private vanishingFactor(equation: Fraction): Factor | undefined {
    const factors = equation.above.filter(
      (factor) => factor.polynomial.terms.length > 1 && this.unknownsIn(factor).length > 0,
    );
    const misfit = (factor: Factor): number =>
      Math.abs(this.valueOf(Fraction.of(factor)) / this.valueOf(Fraction.of(factor), 0.5));
    return factors.sort((a, b) => misfit(a) - misfit(b))[0];
  }

  private rootOf({ polynomial }: Factor, type: number): Fraction {
    const { field } = this;
    const parts = polynomial.coefficients(this.variableOf(type));
    const [c, b, a] = parts.map((part) => field.factored(part)) as [Fraction, Fraction, Fraction?];
    if (!a) return c.negated().over(b);
    const discriminant = field.difference(b.power(2), a.times(c).scaled(Rational.of(4)));
    const halves = [...discriminant.powers].map(([factor, k]) => Fraction.of(factor, k >> 1));
    const outside = Fraction.product(halves);
    const inside = field.write(discriminant.over(outside.power(2)));
    const root = outside.times(field.from(pow(inside, HALF)));
    const misfit = (one: Fraction): number => Math.abs(this.valueOf(one) - this.lasts[type]!);
    return [root, root.negated()]
      .map((signed) => field.difference(signed, b).over(a.scaled(Rational.of(2))))
      .sort((one, other) => misfit(one) - misfit(other))[0]!;
  }

  /** Solves a linear equation if there is one, or else a quadratic in one unknown. */
  private solved(equations: readonly Fraction[]): Map<number, Fraction> | undefined {
    if (equations.length === 0) return new Map();
    const { field } = this;
    const choices = equations.flatMap((equation) => {
      const factor = this.vanishingFactor(equation);
      const unknowns = factor ? this.unknownsIn(factor) : [];
      return unknowns.flatMap((type) => {
        const degree = factor!.polynomial.degree(this.variableOf(type));
        const isSolvable = degree === 1 || (degree === 2 && unknowns.length === 1);
        return isSolvable ? [{ equation, factor: factor!, type, degree }] : [];
      });
    });
    const [choice] = choices.sort(
      (a, b) =>
        a.degree - b.degree || a.factor.polynomial.terms.length - b.factor.polynomial.terms.length,
    );
    if (!choice) return undefined;
    let root = this.rootOf(choice.factor, choice.type);
    const others = equations
      .filter((equation) => equation !== choice.equation)
      .map((equation) => field.substitute(equation, this.variableOf(choice.type), root));
    const roots = this.solved(others);
    for (const [type, value] of roots ?? [])
      root = field.substitute(root, this.variableOf(type), value);
    return roots?.set(choice.type, root);
  }

  /** Each type's chance to die out. */
  chances(equations: readonly Expr[]): Expr[] | undefined {
    const { field } = this;
    return field.attempt(WORK, () => {
      const roots = this.solved(equations.map((equation) => field.from(equation)));
      const chanceOf = (type: number): Expr => {
        const root = roots!.get(type) ?? Fraction.ZERO;
        const dies = field.withoutSquaredRoots(field.difference(Fraction.ONE, root));
        return shortest(field.write(dies), sub(ONE, field.write(root)));
      };
      return roots && range(this.lasts.length).map(chanceOf);
    });
  }
}

/** Of two like stages, the first has the square of the second's chance, which a root hides. */
function withSquares(formulas: readonly Expr[]): Expr[] {
  const sampled = evaluator(sampleValues(0));
  return formulas.map((formula) => {
    const squares = formulas.map((other) => pow(other, num(2)));
    const equal = squares.find(
      (square) => Math.abs(sampled(square) / sampled(formula) - 1) < 1e-12,
    );
    return equal ? shortest(formula, equal) : formula;
  });
}

/** The chance that one case of each type dies out, if a closed form is found and is right. */
export function formulasOf(
  context: Context,
  events: readonly InfectionEvent[],
  slopeOf: (rate: Expr, type: number) => Expr,
  { dies, lasts }: Chances,
): Expr[] | undefined {
  const types = range(lasts.length).filter((type) => lasts[type]! > 0);
  const isSmall = (count: Expr): boolean => (integerOf(count) ?? Infinity) <= MAX_OFFSPRING;
  const counts = events.flatMap(({ changes }) => [...changes.values()]);
  if (types.length > MAX_UNKNOWNS || !counts.every(isSmall)) return undefined;
  const diesOut = (type: number): Expr => (lasts[type] ? sub(ONE, unknownOf(type)) : ONE);
  const equationOf = (type: number): Expr => {
    const terms = events.map(({ rate, changes }) => {
      const ratio = productOf([...changes].map(([other, by]) => pow(diesOut(other), by)));
      return mul(slopeOf(rate, type), sumOf([mul(diesOut(type), ratio), neg(diesOut(type))]));
    });
    return sumOf(terms);
  };
  const solved = new Elimination(context, lasts, types).chances(types.map(equationOf));
  const formulas = solved && withSquares(solved);
  const isRight = (formula: Expr, type: number): boolean =>
    Math.abs(context.valueOf(formula) - dies[type]!) <= 1e-8 * dies[type]!;
  return formulas?.every(isRight) ? formulas : undefined;
}
