import { fractalWeight, boundedKernelIntegral } from "../../../runtime/series/integral-forms.js";
import type { Integral } from "../../../runtime/series/series-problem.js";
import { div, mul, pow, productOf, sub, sumOf } from "../../algebra/arithmetic.js";
import {
  asPower,
  type Expr,
  factorsOf,
  integerOf,
  ONE,
  symbol,
  ZERO,
} from "../../algebra/expression.js";
import { hasBoundedKernel, integralFormOf, normalisationOf } from "../../model/derivative.js";
import type { Context } from "../context.js";
import { dropsNormalisation } from "../operator.js";
import { grouped, type Part, type SymbolicTerm, timeKey } from "./parts.js";
import type { SymbolicTerms } from "./symbolic-terms.js";

/** A function of time, over a product of normalisations. */
interface Shape {
  readonly term: SymbolicTerm;
  readonly divisor: Expr;
}

/**
 * The integrals of the derivatives other than Caputo's. Papers write a term as the model's
 * coefficient times a function of time and the order, such as 1 − α + α·t. So each such function
 * stands as a symbol until the term is written.
 */
export class Shapes {
  private readonly shapes = new Map<string, Shape>();
  private readonly symbols = new Map<string, Expr>();

  constructor(
    private readonly context: Context,
    private readonly algebra: SymbolicTerms,
    private readonly isAtValues: boolean,
  ) {}

  /** M times the integral of a term without shapes, and M. */
  private integrated(term: SymbolicTerm, order: Expr): Shape {
    const { algebra, context } = this;
    const { derivative } = context.system.model;
    const { a, b, q } = integralFormOf(derivative, order);
    if (!hasBoundedKernel(derivative)) {
      const weight = fractalWeight(algebra, derivative.dimension, sub(derivative.dimension, ONE));
      return { term: algebra.integral(algebra.products([[weight, term]]), q), divisor: ONE };
    }
    const M = normalisationOf(derivative, order);
    const weights = { a: mul(a, M), b: mul(b, M), q };
    return {
      term: boundedKernelIntegral(algebra, weights, derivative.start, term),
      divisor: M.size > 1 ? context.abbreviator.called("B", M) : M,
    };
  }

  private orderOf(state: number): Expr {
    const { system, valueOf } = this.context;
    const { order } = system.states[state]!;
    const isOrdinary = dropsNormalisation(system.model.derivative, order, valueOf);
    return this.isAtValues && isOrdinary ? ONE : order;
  }

  /** Multiplies out. High orders need it, since the number of shapes grows exponentially. */
  readonly plainIntegral: Integral<SymbolicTerm> = (rate, state) => {
    const { term, divisor } = this.integrated(rate, this.orderOf(state));
    return this.algebra.products([[this.algebra.constant(div(ONE, divisor)), term]]);
  };

  readonly integral: Integral<SymbolicTerm> = (rate, state) =>
    rate.map((part) => ({ ...part, power: ZERO, shape: this.symbolOf(part, this.orderOf(state)) }));

  /** Stands for the integral of a part's function of time. */
  private symbolOf(part: Part, order: Expr): Expr {
    const key = `${timeKey(part)} ${order.key}`;
    if (!this.symbols.has(key)) {
      const inner = this.shapeOf(part);
      const { term, divisor } = this.integrated(inner.term, order);
      const name = symbol(`#shape ${this.symbols.size}`);
      this.symbols.set(key, name);
      this.shapes.set(name.key, { term, divisor: mul(divisor, inner.divisor) });
    }
    return this.symbols.get(key)!;
  }

  private shapeOf({ power, shape }: Part): Shape {
    let term: SymbolicTerm = [{ power, marker: ONE, cofactor: ONE }];
    const divisors: Expr[] = [];
    for (const [name, exponent] of shape ? factorsOf(shape).map(asPower) : []) {
      const factor = this.shapes.get(name.key)!;
      divisors.push(pow(factor.divisor, exponent));
      for (let k = integerOf(exponent)!; k > 0; k--)
        term = this.algebra.products([[term, factor.term]]);
    }
    return { term, divisor: productOf(divisors) };
  }

  write(term: SymbolicTerm, elapsed: Expr): Expr {
    const { algebra } = this;
    const shaped = grouped(
      term.filter(({ shape }) => shape),
      timeKey,
    ).map((parts) => {
      const shape = this.shapeOf(parts[0]!);
      const ofTime = algebra.write(shape.term, elapsed);
      return div(mul(algebra.writeCoefficient(parts), ofTime), shape.divisor);
    });
    const plain = term.filter(({ shape }) => !shape);
    return sumOf([algebra.write(plain, elapsed), ...shaped]);
  }
}
