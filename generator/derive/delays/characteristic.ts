// det(λ − J₀ − Σ Jₖ exp(−λτₖ)) at an equilibrium, as polynomials in λ times exponentials.
import { diagonalBlocks } from "../../../runtime/numerics/eigen.js";
import { add, mul, neg, pow, productOf, sub, sumOf } from "../../algebra/arithmetic.js";
import { withinBudget } from "../../algebra/budget.js";
import { characteristicCoefficients } from "../../algebra/characteristic.js";
import {
  asPower,
  type Expr,
  factorsOf,
  isNegated,
  isUndefined,
  isZero,
  num,
  ONE,
  same,
  symbol,
  ZERO,
} from "../../algebra/expression.js";
import { vanishes } from "../../algebra/fingerprint.js";
import { call } from "../../algebra/functions.js";
import { linearParts } from "../../algebra/linear-parts.js";
import { mapMatrix, type Matrix, submatrix } from "../../algebra/matrix.js";
import { dependence } from "../../algebra/traverse.js";
import type { Context } from "../context.js";
import type { SymbolicSystem } from "../equilibria/symbolic-system.js";
import { reducedJacobianOf, type Site, siteReader } from "../stability/routh-hurwitz.js";
import { laggedOf } from "./slopes.js";

const MAX_BLOCK_STATES = 5;
const MAX_COEFFICIENT_SIZE = 200;
/** A longer coefficient gets a name. */
const LONG_COEFFICIENT = 12;
const WORK = 60_000;

/** A polynomial, from its highest coefficient down, times exp(−λ lag). */
interface Term {
  readonly lag: Expr;
  readonly coefficients: readonly Expr[];
}

export interface Characteristic {
  /** The states that are left without counters and conservation laws. */
  readonly states: readonly number[];
  /** Whether the states in these formulas stand for the equilibrium's own coordinates. */
  readonly isImplicit: boolean;
  /** The order of each of those states. */
  readonly order: Expr;
  /** One for each irreducible block. Undefined where they outgrow the budget. */
  readonly factors: readonly (readonly Term[])[] | undefined;
}

/** `lags` has the lag for each symbol that stands for an exponential. */
function termsOfBlock(
  context: Context,
  block: Matrix<Expr>,
  lags: ReadonlyMap<string, Expr>,
): Term[] | undefined {
  if (block.length > MAX_BLOCK_STATES) return undefined;
  const field = context.field(WORK);
  const lagOf = (monomial: Expr): Expr =>
    sumOf(
      factorsOf(monomial)
        .map(asPower)
        .map(([base, power]) => (base.kind === "symbol" ? mul(power, lags.get(base.name)!) : ZERO)),
    );
  const terms = withinBudget(() => {
    const exact = characteristicCoefficients(field, mapMatrix(block, field.from));
    const written = [ONE, ...exact.map((coefficient) => field.write(coefficient))];
    const { functions, rows } = linearParts(field, written, dependence(lags.keys()));
    return functions.map((monomial, at) => ({
      lag: lagOf(field.write(monomial)),
      coefficients: rows.map((row) => context.simplify(field.write(row[at]!))),
    }));
  });
  const isShort = ({ coefficients }: Term): boolean =>
    coefficients.every(({ size }) => size <= MAX_COEFFICIENT_SIZE);
  return terms?.every(isShort)
    ? terms.sort((a, b) => a.lag.size - b.lag.size || Number(isZero(b.lag)) - Number(isZero(a.lag)))
    : undefined;
}

function withNames({ abbreviator }: Context, terms: readonly Term[]): Term[] {
  return terms.map(({ lag, coefficients }) => {
    const nameOf = (one: Expr): Expr => abbreviator.name(one, isZero(lag) ? "p" : "q");
    const shown = coefficients.map((one) => {
      if (one.size <= LONG_COEFFICIENT) return one;
      return isNegated(one) ? neg(nameOf(neg(one))) : nameOf(one);
    });
    return { lag, coefficients: shown };
  });
}

/** `laws` are those that the delays leave alone. Undefined at different orders. */
export function characteristicOf(
  context: Context,
  { jacobian, laws }: Pick<SymbolicSystem, "jacobian" | "laws">,
  site: Site,
): Characteristic | undefined {
  const lagged = laggedOf(context);
  const reduce = (matrix: Matrix<Expr>): ReturnType<typeof reducedJacobianOf> =>
    reducedJacobianOf(context, { jacobian: matrix, laws });
  const { states, reduced } = reduce(jacobian);
  const { isImplicit, entryAt } = siteReader(context, site, states.length);
  const past = lagged.map((one) => reduce(one.jacobian).reduced);
  const names = lagged.map((_, k) => `#exponential ${k}`);
  const matrix = reduced.map((row, i) =>
    row.map((whole, j) => {
      const parts = past.map((own) => own[i]![j]!);
      const present = entryAt(sub(whole, sumOf(parts)));
      return add(present, ...parts.map((part, k) => mul(entryAt(part), symbol(names[k]!))));
    }),
  );
  const [order, ...others] = states.map((state) => context.system.states[state]!.order);
  if (!order || others.some((other) => !same(other, order)) || matrix.flat().some(isUndefined))
    return undefined;
  const lags = new Map(lagged.map(({ lag }, k) => [names[k]!, lag]));
  const blocks = diagonalBlocks(states.length, (i, j) => !vanishes(matrix[i]![j]!))
    .sort((a, b) => a.length - b.length || a[0]! - b[0]!)
    .map((block) => termsOfBlock(context, submatrix(matrix, block), lags));
  const isWhole = blocks.every((terms) => terms !== undefined);
  return {
    states,
    isImplicit,
    order,
    factors: isWhole ? blocks.map((terms) => withNames(context, terms)) : undefined,
  };
}

/** The left side of the equation, in a variable. */
export function characteristicFunction(
  context: Context,
  { factors, order }: Characteristic,
  variable: Expr,
): Expr | undefined {
  const termOf = ({ lag, coefficients }: Term): Expr => {
    const degree = coefficients.length - 1;
    const polynomial = sumOf(
      coefficients.map((one, k) => mul(one, pow(variable, mul(num(degree - k), order)))),
    );
    if (isZero(lag)) return polynomial;
    const factored = context.factored(polynomial) ?? polynomial;
    return mul(
      factored.size < polynomial.size ? factored : polynomial,
      call("exp", neg(mul(variable, lag))),
    );
  };
  return factors && productOf(factors.map((terms) => sumOf(terms.map(termOf))));
}
